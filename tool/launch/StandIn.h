// A rewritten copy that the compiler takes for the original source.

#ifndef LOOPCERT_TOOL_LAUNCH_STANDIN_H
#define LOOPCERT_TOOL_LAUNCH_STANDIN_H

#include "tool/database/Command.h"

namespace loopcert {

class StandIn {
public:
  /// The copy of \p Source goes into a folder named after \p Output. That path
  /// is the same in each build, so ccache knows it again, and no other command
  /// of a parallel build has it. \p Number tells one command's sources apart.
  StandIn(const CompilerCommand &Command, std::string Source,
          std::string Output, size_t Number);
  StandIn(const StandIn &) = delete;
  ~StandIn();

  const std::string &path() const { return Copy; }
  llvm::Error write(llvm::StringRef Rewritten);

  /// Flags that find the headers beside the original. They go first.
  std::vector<std::string> includeFlags() const;
  /// Flags that put the original's name into the object file. They go last.
  std::vector<std::string> namingFlags() const;

  /// \p Text, a compiler's messages, with the original's name for the copy's.
  std::string restoreMessages(std::string Text) const;
  /// The same for a dependency file, in make's syntax.
  std::string restoreDependencies(std::string Text) const;

private:
  const CompilerCommand &Command;
  std::string Source, Output, Folder, Copy;
  bool Written = false;
};

} // namespace loopcert

#endif
