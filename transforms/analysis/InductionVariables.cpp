#include "transforms/analysis/InductionVariables.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/FoldExpr.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

std::optional<Increment> matchIncrement(const StmtRef &Assign) {
  if (Assign->Kind != StmtKind::Assign)
    return std::nullopt;
  const Expr &Sum = *Assign->Args[0];
  bool IsPointer = Sum.Kind == Op::PtrAdd && Sum.Args.size() == 3;
  if (!IsPointer &&
      !(Sum.Ty.isInt() && (Sum.Kind == Op::Add || Sum.Kind == Op::Sub)))
    return std::nullopt;
  std::optional<llvm::APInt> Amount = evaluate(Sum.Args[1], {});
  if (Sum.Args[0]->Kind != Op::Var || Sum.Args[0]->Var != Assign->Var ||
      !Amount || Amount->isZero() || Amount->getSignificantBits() > 16 ||
      (Amount->isNegative() && !Sum.Args[1]->Ty.Signed))
    return std::nullopt;
  bool GoesBack =
      IsPointer ? Sum.Args[2]->Value.isNegative() : Sum.Kind == Op::Sub;
  return Increment{*Assign->Var, Amount->getSExtValue() * (GoesBack ? -1 : 1),
                   !IsPointer && (Sum.Wraps || !Sum.Ty.Signed)};
}

/// Whether the loop's test leaves room for the step.
static bool testLeavesRoom(const LoopShape &Shape, const Increment &Step) {
  return std::abs(Step.Amount) == 1 &&
         llvm::any_of(conjunctsOf(Shape.Condition), [&](const ExprRef &Test) {
           if (Test->Kind != Op::Lt && Test->Kind != Op::Gt)
             return false;
           const Expr &Moving =
               *Test->Args[(Test->Kind == Op::Lt) != (Step.Amount > 0)];
           return Moving.Kind == Op::Var && Moving.Var == Step.Var;
         });
}

std::map<VarId, int64_t> inductionVariablesOf(const LoopShape &Shape) {
  std::map<VarId, int64_t> Counters;
  if (contains(Shape.Step, StmtKind::If))
    return Counters;
  std::set<VarId> Others = assignedVariables(Shape.Body);
  Others.merge(assignedVariables(makeSeq(Shape.TestEffects)));
  forEachStmt(Shape.Step, [&](const StmtRef &S) {
    if (!S->Var)
      return;
    Counters.erase(*S->Var);
    std::optional<Increment> Step = matchIncrement(S);
    if (Others.insert(*S->Var).second && Step && S->Args[0]->Ty.isInt() &&
        (!Step->Wraps || testLeavesRoom(Shape, *Step)))
      Counters[Step->Var] = Step->Amount;
  });
  return Counters;
}

bool readsAny(const ExprRef &E, const std::set<VarId> &Variables) {
  return llvm::any_of(readVariables(E),
                      [&](VarId Var) { return Variables.contains(Var); });
}

void assumeRanges(const LoopShape &Shape, Algebra &Facts) {
  if (!Shape.TestsFirst)
    return;
  std::set<VarId> Changed = assignedVariables(Shape.Body);
  for (const ExprRef &Test : conjunctsOf(Shape.Condition))
    if (!readsMemory(Test) && !readsAny(Test, Changed))
      Facts.assume(Test);

  if (contains(Shape.Init, StmtKind::If))
    return;
  Changed.merge(assignedVariables(buildLoop(Shape)));
  std::map<VarId, int64_t> Counters = inductionVariablesOf(Shape);
  std::map<VarId, ExprRef> Starts;
  forEachStmt(Shape.Init, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Assign && Counters.contains(*S->Var))
      Starts[*S->Var] = S->Args[0];
  });
  for (const auto &[Var, Start] : Starts) {
    if (readsMemory(Start) || readsAny(Start, Changed))
      continue;
    Polynomial Counter = Facts.valueOf(makeVar(Start->Ty, Var));
    Facts.assumeNonNegative((Counter - Facts.valueOf(Start)) *
                            (Counters[Var] > 0 ? 1 : -1));
  }
}

Algebra rangesAround(const StmtRef &Root, const Path &Place,
                     const Premise &Given) {
  Algebra Facts;
  for (const ExprRef &Holds : Given.Holds)
    if (!readsAny(Holds, assignedVariables(Root)))
      Facts.assume(Holds);
  StmtRef Outer = Root;
  for (unsigned Index : Place) {
    if (std::optional<LoopShape> Around = matchLoop(Outer))
      assumeRanges(*Around, Facts);
    Outer = Outer->Kids[Index];
  }
  return Facts;
}

} // namespace loopcert::transforms
