// Finds how often a loop runs by running its test on the integers that are
// known.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_TRIPCOUNT_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_TRIPCOUNT_H

#include "semantics/cminor/LoopShape.h"
#include "transforms/syntax/FoldExpr.h"

namespace loopcert::transforms {

/// For a loop of any form, such as `for (bit = 1; bit < 16; bit *= 2)`, given
/// what is \p Known after its Init. Empty unless that decides each test, and
/// the loop ends within \p Most iterations. A `break` may end it sooner.
std::optional<unsigned> simulatedTripCount(const LoopShape &Shape,
                                           Constants Known, unsigned Most);

} // namespace loopcert::transforms

#endif
