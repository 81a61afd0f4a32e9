// A file of rewritten text that the compiler takes for the original source.

#ifndef LOOPCERT_TOOL_LAUNCH_STANDIN_H
#define LOOPCERT_TOOL_LAUNCH_STANDIN_H

#include "tool/compiler/Compiler.h"
#include "tool/support/ScratchFolder.h"

namespace loopcert {

class StandIn {
public:
  StandIn() = default;
  StandIn(const StandIn &) = delete;
  ~StandIn();

  /// \p Text is what \p Real makes of \p Source, with its edits. The command
  /// writes \p Output.
  llvm::Error write(const Compiler &Real, const std::string &Source,
                    const std::string &Output, llvm::StringRef Text);
  const std::string &path() const { return Path; }
  /// A compiler names its output after its input.
  bool hasSourcesName() const { return !IsInWorkingFolder; }

private:
  ScratchFolder Scratch;
  std::string Path;
  bool IsInWorkingFolder = false;
};

} // namespace loopcert

#endif
