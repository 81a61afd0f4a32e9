#include "semantics/nests/Affine.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

static constexpr unsigned long MaxIslOperations = 8'000'000;

Space::Space(const Function &F, const Context &Around,
             const Assumptions &Assumes, unsigned Depth)
    : F(F), Around(Around), Assumes(Assumes),
      Isl(2 * Depth + 1, MaxIslOperations), Possible(Isl.everywhere()) {}

bool Space::isSet(VarId Var) const {
  auto Found = Around.Inputs.find(Var);
  return Found != Around.Inputs.end() && Found->second.IsSet;
}

bool Space::isTotal(const ExprRef &E) const {
  auto HasValue = [&](const ExprRef &Arg) {
    return !Arg->Ty.isFloat() && isTotal(Arg);
  };
  switch (E->Kind) {
  case Op::Const:
  case Op::Addr:
    return true;
  case Op::Var:
    return isSet(E->Var);
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Neg:
  case Op::Cast:
    return E->Ty.isInt() && (E->Kind == Op::Cast || mayWrap(*E)) &&
           llvm::all_of(E->Args, HasValue);
  default:
    return isComparison(E->Kind) && E->Args[0]->Ty.isInt() &&
           llvm::all_of(E->Args, HasValue);
  }
}

bool Space::never(const isl::Set &Times) const {
  return Times.isEmpty() || (Times & Possible).isEmpty();
}

bool Space::never(const isl::Map &Pairs) const {
  return Pairs.isEmpty() || Pairs.from(Possible).isEmpty();
}

bool Space::covers(const isl::Set &Whole, const isl::Set &Part) const {
  return Part.isSubsetOf(Whole) || (Part & Possible).isSubsetOf(Whole);
}

bool Space::covers(const isl::Map &Whole, const isl::Map &Part) const {
  return Part.isSubsetOf(Whole) || Part.from(Possible).isSubsetOf(Whole);
}

isl::Set Space::outside(const isl::Aff &Value, Type Ty) const {
  return (Value < Isl.constant(minOf(Ty))) | (Isl.constant(maxOf(Ty)) < Value);
}

void Space::goesWrongAt(const isl::Set &Times, isl::Set &Wrong) const {
  if (!never(Times))
    Wrong = Wrong | Times.whereInhabited();
}

isl::Aff Space::parameter(const ExprRef &E) {
  auto Found = llvm::find_if(
      Parameters, [&](const ExprRef &Known) { return sameExpr(Known, E); });
  isl::Aff Value = Isl.parameter(Found - Parameters.begin());
  if (Found != Parameters.end())
    return Value;
  Parameters.push_back(E);
  if (isTotal(E))
    assume((Isl.constant(minOf(E->Ty)) <= Value) &
           (Value <= Isl.constant(maxOf(E->Ty))));
  return Value;
}

isl::Aff Space::variable(VarId Var, const Scope &Here) {
  if (auto Found = Here.Values.find(Var); Found != Here.Values.end())
    return Found->second;
  Type Ty = F.Vars[Var].Ty;
  if (!isCountable(Ty))
    return {};
  if (isSet(Var) && Around.Inputs.at(Var).Constant)
    return Isl.constant(toNumber(*Around.Inputs.at(Var).Constant, Ty));
  return parameter(makeVar(Ty, Var));
}

isl::Aff Space::arithmetic(const Expr &E, const Scope &Here, isl::Set &Wrong) {
  isl::Aff Left = value(E.Args[0], Here, Wrong);
  if (!Left || E.Kind == Op::Cast)
    return Left;
  if (E.Kind == Op::Neg)
    return Left * Number(-1);
  isl::Aff Right = value(E.Args[1], Here, Wrong);
  if (E.Kind == Op::Add || E.Kind == Op::Sub)
    return E.Kind == Op::Add ? Left + Right : Left - Right;

  if (E.Kind == Op::Mul && Left.asConstant())
    std::swap(Left, Right);
  std::optional<Number> By = Right.asConstant();
  if (By && E.Kind == Op::Mul)
    return Left * *By;
  if (!By || *By <= 0)
    return {};
  if (E.Kind == Op::Div)
    return Left.truncDiv(*By);
  if (E.Kind == Op::Rem)
    return Left - Left.truncDiv(*By) * *By;
  if (*By >= std::min(E.Ty.Bits, 63u))
    return {};
  return Left.floorDiv(Number(int64_t(1) << int64_t(*By)));
}

/// Whether the value of \p E depends only on the variables on entry.
static bool isInvariant(const ExprRef &E, const Scope &Here) {
  return E->Kind != Op::Load &&
         (E->Kind != Op::Var || !Here.Values.contains(E->Var)) &&
         llvm::all_of(E->Args, [&](const ExprRef &Arg) {
           return isInvariant(Arg, Here);
         });
}

isl::Aff Space::operation(const ExprRef &E, const Scope &Here,
                          isl::Set &Wrong) {
  switch (E->Kind) {
  case Op::Cast:
  case Op::Neg:
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Div:
  case Op::Rem:
  case Op::Shr: {
    isl::Aff Result = arithmetic(*E, Here, Wrong);
    if (!Result || (E->Kind == Op::Cast && !mayWrap(*E)) ||
        (Here.Guessing && !isInvariant(E, Here)))
      return Result;
    isl::Set Overflows = Here.Reach & outside(Result, E->Ty);
    if (mayWrap(*E))
      return never(Overflows) ? Result : isl::Aff();
    goesWrongAt(Overflows, Wrong);
    return Result;
  }
  case Op::Select: {
    isl::Set Then = truth(E->Args[0], Here, Wrong), Else = Here.Reach - Then;
    isl::Aff First = value(E->Args[1], Here.at(Then), Wrong).on(Then);
    return First.orElse(value(E->Args[2], Here.at(Else), Wrong).on(Else));
  }
  default:
    return {};
  }
}

isl::Aff Space::value(const ExprRef &E, const Scope &Here, isl::Set &Wrong) {
  if (!isCountable(E->Ty))
    return {};
  if (E->Kind == Op::Const)
    return Isl.constant(toNumber(E->Value, E->Ty));
  if (E->Kind == Op::Var && (Here.Values.contains(E->Var) || isSet(E->Var)))
    return variable(E->Var, Here);
  if (isl::Aff Result = operation(E, Here, Wrong))
    return Result;
  if (!isInvariant(E, Here))
    return {};
  isl::Aff Result = parameter(E);
  goesWrongAt(Here.Reach & outside(Result, E->Ty), Wrong);
  return Result;
}

isl::Set Space::comparison(const Expr &E, const Scope &Here, isl::Set &Wrong) {
  isl::Aff Left = value(E.Args[0], Here, Wrong);
  isl::Aff Right = value(E.Args[1], Here, Wrong);
  switch (E.Kind) {
  case Op::Eq:
    return Left.equals(Right);
  case Op::Ne:
    return (Left < Right) | (Right < Left);
  case Op::Lt:
    return Left < Right;
  case Op::Le:
    return Left <= Right;
  case Op::Gt:
    return Right < Left;
  default:
    return Right <= Left;
  }
}

isl::Set Space::truth(const ExprRef &E, const Scope &Here, isl::Set &Wrong) {
  if (E->Kind == Op::Not)
    return Here.Reach - truth(E->Args[0], Here, Wrong);
  if (E->Kind == Op::And || E->Kind == Op::Or) {
    isl::Set First = truth(E->Args[0], Here, Wrong);
    if (!First)
      return {};
    if (E->Kind == Op::And)
      return truth(E->Args[1], Here.at(First), Wrong);
    return First | truth(E->Args[1], Here.at(Here.Reach - First), Wrong);
  }
  if (isComparison(E->Kind) && isCountable(E->Args[0]->Ty))
    return Here.Reach & comparison(*E, Here, Wrong);
  isl::Aff Value = value(E, Here, Wrong), Zero = Isl.constant(Number(0));
  return Here.Reach & ((Value < Zero) | (Zero < Value));
}

isl::Aff Space::value(const Polynomial &P, const Scope &Here) {
  if (P.degree() > 1)
    return {};
  isl::Aff Sum = Isl.constant(Number(0));
  for (const auto &[Product, Coefficient] : P.terms())
    Sum = Sum + (Product.empty() ? Isl.constant(Coefficient)
                                 : variable(Product[0], Here) * Coefficient);
  return Sum;
}

/// With P = Var * A + B and Var >= 0, it is enough that A - k and B + k * Var
/// are not negative for some k; or that A <= 0 and P is not negative at the
/// greatest Var.
bool Space::isNonNegativeBy(VarId Var, const Polynomial &P, const Scope &Here) {
  auto [A, B] = P.split({Var});
  Polynomial Factor = Polynomial::variable(Var);
  if (!isNonNegative(Factor, Here))
    return false;
  Number Unit = A.content();
  for (Number K = Unit * -2; K <= Unit * 4; K += Unit) {
    if (!isNonNegative(B + Factor * K, Here))
      continue;
    if (isNonNegative(A - K, Here))
      return true;
    break;
  }
  if (!isNonNegative(A * -1, Here))
    return false;
  std::optional<Number> Greatest =
      variable(Var, Here).on(Here.Reach & Possible).maximum();
  return Greatest && isNonNegative(A * *Greatest + B, Here);
}

bool Space::isNonNegative(const Polynomial &P, const Scope &Here) {
  if (std::optional<Number> Value = P.asConstant(); Value && *Value >= 0)
    return true;
  if (P.degree() <= 1) {
    isl::Aff Value = value(P, Here);
    return never(Here.Reach & (Value < Isl.constant(Number(0))));
  }
  std::set<VarId> Factors;
  for (const auto &[Product, Coefficient] : P.terms())
    if (Product.size() > 1)
      Factors.insert(Product.begin(), Product.end());
  return llvm::any_of(Factors, [&](VarId Var) {
    return !Here.Values.contains(Var) && isNonNegativeBy(Var, P, Here);
  });
}

bool Space::fits(const Polynomial &P, Type Ty, const Scope &Here) {
  return isNonNegative(P - minOf(Ty), Here) &&
         isNonNegative(Polynomial(maxOf(Ty)) - P, Here);
}

bool Space::isNonNegativeInLoops(const Polynomial &P, const Scope &Here) {
  for (size_t Index = 0; Index < Parameters.size() && P.degree() > 1; ++Index) {
    ExprRef Bound = Parameters[Index];
    std::optional<Polynomial> Value =
        toPolynomial(Bound, [&](const Expr &Node, const Polynomial &Exact) {
          return fits(Exact, Node.Ty, {Isl.everywhere(), {}});
        });
    if (!Value || Value->degree() < 2 || !isInvariant(Bound, Here))
      continue;
    // P is Times * Value, and a rest that must be affine.
    auto Highest = llvm::max_element(Value->terms(), [](auto &A, auto &B) {
      return A.first.size() < B.first.size();
    });
    auto Own = P.terms().find(Highest->first);
    Number Times =
        Own == P.terms().end() ? Number(0) : Own->second / Highest->second;
    isl::Aff Sum =
        Isl.parameter(Index) * Times + value(P - *Value * Times, Here);
    if (never(Here.Reach & (Sum < Isl.constant(Number(0)))))
      return true;
  }
  return isNonNegative(P, Here);
}

} // namespace loopcert::nests
