// `loopcert [options] FILE...`: reports rewrites, or applies them.

#ifndef LOOPCERT_TOOL_OPTIMIZE_OPTIMIZE_H
#define LOOPCERT_TOOL_OPTIMIZE_OPTIMIZE_H

#include "tool/cli/Options.h"

namespace loopcert {

/// Returns the exit status.
int runOptimize(const Options &Given);

} // namespace loopcert

#endif
