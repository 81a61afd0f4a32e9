// What the cost model is told of the compiler that `launch` runs.

#ifndef LOOPCERT_TOOL_LAUNCH_DOWNSTREAM_H
#define LOOPCERT_TOOL_LAUNCH_DOWNSTREAM_H

#include "tool/compiler/Command.h"
#include "tool/compiler/ProgramName.h"
#include "transforms/cost/Profile.h"

namespace loopcert {

Profile profileFor(const CompilerCommand &Command, CompilerFamily Family);

/// The name of the nearest CompilerModel; empty to use those of the profile.
std::string compilerModelFor(const CompilerCommand &Command,
                             CompilerFamily Family);

} // namespace loopcert

#endif
