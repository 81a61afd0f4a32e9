#ifndef LOOPCERT_TRANSFORMS_NESTS_NESTPASS_H
#define LOOPCERT_TRANSFORMS_NESTS_NESTPASS_H

#include "transforms/framework/Pass.h"

namespace loopcert {

/// The reordering checks and loop-version, which share one run-time test.
Pass nestPass();

} // namespace loopcert

#endif
