// Looks for a witness under which the validator proves one function against
// another. The search is untrusted.

#ifndef LOOPCERT_TOOL_COMPARE_SEARCH_H
#define LOOPCERT_TOOL_COMPARE_SEARCH_H

#include "semantics/proof/Proof.h"

namespace loopcert {

struct SearchResult {
  /// If no witness was found, the rejection of the one that got furthest.
  Verdict Outcome;
  /// Those of the allowed assumptions that the proof needs.
  Assumptions Assumes;
  unsigned Tried = 0;
};

/// \p Quickly tries many witnesses without the solver; otherwise it tries a
/// few.
SearchResult searchProof(const Function &Old, const Function &New,
                         const Assumptions &Allowed, Solver &Smt, bool Quickly);

} // namespace loopcert

#endif
