// Paths, and writes that leave a file either old or new.

#ifndef LOOPCERT_TOOL_SUPPORT_FILES_H
#define LOOPCERT_TOOL_SUPPORT_FILES_H

#include "llvm/Support/Error.h"

namespace loopcert {

std::string currentDirectory();
/// With every symbolic link resolved, as far as the path exists.
std::string realPath(llvm::StringRef Path);
/// \p Path, which starts from \p Directory if it is relative. A link in its
/// last component stays, since a compiler looks for headers beside the link.
std::string absolutePath(llvm::StringRef Path, llvm::StringRef Directory = "");
/// \p Path relative to \p Folder, if it lies below it.
std::optional<std::string> pathBelow(llvm::StringRef Folder,
                                     llvm::StringRef Path);

llvm::Expected<std::string> readFile(const std::string &Path);
/// As UTF-8 without a byte-order mark, also from UTF-16.
llvm::Expected<std::string> readSettingsFile(const std::string &Path);

/// Whether new text must be on the disk before it replaces the old. That is
/// slow, and needless for what a build can make again.
enum class Durability { OnDisk, Cached };

/// Writes atomically, through symbolic links, and makes missing folders. An
/// existing file keeps its mode.
llvm::Error writeFile(const std::string &Path, llvm::StringRef Text,
                      Durability Wanted = Durability::OnDisk);
/// As writeFile, but only if the file still holds \p Before. Processes take
/// turns, and a file that already holds \p After is no error.
llvm::Error replaceFile(const std::string &Path, llvm::StringRef Before,
                        llvm::StringRef After);

/// False, with errno set, if not all of \p Bytes could be written.
bool writeAll(int Descriptor, llvm::StringRef Bytes);
/// Appends what one read gives. False at the end of the input.
bool readSome(int Descriptor, std::string &Bytes);

} // namespace loopcert

#endif
