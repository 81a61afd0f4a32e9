// Runs the plan phase on one nest. A new order of iterations often gains only
// once its inner loops are tuned, so each is judged by a sketch of that tuning.
// The validator is the only dependence test.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_PLANNER_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_PLANNER_H

#include "transforms/framework/Draft.h"

namespace loopcert::transforms {

struct PlanPhases {
  Phase Canonicalize, Plan, Tune;
};

struct PlannedChain {
  Draft Chain;
  /// It is not tuned yet, so whether it pays is known only in the end.
  bool IsTentative = false;
};

/// The chain that reorders the nest of \p Start; empty unless one pays. A chain
/// that ends in a run-time test is tuned too, since only its steps know the
/// premise. Without \p MayBeTentative, only such a chain is given.
std::optional<PlannedChain> planSite(const Draft &Start, PlanPhases Phases,
                                     bool MayBeTentative);

} // namespace loopcert::transforms

#endif
