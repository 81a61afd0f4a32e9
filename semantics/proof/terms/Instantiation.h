// Putting values in place of symbols.

#ifndef LOOPCERT_SEMANTICS_PROOF_TERMS_INSTANTIATION_H
#define LOOPCERT_SEMANTICS_PROOF_TERMS_INSTANTIATION_H

#include "semantics/proof/terms/Memory.h"

namespace loopcert {

/// Replaces symbols, all at once, and normalises what results.
class Instantiation {
public:
  Instantiation(Terms &T, Memory &M) : T(T), M(M) {}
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

/// Whether \p Root or any term inside it is \p Wanted.
bool anySubterm(Term Root, llvm::function_ref<bool(Term)> Wanted);

} // namespace loopcert

#endif
