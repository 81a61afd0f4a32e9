// Reasons about subscripts as polynomials. It only predicts what the validator
// will find, so that no pass proposes a rewrite that would be rejected.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_ALGEBRA_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_ALGEBRA_H

#include "semantics/nests/Polynomial.h"

namespace loopcert::transforms {

using nests::Number;
using nests::Polynomial;

/// A pointer that is not a sum, and a distance from it in bytes.
struct Location {
  ExprRef Base;
  Polynomial Offset;
};

/// \p P with \p Value in place of \p Var.
Polynomial substituted(const Polynomial &P, VarId Var, const Polynomial &Value);
/// Empty unless \p P is a constant far from any limit.
std::optional<int64_t> smallConstant(const Polynomial &P);

class Algebra {
public:
  /// A part that is no polynomial, or that may wrap around, counts as a
  /// variable of its own.
  Polynomial valueOf(const ExprRef &E);
  Location locate(const ExprRef &Address);
  /// What a variable of a polynomial from valueOf stands for.
  const ExprRef &meaningOf(VarId Symbol) const { return Meanings.at(Symbol); }

  void assumeNonNegative(Polynomial P);
  /// Takes \p Test for true. Only a comparison of integers tells anything.
  void assume(const ExprRef &Test);

  /// Whether two accesses with these sizes miss each other, if each expression
  /// has one value in both.
  bool areDisjoint(const ExprRef &A, unsigned SizeOfA, const ExprRef &B,
                   unsigned SizeOfB);

private:
  Polynomial symbolFor(const ExprRef &E);
  std::optional<Polynomial> exactValueOf(const Expr &E);
  bool fits(const Polynomial &P, Type Ty) const;

  std::map<VarId, ExprRef> Meanings;
  /// None of them is negative.
  std::vector<Polynomial> Facts;
  /// The answers of fits, shared by the copies that have these Facts.
  using Answers =
      std::map<std::tuple<std::map<nests::Monomial, Number>, unsigned, bool>,
               bool>;
  std::shared_ptr<Answers> Fitting = std::make_shared<Answers>();
};

} // namespace loopcert::transforms

#endif
