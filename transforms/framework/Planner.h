// Runs the plan phase on one nest. A new order of iterations often gains only
// once its inner loops are tuned, so each is judged by a sketch of that tuning.
// The validator is the only dependence test.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_PLANNER_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_PLANNER_H

#include "transforms/framework/Draft.h"

namespace loopcert::transforms {

/// The chain that reorders the nest of \p Start; empty unless one pays. A chain
/// that ends in a run-time test is tuned too, since only its steps know the
/// premise.
std::optional<Draft> planSite(const Draft &Start, Phase Plan, Phase Tune);

} // namespace loopcert::transforms

#endif
