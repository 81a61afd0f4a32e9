#include "semantics/proof/Entry.h"

#include "semantics/cminor/Reciprocal.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Context.h"

namespace loopcert {

std::set<std::string> privateObjects(const Comparison &Both) {
  std::set<std::string> Private = Both.Private;
  for (const StmtRef &Code : Both.Code)
    for (const std::string &Name : exposedObjects(Code))
      Private.erase(Name);
  return Private;
}

/// Tells \p P what the new code could promise, and which locals can dangle.
static void survey(const Comparison &Both, Prover &P) {
  std::set<std::string> Private = privateObjects(Both);
  P.Pointers.followRestrict(*Both.Owners[NewSide]);
  for (const StmtRef &Code : Both.Code)
    forEachStmt(Code, [&](const StmtRef &S) {
      if (S->Kind == StmtKind::Fresh && S->Args[0]->Obj->Scoped &&
          !Private.contains(S->Args[0]->Obj->Name))
        P.Pointers.watch(S->Args[0]->Obj);
    });
  forEachStmt(Both.Code[NewSide], [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Store)
      P.Wanted.emplace(S->Args[1]->Ty.bytes(), S->Mem.Promise);
  });
  forEachExpr(Both.Code[NewSide], [&](const ExprRef &E) {
    if (E->Kind == Op::Load)
      P.Wanted.emplace(E->Ty.bytes(), E->Mem.Promise);
    P.UsesReciprocals |=
        hasReciprocalForm(*E) && sameExpr(E, reciprocalOf(E->Args[1]));
  });
}

static Term premiseIn(const State &Now, const Comparison &Both, Prover &P) {
  Demands Ignored;
  Term Always = P.T.truth(true), All = Always;
  for (const ExprRef &Holds : Both.Given.Holds)
    All = P.T.both(
        All, Evaluator(P, Now, Always, Ignored).condition(*Holds, Always));
  return All;
}

/// \p Symbol with the range that \p Premise leaves it. Normal forms then know
/// that a small size does not wrap around.
static Term narrowed(Term Symbol, Term Premise, Terms &T) {
  Interval Range = Symbol->Range;
  Term Tests =
      T.project(Premise, [&](Term Subject) { return Subject == Symbol; });
  if (Tests->Kind == Form::Branch && Tests->Args[1] == T.truth(false))
    Range.Low = Tests->number() + 1;
  // The bounds rise along the way.
  for (; Tests->Kind == Form::Branch; Tests = Tests->Args[2])
    if (Tests->Args[2] == T.truth(false))
      Range.High = Tests->number();
  if (Range.Low == Range.High)
    return T.number(*Range.Low);
  return T.bounded(Symbol->Name, 0, *Range.Low, Range.High);
}

Joint initialState(Prover &P, const Comparison &Both) {
  Terms &T = P.T;
  survey(Both, P);
  Term Always = T.truth(true);
  State Now{.Mem = T.symbol(Sort::Memory, {}, "memory", 0),
            .Trace = T.symbol(Sort::Memory, {}, "trace", 0),
            .Alive = Always,
            .Lifetimes = T.symbol(Sort::Memory, {}, "lifetimes", 0)};
  for (const auto &[Var, Known] : Both.Inputs) {
    Type Ty = Both.Owners[OldSide]->Vars[Var].Ty;
    std::string Name = std::to_string(Var);
    Term Value = Known.Constant ? Evaluator::constant(T, Ty, *Known.Constant)
                                : T.symbol(sortOf(Ty), Ty, Name, 0);
    if (Ty.isPtr() && !Known.Constant) {
      P.M.setRoot(Value, Known.From);
      for (const Function *Owner : Both.Owners)
        P.Pointers.setHolder(Value, Owner->Vars[Var]);
    }
    Now.Vars[Var] = {Value,
                     Known.IsSet ? Always : T.symbol(Sort::Bool, {}, Name, 0)};
  }
  if (Term Premise = premiseIn(Now, Both, P); Premise != Always)
    for (Slot &Held : llvm::make_second_range(Now.Vars))
      if (Held.Value->Kind == Form::Symbol && Held.Value->Is == Sort::Int)
        Held.Value = narrowed(Held.Value, Premise, T);

  Joint Start{.Sides = {Now, Now}};
  Start.Given.Path = premiseIn(Now, Both, P);
  Demands Ignored, Met;
  Evaluator Eval(P, Now, Always, Ignored);
  auto Family = [&](const ExprRef &Base) {
    return Base->Kind == Op::Load
               ? P.M.rowsOf(Eval.value(*Base->Args[0], Always))
               : Eval.value(*Base, Always);
  };
  for (const auto &[First, Second] : Both.Given.Apart) {
    Term Base = Family(First);
    P.M.setApart(Base, Family(Second));
  }
  for (const ExprRef &Load : Both.Harmless)
    Evaluator(P, Now, Always, Met).value(*Load, Always);
  for (const Claim &Fact : Met.Granted)
    Start.Given.add(Fact.When, Fact.Holds);
  return Start;
}

} // namespace loopcert
