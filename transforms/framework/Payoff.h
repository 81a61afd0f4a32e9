// Compares each rewritten nest, when all passes are done, with what was
// written.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_PAYOFF_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_PAYOFF_H

#include "transforms/framework/Draft.h"

namespace loopcert::transforms {

/// The text of each outermost rewritten statement that holds one of \p Loops,
/// and that does not beat what was written there by the margin.
std::vector<const Origin *>
nestsThatDoNotPay(FunctionState &State, const std::set<const Origin *> &Loops);

} // namespace loopcert::transforms

#endif
