// loop-peel. `for (Init; Test; Step) Body` does what
// `Init; if (Test) { Body; for (Step; Test; Step) Body }` does, if Body has no
// `break` or `continue`. A counter that starts at a constant and moves one way
// without wrapping never has that value again, so each comparison with it has
// one outcome in the remaining loop.

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/framework/Pass.h"
#include "transforms/rewrite/ConstantFolder.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// The outcome of \p Test in every iteration but the first, if it compares the
/// counter with \p Start and has the other outcome in the first.
static std::optional<bool> laterOutcome(const Expr &Test, const ForLoop &Loop,
                                        const llvm::APInt &Start) {
  std::optional<Op> Mirror = mirrorOf(Test.Kind);
  if (!Mirror)
    return std::nullopt;
  for (unsigned Side : {0, 1}) {
    const ExprRef &Read = Test.Args[Side];
    if (Read->Kind != Op::Var || Read->Var != Loop.var() ||
        evaluate(Test.Args[1 - Side], {}) != Start)
      continue;
    Op Compare = Side == 0 ? Test.Kind : *Mirror;
    bool Rises = Loop.Stride > 0;
    if (Compare == Op::Eq || Compare == (Rises ? Op::Le : Op::Ge))
      return false;
    if (Compare == Op::Ne || Compare == (Rises ? Op::Gt : Op::Lt))
      return true;
  }
  return std::nullopt;
}

static Answer peelLoop(const StmtRef &Written, const PassContext &Ctx) {
  std::optional<ForLoop> Loop = asForLoop(Written);
  if (!Loop || !Loop->Start || !Loop->Bound || !Loop->Counter->Ty.isInt())
    return {};
  std::optional<llvm::APInt> Start = evaluate(Loop->Start, {});
  const LoopShape &Shape = Loop->Shape;
  if (!Start)
    return {};

  FoldPlan Later{.Varying = {Loop->var()}};
  forEachExpr(Shape.Body, [&](const ExprRef &E) {
    if (std::optional<bool> Outcome = laterOutcome(*E, *Loop, *Start))
      Later.Decided.emplace_back(E, *Outcome);
  });
  if (Later.Decided.empty())
    return {};
  // The validator does not prove a peeled iteration that holds a loop.
  if (!loopsOf(Shape.Body).empty())
    return Answer::doesNotApply("its body holds a loop");
  if (assignedVariables(Shape.Body).contains(Loop->var()))
    return Answer::decline("its body changes its counter");
  if (Loop->Wraps && !(Loop->Stride == 1 && Loop->Compare == Op::Lt &&
                       Loop->Tested->Kind == Op::Var))
    return Answer::decline("its counter may wrap around");
  if (exitsTo(Shape.Body, 0) || exitsTo(Shape.Body, 1))
    return Answer::decline("its body has a 'break' or a 'continue'");
  if (!Shape.TestEffects.empty() || !isMovable(Shape.Condition, Ctx.F))
    return Answer::decline("its test cannot be copied");
  if (std::string Why = whyNotCopy(Written); !Why.empty())
    return Answer::decline(Why);
  if (2 * sizeOf(Shape.Body) * noteOf(Shape).Copies > Limits::TotalSize)
    return {.Reason = "its copies would be too large", .NeedsSeal = true};

  StmtRef First = ConstantFolder(Ctx.F, {{Loop->var()}, {Loop->var()}},
                                 {{Loop->var(), *Start}})
                      .fold(Shape.Body);
  LoopShape Rest = Shape;
  Rest.Body = ConstantFolder(Ctx.F, Later, {}).fold(Shape.Body);
  if (sameStmt(Rest.Body, Shape.Body))
    return Answer::decline("its test of the counter cannot be edited");
  Rest.Init = makeSeq({makeAssign(
      Loop->var(), makeConst(Loop->Counter->Ty, *Start + Loop->Stride))});
  Rest.ScopeEnds.clear();
  changeNote(Rest, [](LoopNote &Note) {
    Note.Pace.Peeled = 1;
    Note.Copies *= 2;
    Note.Done.insert("loop-peel");
  });

  // The first copy is outside the two Blocks of the loop.
  StmtRef Peeled = makeSeq({shiftExits(First, -2), buildLoop(Rest)});
  std::vector<StmtRef> List = {Shape.Init,
                               makeGuard(lifted(Shape.Condition), Peeled)};
  llvm::append_range(List, Shape.ScopeEnds);
  return Answer::propose(
      {makeSeq(std::move(List)), "loop can have its first iteration peeled"});
}

extern const Pass PeelPass = {
    .Check = {"loop-peel", "Runs the first iteration before the loop, so that "
                           "a test of the counter folds"},
    .Run = peelLoop};

} // namespace loopcert::transforms
