// Equality that looks through choices, equal functions and reordered stores,
// which Terms::same does not.

#ifndef LOOPCERT_SEMANTICS_PROOF_TERMS_EQUALITY_H
#define LOOPCERT_SEMANTICS_PROOF_TERMS_EQUALITY_H

#include "semantics/proof/terms/Memory.h"

namespace loopcert {

class Equality {
public:
  Equality(Terms &T, Memory &M) : T(T), M(M) {}
  /// A condition under which the two are equal.
  Term operator()(Term A, Term B);

private:
  /// Two sufficient conditions. They are kept apart because one diagram that
  /// selects among many equations has exponential size.
  struct Finding {
    /// Tests only the conditions of choices.
    Term Plain = nullptr;
    /// Has equations, and hides each choice among them in an atom.
    Term Detailed = nullptr;
  };
  Finding settled(bool Equal) const { return {T.truth(Equal), T.truth(Equal)}; }
  Finding both(Finding A, Finding B);
  Finding either(Finding A, Finding B);
  Finding choose(Term Condition, Finding Then, Finding Else);

  Finding compare(Term A, Term B);
  Finding byStructure(Term A, Term B);
  Finding byOperands(Term A, Term B);
  Finding bySummands(Term A, Term B);
  Finding byCell(Term Write, Term A, Term B);

  Terms &T;
  Memory &M;
  unsigned Fuel = 0;
  llvm::DenseMap<std::pair<Term, Term>, Finding> Done;
};

} // namespace loopcert

#endif
