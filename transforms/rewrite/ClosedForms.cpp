#include "transforms/rewrite/ClosedForms.h"

#include "llvm/ADT/SetOperations.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/syntax/LoopNote.h"

namespace loopcert::transforms {

std::optional<CounterRange> rangeOf(const StmtRef &S, const Evolution &Known) {
  std::optional<ForLoop> Loop = asForLoop(S);
  if (!Loop || !Loop->Start || !Loop->Bound)
    return std::nullopt;
  std::optional<SymbolicValue> First = Known.valueOf(Loop->Start),
                               Bound = Known.valueOf(Loop->Bound);
  if (!First || !Bound)
    return std::nullopt;
  int Short = Loop->Compare == Op::Lt ? 1 : Loop->Compare == Op::Gt ? -1 : 0;
  Polynomial Last = Bound->Exact - (Loop->Lead + Short);
  return Loop->Stride > 0 ? CounterRange{Loop->var(), First->Exact, Last}
                          : CounterRange{Loop->var(), Last, First->Exact};
}

static std::set<VarId> inputsOf(const PassContext &Ctx) {
  std::set<VarId> Fixed;
  for (const auto &[Var, Facts] : Ctx.AroundNest.Inputs)
    if (Facts.IsSet)
      Fixed.insert(Var);
  return Fixed;
}

ClosedForms::ClosedForms(const PassContext &Ctx)
    : Test(Ctx,
           llvm::set_difference(inputsOf(Ctx),
                                assignedVariables(nests::withoutLast(
                                    Ctx.Nest, nests::epilogueOf(Ctx.Nest))))),
      Ctx(Ctx) {}

ClosedForms::ClosedForms(const PassContext &Ctx, const Path &Place)
    : Test(Ctx, {}), Ctx(Ctx) {
  // What the loop itself steps has its value from entry there, unless a loop
  // around it has been round.
  std::set<VarId> Fixed = inputsOf(Ctx);
  StmtRef Here = Ctx.Nest;
  for (unsigned Index : Place) {
    if (std::optional<CounterRange> Range = rangeOf(Here, {}))
      enter(*Range);
    for (auto [Position, Kid] : llvm::enumerate(Here->Kids))
      if (Position < Index || Here->Kind == StmtKind::Loop)
        llvm::set_subtract(Fixed, assignedVariables(Kid));
    Here = Here->Kids[Index];
  }
  llvm::set_subtract(Fixed, assignedVariables(Here->Kids[0]));
  Test = TestBuilder(Ctx, std::move(Fixed));
}

void ClosedForms::enterAll(const StmtRef &S) {
  forEachStmt(S, [&](const StmtRef &Part) {
    if (std::optional<CounterRange> Range = rangeOf(Part, {}))
      enter(*Range);
  });
}

/// No less than \p P, where no input is negative.
Polynomial ClosedForms::greatest(const Polynomial &P) const {
  Polynomial Most;
  for (Polynomial Extreme = extremeOf(P, Counters, true).value_or(P);
       const auto &[Product, Coefficient] : Extreme.terms())
    if (Coefficient > 0)
      Most = Most + Polynomial(Coefficient, Product);
  return Most;
}

bool ClosedForms::requireNonNegative(const Polynomial &P) {
  return Test.requireNonNegative(extremeOf(P, Counters, false).value_or(P));
}

bool ClosedForms::establish(const SymbolicValue &Value) {
  for (const auto &[P, Ty] : Value.Fits) {
    // The validator cannot tell that such a product stays positive.
    if (!Ty.Signed && P.degree() > 1 && !looksNonNegative(P + 1))
      return false;
    Polynomial Most = greatest(P);
    if (!Test.limit(Most, Ty.Bits - Ty.Signed - (P.degree() > 1 ? 2 : 0)))
      return false;
    for (VarId Var : variablesOf(Most))
      if (Test.isFixed(Polynomial::variable(Var)))
        Test.requireAtLeast(Var, 0);
    // As for `n - 1`. What depends on a counter is left to the tests of its
    // loop.
    if (!Ty.Signed && Test.isFixed(P) && P.degree() == 1 &&
        !Test.requireNonNegative(P))
      return false;
  }
  return llvm::all_of(Value.NonNegative, [&](const Polynomial &P) {
    return requireNonNegative(P);
  });
}

ExprRef ClosedForms::integer(const SymbolicValue &Value) {
  const Polynomial &P = Value.Exact;
  std::set<VarId> Vars = variablesOf(P);
  if (llvm::any_of(Vars,
                   [&](VarId Var) {
                     return Var >= Ctx.F.Vars.size() ||
                            !Ctx.F.Vars[Var].Ty.isInt();
                   }) ||
      !establish(Value))
    return nullptr;
  if (Vars.size() == 1 && P == Polynomial::variable(*Vars.begin()))
    return makeVar(Ctx.F, *Vars.begin());
  Type Index = indexType(Ctx.F);
  Polynomial Most = magnitude(P);
  // Each variable is converted, also one whose terms cancel at the extremes.
  for (VarId Var : Vars)
    Most = Most + magnitude(Polynomial::variable(Var));
  return Test.limit(Most, Index.Bits - 3) ? spell(P, Index, Ctx) : nullptr;
}

ExprRef ClosedForms::pointer(const SymbolicValue &Value, VarId Base,
                             int64_t Size) {
  SymbolicValue Elements = Value;
  Elements.Exact = Value.Exact - Polynomial::variable(Base);
  if (Elements.Exact == Polynomial(0))
    return establish(Value) ? makeVar(Ctx.F, Base) : nullptr;
  if (Elements.Exact.content() % Size != 0)
    return nullptr;
  Elements.Exact = Elements.Exact.dividedBy(Number(Size));
  ExprRef Index = integer(Elements);
  return Index ? makeOp(Op::PtrAdd, Ctx.F.Vars[Base].Ty,
                        {makeVar(Ctx.F, Base), Index,
                         makeInt(indexType(Ctx.F), Size)})
               : nullptr;
}

StmtRef ClosedForms::withTripBounds(const StmtRef &Nest) const {
  ClosedForms All = *this;
  All.Counters.clear();
  All.enterAll(Nest);
  return mapStmts(Nest, [&](const StmtRef &S) {
    std::optional<ForLoop> Loop = S->Source.From ? std::nullopt : asForLoop(S);
    if (!Loop || !Loop->Bound)
      return S;
    LoopShape Shape = Loop->Shape;
    unsigned Bits = Loop->Counter->Ty.Bits;
    if (std::optional<CounterRange> Range = rangeOf(S, {})) {
      // A signed input may be negative, so its sign does not count.
      Bits = std::clamp(
          Test.bitsOf(All.magnitude(*Range->Greatest - *Range->Least + 1)), 1U,
          Bits);
    } else if (Loop->Wraps ||
               (!Loop->Counter->Ty.Signed &&
                (Loop->Compare != Op::Lt || Loop->Stride != 1))) {
      return S;
    }
    changeNote(Shape, [&](LoopNote &Note) { Note.Pace.TripBits = Bits; });
    return withSource(buildLoop(Shape), S->Source);
  });
}

} // namespace loopcert::transforms
