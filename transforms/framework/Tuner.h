// Runs the tune phase: each pass in turn, on the same loops.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_TUNER_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_TUNER_H

#include "transforms/framework/Draft.h"

namespace loopcert::transforms {

/// Tunes the innermost loops at or below \p Within, keeping each step that
/// gains.
void tuneInnermostLoops(Draft &Chain, Phase Tune, const Path &Within = {});

/// Of the statement at \p Where in \p Root, a possible next statement of
/// \p Chain, after the tune phase has run on it.
Estimate estimateOnceTuned(const Draft &Chain, const StmtRef &Root,
                           const Path &Where, Phase Tune);

/// The chain that tunes the loop of \p Start, or the loops in it; empty unless
/// its end pays.
std::optional<Draft> tuneSite(const Draft &Start, Phase Tune);

} // namespace loopcert::transforms

#endif
