#include "transforms/analysis/Algebra.h"

#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// The variables of a polynomial are those of the function, then the parts that
/// are no polynomials, then unknowns that are not negative.
static constexpr VarId FirstPart = 1U << 29, FirstSlack = 1U << 30;
static constexpr size_t MaxTerms = 24, MaxDegree = 3;
static constexpr unsigned SearchSteps = 60;

Polynomial substituted(const Polynomial &P, VarId Var,
                       const Polynomial &Value) {
  if (!P.mentions(Var))
    return P;
  auto [Multiple, Rest] = P.split({Var});
  return substituted(Multiple, Var, Value) * Value + Rest;
}

std::optional<int64_t> smallConstant(const Polynomial &P) {
  std::optional<Number> Value = P.asConstant();
  if (!Value || abs(*Value) > (1 << 24))
    return std::nullopt;
  return int64_t(*Value);
}

static std::optional<VarId> nextUnknown(const Polynomial &P) {
  std::optional<VarId> Last;
  for (const auto &[Product, Coefficient] : P.terms())
    for (VarId Var : Product)
      if (Var < FirstSlack)
        Last = std::max(Last.value_or(Var), Var);
  return Last;
}

/// Solves one fact after another for a variable of \p P, until only a sum of
/// what is not negative is left.
static bool isNonNegative(const Polynomial &P,
                          const std::vector<Polynomial> &Facts,
                          unsigned &Steps) {
  std::optional<VarId> Var = nextUnknown(P);
  if (!Var)
    return llvm::all_of(P.terms(), [](auto &Term) { return Term.second > 0; });
  for (const Polynomial &Fact : Facts) {
    if (!Fact.mentions(*Var))
      continue;
    auto [Factor, Rest] = Fact.split({*Var});
    if (Factor != Polynomial(1) && Factor != Polynomial(-1))
      continue;
    if (Steps == 0)
      return false;
    Polynomial Slack = Polynomial::variable(FirstSlack + --Steps);
    Polynomial Value = (Slack - Rest) * Factor;
    Polynomial Next = substituted(P, *Var, Value);
    std::vector<Polynomial> Others;
    for (const Polynomial &Other : Facts)
      if (&Other != &Fact && nextUnknown(Next))
        Others.push_back(substituted(Other, *Var, Value));
    if (isNonNegative(Next, Others, Steps))
      return true;
  }
  return false;
}

static bool isNonNegative(const Polynomial &P,
                          const std::vector<Polynomial> &Facts) {
  if (std::optional<Number> Value = P.asConstant())
    return *Value >= 0;
  unsigned Steps = SearchSteps;
  return isNonNegative(P, Facts, Steps);
}

Polynomial Algebra::symbolFor(const ExprRef &E) {
  if (E->Kind == Op::Var) {
    Meanings.emplace(E->Var, E);
    return Polynomial::variable(E->Var);
  }
  VarId Symbol = FirstPart;
  while (!sameExpr(Meanings.emplace(Symbol, E).first->second, E))
    ++Symbol;
  return Polynomial::variable(Symbol);
}

bool Algebra::fits(const Polynomial &P, Type Ty) const {
  if (P.degree() > 1)
    return false;
  // Each copy numbers its parts in its own way.
  auto [Answer, IsNew] = Fitting->try_emplace({P.terms(), Ty.Bits, Ty.Signed});
  if (!IsNew && nextUnknown(P) < FirstPart)
    return Answer->second;
  std::vector<Polynomial> Known = Facts;
  for (const auto &[Symbol, Meaning] : Meanings) {
    auto Mentions = [&](const Polynomial &Any) { return Any.mentions(Symbol); };
    if (!nests::isCountable(Meaning->Ty) ||
        (!Mentions(P) && llvm::none_of(Facts, Mentions)))
      continue;
    Polynomial Value = Polynomial::variable(Symbol);
    Known.push_back(Value - nests::minOf(Meaning->Ty));
    Known.push_back(Polynomial(nests::maxOf(Meaning->Ty)) - Value);
  }
  return Answer->second =
             isNonNegative(P - nests::minOf(Ty), Known) &&
             isNonNegative(Polynomial(nests::maxOf(Ty)) - P, Known);
}

std::optional<Polynomial> Algebra::exactValueOf(const Expr &E) {
  auto Operand = [&](unsigned Index) { return valueOf(E.Args[Index]); };
  switch (E.Kind) {
  case Op::Cast:
    return nests::isCountable(E.Args[0]->Ty) ? std::optional(Operand(0))
                                             : std::nullopt;
  case Op::Neg:
    return Operand(0) * -1;
  case Op::Add:
  case Op::Sub:
  case Op::Mul: {
    Polynomial Left = Operand(0), Right = Operand(1);
    return E.Kind == Op::Mul   ? Left * Right
           : E.Kind == Op::Add ? Left + Right
                               : Left - Right;
  }
  default:
    return std::nullopt;
  }
}

Polynomial Algebra::valueOf(const ExprRef &E) {
  if (!nests::isCountable(E->Ty))
    return symbolFor(E);
  if (E->Kind == Op::Const)
    return nests::toNumber(E->Value, E->Ty);
  if (E->Kind == Op::Bounded)
    return valueOf(E->Args[0]);
  std::optional<Polynomial> Exact = exactValueOf(*E);
  bool IsUsable = Exact && Exact->terms().size() <= MaxTerms &&
                  Exact->degree() <= MaxDegree &&
                  (!nests::mayWrap(*E) || fits(*Exact, E->Ty));
  return IsUsable ? *Exact : symbolFor(E);
}

Location Algebra::locate(const ExprRef &Address) {
  if (Address->Kind != Op::PtrAdd)
    return {Address, 0};
  Location Start = locate(Address->Args[0]);
  Polynomial Bytes = 1;
  for (const ExprRef &Factor : llvm::drop_begin(Address->Args))
    Bytes = Bytes * valueOf(Factor);
  return {Start.Base, Start.Offset + Bytes};
}

void Algebra::assumeNonNegative(Polynomial P) {
  Facts.push_back(std::move(P));
  Fitting = std::make_shared<Answers>();
}

void Algebra::assume(const ExprRef &Test) {
  if (Test->Kind == Op::And) {
    assume(Test->Args[0]);
    return assume(Test->Args[1]);
  }
  bool IsLess = Test->Kind == Op::Lt || Test->Kind == Op::Le;
  if ((!IsLess && Test->Kind != Op::Gt && Test->Kind != Op::Ge) ||
      !Test->Args[0]->Ty.isInt())
    return;
  Polynomial Greater = valueOf(Test->Args[IsLess]);
  bool IsStrict = Test->Kind == Op::Lt || Test->Kind == Op::Gt;
  assumeNonNegative(Greater - valueOf(Test->Args[!IsLess]) - int64_t(IsStrict));
}

/// Whether \p Gap is a multiple of some row size, plus enough to keep two
/// accesses in different columns.
static bool missesInAnyRow(const Polynomial &Gap, unsigned SizeOfA,
                           unsigned SizeOfB) {
  auto Constant = Gap.terms().find({});
  if (Constant == Gap.terms().end() || Gap.degree() != 1)
    return false;
  Number Row = (Gap - Constant->second).content();
  Number Column = mod(Constant->second, Row);
  return Column >= SizeOfA && Column + SizeOfB <= Row;
}

bool Algebra::areDisjoint(const ExprRef &A, unsigned SizeOfA, const ExprRef &B,
                          unsigned SizeOfB) {
  Location First = locate(A), Second = locate(B);
  if (!sameExpr(First.Base, Second.Base))
    return false;
  Polynomial Gap = Second.Offset - First.Offset;
  if (missesInAnyRow(Gap, SizeOfA, SizeOfB))
    return true;
  std::vector<Polynomial> Known;
  for (ExprRef Step : {A, B})
    for (; Step->Kind == Op::PtrAdd && Gap.degree() > 0; Step = Step->Args[0])
      if (const Expr &Index = *Step->Args[1];
          Index.Kind == Op::Bounded && !Index.Wraps) {
        Polynomial Value = valueOf(Index.Args[0]);
        Known.push_back(valueOf(Index.Args[1]) - Value - 1);
        Known.push_back(Value);
      }
  Known.insert(Known.begin(), Facts.rbegin(), Facts.rend());
  return isNonNegative(Gap - SizeOfA, Known) ||
         isNonNegative(Gap * -1 - SizeOfB, Known);
}

} // namespace loopcert::transforms
