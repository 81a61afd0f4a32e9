// A folder for temporary files that goes away with all that it holds.

#ifndef LOOPCERT_TOOL_SUPPORT_SCRATCHFOLDER_H
#define LOOPCERT_TOOL_SUPPORT_SCRATCHFOLDER_H

#include "llvm/Support/Error.h"

namespace loopcert {

class ScratchFolder {
public:
  ScratchFolder() = default;
  ScratchFolder(const ScratchFolder &) = delete;
  ~ScratchFolder();

  /// Returns the path of the new file.
  llvm::Expected<std::string> write(llvm::StringRef Name, llvm::StringRef Text);
  /// Only after a write.
  std::string pathOf(llvm::StringRef Name) const;

private:
  std::string Path;
};

} // namespace loopcert

#endif
