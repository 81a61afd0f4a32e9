#include "semantics/nests/Polynomial.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

static constexpr size_t MaxTerms = 32, MaxDegree = 6;

bool isCountable(Type Ty) { return Ty.isInt() && Ty.Bits <= 64; }

Number toNumber(const llvm::APInt &Bits, Type Ty) {
  if (Ty.Signed)
    return Number(Bits.getSExtValue());
  uint64_t Value = Bits.getZExtValue();
  return Number(int64_t(Value >> 1)) * 2 + int64_t(Value & 1);
}

Number minOf(Type Ty) { return Ty.Signed ? -maxOf(Ty) - 1 : Number(0); }

Number maxOf(Type Ty) {
  return toNumber(Ty.Signed ? llvm::APInt::getSignedMaxValue(Ty.Bits)
                            : llvm::APInt::getMaxValue(Ty.Bits),
                  Ty);
}

Polynomial::Polynomial(const Number &Coefficient, Monomial Product) {
  if (Coefficient != 0)
    Terms.emplace(std::move(Product), Coefficient);
}

void Polynomial::add(const Monomial &Product, const Number &Coefficient) {
  Number &Sum = Terms[Product];
  Sum += Coefficient;
  if (Sum == 0)
    Terms.erase(Product);
}

size_t Polynomial::degree() const {
  size_t Degree = 0;
  for (const auto &[Product, Coefficient] : Terms)
    Degree = std::max(Degree, Product.size());
  return Degree;
}

std::optional<Number> Polynomial::asConstant() const {
  if (degree() > 0)
    return std::nullopt;
  return Terms.empty() ? Number(0) : Terms.begin()->second;
}

bool Polynomial::mentions(VarId Var) const {
  return llvm::any_of(Terms, [&](const auto &Term) {
    return llvm::is_contained(Term.first, Var);
  });
}

Number Polynomial::content() const {
  Number Divisor(0);
  for (const auto &[Product, Coefficient] : Terms)
    Divisor = gcd(Divisor, abs(Coefficient));
  return Divisor;
}

std::pair<Polynomial, Polynomial>
Polynomial::split(const Monomial &Divisor) const {
  Polynomial Quotient, Rest;
  for (const auto &[Product, Coefficient] : Terms) {
    if (!std::ranges::includes(Product, Divisor)) {
      Rest.add(Product, Coefficient);
      continue;
    }
    Monomial Others;
    std::ranges::set_difference(Product, Divisor, std::back_inserter(Others));
    Quotient.add(Others, Coefficient);
  }
  return {Quotient, Rest};
}

Polynomial Polynomial::dividedBy(const Number &Divisor) const {
  Polynomial Result = *this;
  for (auto &[Product, Coefficient] : Result.Terms)
    Coefficient /= Divisor;
  return Result;
}

Polynomial Polynomial::operator+(const Polynomial &Other) const {
  Polynomial Sum = *this;
  for (const auto &[Product, Coefficient] : Other.Terms)
    Sum.add(Product, Coefficient);
  return Sum;
}

Polynomial Polynomial::operator*(const Polynomial &Other) const {
  Polynomial Result;
  for (const auto &[Left, A] : Terms)
    for (const auto &[Right, B] : Other.Terms) {
      Monomial Product;
      std::ranges::merge(Left, Right, std::back_inserter(Product));
      Result.add(Product, A * B);
    }
  return Result;
}

bool mayWrap(const Expr &E) {
  if (E.Kind != Op::Cast)
    return E.Wraps || !E.Ty.Signed;
  Type From = E.Args[0]->Ty;
  return minOf(From) < minOf(E.Ty) || maxOf(From) > maxOf(E.Ty);
}

static std::optional<Polynomial> combine(const Expr &E,
                                         llvm::ArrayRef<Polynomial> Args) {
  switch (E.Kind) {
  case Op::Cast:
    return Args[0];
  case Op::Neg:
    return Args[0] * -1;
  case Op::Add:
    return Args[0] + Args[1];
  case Op::Sub:
    return Args[0] - Args[1];
  case Op::Mul:
    return Args[0] * Args[1];
  case Op::Shl: {
    std::optional<Number> Count = Args[1].asConstant();
    if (!Count || *Count < 0 || *Count >= std::min(E.Ty.Bits, 63u))
      return std::nullopt;
    return Args[0] * (int64_t(1) << int64_t(*Count));
  }
  default:
    return std::nullopt;
  }
}

std::optional<Polynomial> toPolynomial(const ExprRef &E, WrapTest IsExact) {
  if (!isCountable(E->Ty))
    return std::nullopt;
  if (E->Kind == Op::Const)
    return toNumber(E->Value, E->Ty);
  if (E->Kind == Op::Var)
    return Polynomial::variable(E->Var);
  if (E->Kind == Op::Bounded)
    return toPolynomial(E->Args[0], IsExact);

  std::vector<Polynomial> Args;
  for (const ExprRef &Arg : E->Args) {
    std::optional<Polynomial> Value = toPolynomial(Arg, IsExact);
    if (!Value)
      return std::nullopt;
    Args.push_back(std::move(*Value));
  }
  std::optional<Polynomial> Result = combine(*E, Args);
  if (!Result || Result->terms().size() > MaxTerms ||
      Result->degree() > MaxDegree || (mayWrap(*E) && !IsExact(*E, *Result)))
    return std::nullopt;
  return Result;
}

} // namespace loopcert::nests
