// Polynomials with unbounded integer coefficients, over Cminor variables.

#ifndef LOOPCERT_SEMANTICS_NESTS_POLYNOMIAL_H
#define LOOPCERT_SEMANTICS_NESTS_POLYNOMIAL_H

#include "semantics/cminor/Cminor.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DynamicAPInt.h"
#include "llvm/ADT/STLFunctionalExtras.h"

#include <map>

namespace loopcert::nests {

using Number = llvm::DynamicAPInt;

/// Whether \p Ty is an integer type of at most 64 bits.
bool isCountable(Type Ty);
/// These need a countable type.
Number toNumber(const llvm::APInt &Bits, Type Ty);
Number minOf(Type Ty);
Number maxOf(Type Ty);

/// A product of variables, sorted, with repeats.
using Monomial = std::vector<VarId>;

class Polynomial {
public:
  Polynomial() = default;
  Polynomial(int64_t Value) : Polynomial(Number(Value)) {}
  Polynomial(const Number &Coefficient, Monomial Product = {});
  static Polynomial variable(VarId Var) { return {Number(1), {Var}}; }

  /// No coefficient is zero.
  const std::map<Monomial, Number> &terms() const { return Terms; }
  size_t degree() const;
  std::optional<Number> asConstant() const;
  bool mentions(VarId Var) const;
  /// The greatest common divisor of the coefficients; 0 for the zero one.
  Number content() const;
  /// The terms that \p Product divides, divided by it; and the other terms.
  std::pair<Polynomial, Polynomial> split(const Monomial &Product) const;
  /// \p Divisor must divide content().
  Polynomial dividedBy(const Number &Divisor) const;

  Polynomial operator+(const Polynomial &Other) const;
  Polynomial operator*(const Polynomial &Other) const;
  Polynomial operator-(const Polynomial &Other) const {
    return *this + Other * -1;
  }
  bool operator==(const Polynomial &) const = default;

private:
  void add(const Monomial &Product, const Number &Coefficient);
  std::map<Monomial, Number> Terms;
};

/// Whether \p E, an operator or a cast, wraps when its exact result does not
/// fit its type.
bool mayWrap(const Expr &E);

/// Asked of each node that may wrap, with its exact result.
using WrapTest = llvm::function_ref<bool(const Expr &, const Polynomial &)>;

/// The value of the integer expression \p E, unless it goes wrong. Empty if it
/// is no small polynomial, or \p IsExact refuses a node.
std::optional<Polynomial> toPolynomial(const ExprRef &E, WrapTest IsExact);

} // namespace loopcert::nests

#endif
