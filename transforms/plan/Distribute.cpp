// loop-distribute: splits a loop into two that each run a part of its body.
// Legal if nothing in the first part depends on an earlier run of the second.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/nests/NestCost.h"
#include "transforms/framework/Planner.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

/// Whether \p Second uses a variable that \p First sets, other than a counter.
static bool passesValues(const StmtRef &First, const StmtRef &Second) {
  std::set<VarId> Read = readVariables(Second), Own = writtenFirst(Second);
  std::set<VarId> Written = assignedVariables(Second);
  std::set<VarId> Declared = declaredBy(First->Kids);
  return llvm::any_of(assignedVariables(First), [&](VarId Var) {
    return (Read.contains(Var) && !Own.contains(Var)) ||
           (Written.contains(Var) && Declared.contains(Var));
  });
}

/// Whether each part has arrays of its own, so that no reuse is lost.
static bool areUnrelated(const StmtRef &First, const StmtRef &Second) {
  std::vector<Touch> Early = touchesOf(First), Late = touchesOf(Second);
  return !Early.empty() && !Late.empty() &&
         llvm::none_of(Early, [&](const Touch &A) {
           return llvm::any_of(
               Late, [&](const Touch &B) { return sameExpr(A.Base, B.Base); });
         });
}

static bool distribute(Plan &Nest, const Path &Place) {
  ForLoop Loop = Nest.loopAt(Place);
  std::vector<StmtRef> Body = Loop.body();
  for (size_t Cut = 1; Loop.Start && Cut < Body.size(); ++Cut) {
    std::vector<StmtRef> First(Body.begin(), Body.begin() + Cut),
        Second(Body.begin() + Cut, Body.end());
    if (passesValues(makeSeq(First), makeSeq(Second)) ||
        !(Nest.insists(DistributeCheck) ||
          areUnrelated(makeSeq(First), makeSeq(Second))))
      continue;
    ForLoop Rest = Loop;
    changeNote(Rest.Shape,
               [](LoopNote &Note) { Note.Done.erase(DistributeCheck.str()); });
    if (Nest.attempt(
            DistributeCheck, Place,
            {.Result = makeSeq({Loop.around(First), Rest.around(Second)}),
             .Message = "loop over " + quote(Loop, Nest.Ctx.F) +
                        " can be split in two"}))
      return true;
  }
  return false;
}

/// To split a body pays only where it lets loops be interchanged, and
/// loop-interchange makes that one itself.
void distributeLoops(Plan &Nest) {
  if (!mayGrow(Nest.goal()))
    return;
  Nest.forEachLoop(DistributeCheck, [&](const Path &Place) {
    if (Nest.goal() != Profile::Eager || !distribute(Nest, Place))
      splitRange(Nest, Place);
  });
}

} // namespace loopcert::nests
