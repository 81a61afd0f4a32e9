// Brings a nest into the one form that the plan phase knows: counted loops over
// variables, without calls. That gains little by itself, so its steps are
// proved only once a later step pays.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_CANONICALIZER_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_CANONICALIZER_H

#include "transforms/framework/Draft.h"

namespace loopcert::transforms {

struct CanonicalNest {
  Draft Chain;
  /// As in Proposal.
  bool EndsChain = false;
};

/// Empty if the nest of \p Start has that form already, or cannot be given it.
std::optional<CanonicalNest> canonicalize(const Draft &Start, Phase Passes);

} // namespace loopcert::transforms

#endif
