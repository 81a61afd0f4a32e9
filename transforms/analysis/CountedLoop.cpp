#include "transforms/analysis/CountedLoop.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/FoldExpr.h"

namespace loopcert::transforms {

/// The one assignment to \p Var that \p S always runs, if it has no other.
static StmtRef assignmentTo(const StmtRef &S, VarId Var) {
  std::vector<StmtRef> Found;
  forEachStmt(S, [&](const StmtRef &Part) {
    if (Part->Var == Var && Part->Kind != StmtKind::Unset)
      Found.push_back(Part);
  });
  if (Found.size() != 1 || Found[0]->Kind != StmtKind::Assign ||
      contains(S, StmtKind::If))
    return nullptr;
  return Found[0];
}

static bool matchTest(CountedLoop &Loop) {
  const ExprRef &Test = Loop.Shape.Condition;
  if (!mirrorOf(Test->Kind) || Test->Kind == Op::Eq)
    return false;
  std::set<VarId> Stepped = assignedVariables(Loop.Shape.Step);
  for (unsigned Side : {0, 1}) {
    ExprRef Read = withoutCasts(Test->Args[Side]);
    if (Read->Kind != Op::Var || !Test->Args[Side]->Ty.isInt() ||
        !Stepped.contains(Read->Var))
      continue;
    Loop.Counter = Read->Var;
    Loop.Compare = Side == 0 ? Test->Kind : *mirrorOf(Test->Kind);
    Loop.Tested = Test->Args[Side];
    Loop.Bound = Test->Args[1 - Side];
    return true;
  }
  return false;
}

static bool matchStride(CountedLoop &Loop) {
  StmtRef Step = assignmentTo(Loop.Shape.Step, Loop.Counter);
  if (!Step)
    return false;
  ExprRef Sum = withoutCasts(Step->Args[0]);
  if (Sum->Kind != Op::Add && Sum->Kind != Op::Sub)
    return false;
  ExprRef Read = withoutCasts(Sum->Args[0]);
  std::optional<llvm::APInt> Amount = evaluate(Sum->Args[1], {});
  if (Read->Kind != Op::Var || Read->Var != Loop.Counter || !Amount ||
      Amount->isZero() || Amount->getSignificantBits() > 32)
    return false;
  Loop.Stride = Amount->getSExtValue() * (Sum->Kind == Op::Add ? 1 : -1);
  Loop.Wraps = Sum->Wraps || !Sum->Ty.Signed || Sum != Step->Args[0];
  return true;
}

llvm::Expected<CountedLoop> matchCountedLoop(const StmtRef &Loop,
                                             const Surroundings &Ctx) {
  auto Fail = [](const std::string &Why) {
    return llvm::createStringError(Why);
  };
  CountedLoop Counted{.Shape = *matchLoop(Loop)};
  const LoopShape &Shape = Counted.Shape;
  if (!Shape.TestsFirst || !Shape.Condition || !Shape.TestEffects.empty() ||
      !matchTest(Counted))
    return Fail("it is not a 'for' loop that compares a counter with a bound");
  std::string Name = "'" + nameOf(Ctx.F.Vars[Counted.Counter]) + "'";
  if (isConfigured(Shape.Condition))
    return Fail("its test may differ in another build; see --single-config");
  if (!matchStride(Counted))
    return Fail(Name + " does not step by a constant");
  if (assignedVariables(Shape.Body).contains(Counted.Counter))
    return Fail("the body changes " + Name);
  if (StmtRef Init = assignmentTo(Shape.Init, Counted.Counter))
    Counted.Start = Init->Args[0];

  // What Init assigns, as in `i = 0, n = size`, is fixed before the first test.
  const ExprRef &Bound = Counted.Bound;
  ExprRef Read = withoutCasts(Bound);
  if (Read->Kind == Op::Var &&
      !assignedVariables(makeSeq({Shape.Body, Shape.Step})).contains(Read->Var))
    return Counted;
  if (std::string Why = Effects(Loop, Ctx).whyVaries(Bound, Counted.Assumes);
      !Why.empty())
    return Fail("the bound is not fixed: " + Why);
  return Counted;
}

} // namespace loopcert::transforms
