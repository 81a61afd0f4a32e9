// loop-hoist, for a call that is no event, such as `strlen(s)`. If the loop
// changes neither its operands nor what it may read, and its first iteration is
// sure to make it, it is made once before the loop.

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Anticipation.h"
#include "transforms/analysis/Effects.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/analysis/Liveness.h"
#include "transforms/framework/Checks.h"
#include "transforms/framework/Pass.h"
#include "transforms/rewrite/Plain.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/Statements.h"

namespace loopcert::transforms {

static bool isInvariantCall(const StmtRef &S, const StmtRef &Loop,
                            const PassContext &Ctx, Assumptions &Assumes) {
  CallEffect Effect = effectOf(*S);
  if (!S->Var || Ctx.F.Vars[*S->Var].From ||
      (Effect != CallEffect::None && Effect != CallEffect::Reads))
    return false;
  bool IsInvariant = true;
  forEachStmt(Loop, [&](const StmtRef &Other) {
    bool Writes = Other->Kind == StmtKind::Store ||
                  Other->Kind == StmtKind::Fresh ||
                  (Other->Kind == StmtKind::Call && !neverReturns(*Other) &&
                   effectOf(*Other) != CallEffect::None &&
                   effectOf(*Other) != CallEffect::Reads);
    IsInvariant &=
        !(Writes && Effect == CallEffect::Reads) &&
        (Other == S || Other->Var != S->Var || Other->Kind == StmtKind::Unset);
  });
  Effects Changes(Loop, Ctx);
  return IsInvariant && llvm::all_of(S->Args, [&](const ExprRef &Arg) {
           return Changes.whyVaries(Arg, Assumes).empty();
         });
}

/// Moves the invariant calls at the start of \p List to \p Hoisted. False if
/// what follows the list may not be reached.
static bool takeCalls(std::vector<StmtRef> &List, std::vector<StmtRef> &Hoisted,
                      const StmtRef &Loop, const PassContext &Ctx,
                      Assumptions &Assumes) {
  for (StmtRef &S : List) {
    if (isInvariantCall(S, Loop, Ctx, Assumes))
      Hoisted.push_back(std::exchange(S, makeSkip()));
    else if (!noexit(S) || !loopsOf(S).empty() ||
             (!silent(S) && effectOf(*S) == CallEffect::Any))
      return false;
  }
  return true;
}

static Answer hoistCalls(const StmtRef &Nest, const PassContext &Ctx) {
  for (const Path &Place : loopPaths(Nest)) {
    StmtRef Loop = stmtAt(Nest, Place);
    Context Inside = contextWithin(Ctx.Around, Nest, Place);
    PassContext Own = Ctx.within(Inside);
    LoopShape Shape = *matchLoop(Loop);
    if (Loop->Source.From || !Shape.TestsFirst || !silent(Shape.Init) ||
        writesMemory(Shape.Init))
      continue;
    Proposal Change;
    std::vector<StmtRef> Hoisted, Body = plainStatements(Shape.Body);
    takeCalls(Shape.TestEffects, Hoisted, Loop, Own, Change.Assumes);
    bool NeedsGuard = Hoisted.empty() && Shape.TestEffects.empty();
    if (NeedsGuard)
      takeCalls(Body, Hoisted, Loop, Own, Change.Assumes);
    if (Hoisted.empty())
      continue;
    Change.Message =
        "loop can call '" + calleeOf(*Hoisted[0])->Name + "' once, before it";
    std::set<VarId> Results = assignedVariables(makeSeq(Hoisted));
    std::erase_if(Body, [&](const StmtRef &S) {
      return !S->Source.From && isDeclaration(S) &&
             Results.contains(*S->Kids[0]->Var);
    });
    Shape.Body = makeSeq(Body);
    Hoisted.push_back(buildLoop(Shape));
    StmtRef Result = NeedsGuard ? guardByEntryTest(Loop, makeSeq(Hoisted), Own)
                                : makeSeq(Hoisted);
    if (!Result)
      continue;
    Change.Result = replaceAt(Nest, {{Place, Result}});
    return Answer::propose(std::move(Change));
  }
  return {};
}

extern const Pass HoistCallsPass = {
    .Check = HoistCheck, .Run = hoistCalls, .Visits = Pass::Input::Nest};

} // namespace loopcert::transforms
