// The options. LLVM's own parser is global, and would also list and accept the
// hundreds that its libraries register.

#ifndef LOOPCERT_TOOL_CLI_OPTIONS_H
#define LOOPCERT_TOOL_CLI_OPTIONS_H

#include "tool/driver/Project.h"

namespace loopcert {

enum class CommandKind { Optimize, Launch, Lsp };

struct Options {
  /// The files; for `launch`, the compiler and its arguments.
  std::vector<std::string> Operands;
  ProjectOptions Sources;
  RunOptions Run;
  std::string OutputDir, Certificate, ExportFixes;
  std::optional<bool> UseColor;
  bool Fix = false, Diff = false, Explain = false, Quiet = false;
  bool EmbedCertificate = false;
  bool ListChecks = false, DumpConfig = false, AllowNoChecks = false;
  bool Help = false, Version = false;
};

/// As clang-tidy, it takes one dash or two, and a value after `=` or a space.
llvm::Expected<Options> parseOptions(CommandKind For,
                                     llvm::ArrayRef<std::string> Arguments);

std::string helpText(CommandKind For);

} // namespace loopcert

#endif
