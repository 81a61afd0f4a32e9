// loop-fuse: joins adjacent loops that have the same range. Legal if no run of
// the second body depends on a later run of the first.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Pass.h"
#include "transforms/framework/Witnesses.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static bool haveOneRange(const ForLoop &A, const ForLoop &B) {
  return A.Start && B.Start && A.Stride == B.Stride &&
         A.Counter->Ty == B.Counter->Ty && sameExpr(A.Start, B.Start) &&
         sameExpr(
             A.Shape.Condition,
             nests::substituted(B.Shape.Condition, {{B.var(), A.Counter}}));
}

/// Whether the second of two innermost loops comes back to a cell of the first.
static bool shareACell(const ForLoop &First, const ForLoop &Second) {
  StmtRef Late = substitute(Second.Shape.Body, {{Second.var(), First.Counter}});
  if (!Late || nests::depthOf(makeSeq({First.Shape.Body, Late})) > 0)
    return false;
  std::vector<NestAccess> Early = accessesOf(First.Shape.Body);
  return llvm::any_of(accessesOf(Late), [&](const NestAccess &Cell) {
    return Cell.variesWith(First.var()) &&
           llvm::any_of(Early, [&](const NestAccess &Other) {
             return Cell.sameCell(Other);
           });
  });
}

/// The body as one statement if it declares something, to keep its scope.
static std::vector<StmtRef> scopedBody(const ForLoop &Loop) {
  std::vector<StmtRef> Body = Loop.body();
  return llvm::any_of(Body, isDeclaration) ? std::vector{Loop.Shape.Body}
                                           : Body;
}

static Answer fuseLoops(const StmtRef &Pair, const PassContext &Ctx) {
  std::optional<ForLoop> First = asForLoop(Pair->Kids[0]),
                         Second = asForLoop(Pair->Kids[1]);
  if (!First || !Second || !haveOneRange(*First, *Second) ||
      noteOf(Second->Shape).Done.contains("loop-jam") ||
      nests::obstacleIn(Pair) ||
      !(Ctx.limits().IsExhaustive || shareACell(*First, *Second)))
    return {};
  Substitution Renamed = {{Second->var(), First->Counter}};
  StmtRef Late = First->var() == Second->var()
                     ? Second->Shape.Body
                     : substitute(Second->Shape.Body, Renamed);
  if (!Late)
    return Answer::decline("a macro names the counter of the next loop");
  Second->Shape.Body = shifted(Late, Renamed);
  std::vector<StmtRef> Body = scopedBody(*First);
  llvm::append_range(Body, scopedBody(*Second));
  absorb(First->Shape, Second->Shape);
  First->markDone("loop-distribute");
  return Answer::propose({.Result = First->around(Body),
                          .Message = "loop over " + quote(*First, Ctx.F) +
                                     " can be fused with the next loop",
                          .Others = {Second->Shape.Written}});
}

extern const Pass FusePass = {
    .Check = {"loop-fuse", "Joins adjacent loops with the same range"},
    .Run = fuseLoops,
    .Visits = Pass::Input::LoopPairs,
    .ProvedBy = Witness::Rule::Reordering};

} // namespace loopcert::transforms
