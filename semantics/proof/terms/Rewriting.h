// Operations that take terms apart: substitution and equality.

#ifndef LOOPCERT_SEMANTICS_PROOF_TERMS_REWRITING_H
#define LOOPCERT_SEMANTICS_PROOF_TERMS_REWRITING_H

#include "semantics/proof/terms/Memory.h"

namespace loopcert {

/// Replaces symbols, all at once, and normalises what results.
class Substitution {
public:
  Substitution(Terms &T, Memory &M) : T(T), M(M) {}
  /// Comes before any use.
  void bind(Term Symbol, Term Value);
  Term operator()(Term Old);

private:
  Term rebuild(Term Old, llvm::ArrayRef<Term> Args);

  Terms &T;
  Memory &M;
  unsigned LowestScope = ~0U;
  llvm::DenseMap<Term, Term> Done;
};

class Equality {
public:
  Equality(Terms &T, Memory &M) : T(T), M(M) {}
  /// A condition under which the two are equal. It looks through choices,
  /// equal functions and reordered stores, which Terms::same does not.
  Term operator()(Term A, Term B);

private:
  Term compare(Term A, Term B);
  Term byStructure(Term A, Term B);
  Term byOperands(Term A, Term B);
  Term bySummands(Term A, Term B);
  Term byCell(Term Write, Term A, Term B);

  Terms &T;
  Memory &M;
  unsigned Fuel = 0;
  llvm::DenseMap<std::pair<Term, Term>, Term> Done;
};

/// Whether \p Root or any term inside it is \p Wanted.
bool anySubterm(Term Root, llvm::function_ref<bool(Term)> Wanted);

} // namespace loopcert

#endif
