// Asks a compiler what it is, and what it takes for granted.

#ifndef LOOPCERT_TOOL_COMPILER_IDENTIFY_H
#define LOOPCERT_TOOL_COMPILER_IDENTIFY_H

#include "tool/compiler/Compiler.h"

namespace loopcert {

struct CompilerIdentity {
  Downstream Traits;
  /// Its target, or one that Clang knows with the same basic types. Empty for
  /// the host.
  std::string Target;
  /// Its defaults, as flags for Clang to go before the command's.
  std::vector<std::string> Defaults;
  /// If a wrapper script adds flags: those and the command's, in their order.
  std::vector<std::string> Added;
  /// Where it finds the system's headers.
  std::vector<std::string> IncludeFolders;
};

/// No proof rests on the answer alone: each fact is confirmed later.
llvm::Expected<CompilerIdentity> identify(Compiler Asked);

bool isHostTarget(const std::string &Triple);
bool clangKnowsTarget(const std::string &Triple);

} // namespace loopcert

#endif
