// Runs the tune phase: each pass in turn, on the same loops.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_TUNER_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_TUNER_H

#include "transforms/framework/Draft.h"

namespace loopcert::transforms {

/// Tunes the innermost loops at or below \p Within, keeping each step that
/// gains.
void tuneInnermostLoops(Draft &Chain, Phase Tune, const Path &Within = {});

/// The chain that tunes the loop of \p Start, or the loops in it; empty unless
/// its end pays.
std::optional<Draft> tuneSite(const Draft &Start, Phase Tune);

} // namespace loopcert::transforms

#endif
