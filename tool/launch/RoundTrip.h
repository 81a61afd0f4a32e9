// Preprocessing a file and compiling the result is not always the same as
// compiling it: a pragma may hold a macro or define one, and trigraphs are
// read twice.

#ifndef LOOPCERT_TOOL_LAUNCH_ROUNDTRIP_H
#define LOOPCERT_TOOL_LAUNCH_ROUNDTRIP_H

#include "lowering/Frontend.h"
#include "tool/compiler/Compiler.h"

namespace loopcert {

/// Fails if \p Real makes other code of \p Source than of its preprocessed text
/// in \p Job. It is asked only if the text leaves that in doubt.
llvm::Error checkRoundTrip(const Compiler &Real, const CompilerArgument &Source,
                           const CompileJob &Job);

} // namespace loopcert

#endif
