// What `launch` must know of the compiler that will build its text.

#ifndef LOOPCERT_TOOL_LAUNCH_DOWNSTREAM_H
#define LOOPCERT_TOOL_LAUNCH_DOWNSTREAM_H

#include "tool/database/Toolchain.h"
#include "transforms/Profile.h"

namespace loopcert {

Profile profileFor(const CompilerCommand &Command);

/// Whether \p Text asks which compiler reads it, in a way that Clang and one of
/// \p Family may answer differently.
bool testsCompilerIdentity(llvm::StringRef Text, CompilerFamily Family);

} // namespace loopcert

#endif
