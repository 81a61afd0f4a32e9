// What a compile command reads and writes.

#ifndef LOOPCERT_TOOL_LAUNCH_OUTPUTS_H
#define LOOPCERT_TOOL_LAUNCH_OUTPUTS_H

#include "tool/compiler/Command.h"

namespace loopcert {

/// Whether it writes code to a file, and can be run a second time.
bool producesCode(const CompilerCommand &Command);

enum class SourceKind { None, C, Preprocessed };
SourceKind kindOf(const CompilerCommand &Command,
                  const CompilerArgument &Input);

/// The file that the code of \p Source goes to.
std::string outputFor(const CompilerCommand &Command, llvm::StringRef Source);

} // namespace loopcert

#endif
