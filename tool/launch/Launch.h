// `loopcert launch COMPILER ARGS...`: rewrites, then compiles.

#ifndef LOOPCERT_TOOL_LAUNCH_LAUNCH_H
#define LOOPCERT_TOOL_LAUNCH_LAUNCH_H

#include "tool/cli/Options.h"

namespace loopcert {

/// Returns the compiler's exit status.
int runLaunch(const Options &Given);

} // namespace loopcert

#endif
