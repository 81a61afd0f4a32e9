#include "tool/support/Files.h"

#include "tool/support/Errors.h"
#include "tool/support/Text.h"

#include "llvm/ADT/ScopeExit.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace loopcert {
namespace {

namespace fs = llvm::sys::fs;
namespace path = llvm::sys::path;
using llvm::sys::RetryAfterSignal;

llvm::Error cannotWrite(const std::string &Path, const std::string &Why) {
  return failure("cannot write '" + Path + "': " + Why);
}

llvm::Error writeToDevice(const std::string &Path, llvm::StringRef Text) {
  int File = open(Path.c_str(), O_WRONLY | O_CLOEXEC);
  if (File < 0)
    return cannotWrite(Path, llvm::sys::StrError());
  auto Close = llvm::make_scope_exit([&] { close(File); });
  if (!writeAll(File, Text))
    return cannotWrite(Path, llvm::sys::StrError());
  return llvm::Error::success();
}

bool copyOwnerAndMode(int File, const struct stat &Old) {
  // Only root may give a file away; others can still keep its group.
  [[maybe_unused]] bool Kept = fchown(File, Old.st_uid, Old.st_gid) == 0 ||
                               fchown(File, -1, Old.st_gid) == 0;
  return fchmod(File, Old.st_mode & 07777) == 0;
}

llvm::Error writeAndRename(const std::string &Path, llvm::StringRef Text,
                           const struct stat *Old, Durability Wanted) {
  std::string Target = realPath(Path);
  llvm::StringRef Folder = path::parent_path(Target);
  if (std::error_code Code = fs::create_directories(Folder))
    return cannotWrite(Path, Code.message());
  std::string Temporary =
      Folder.str() + "/.loopcert-" + std::to_string(getpid()) + ".tmp";
  unlink(Temporary.c_str());
  int File =
      open(Temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (File < 0)
    return cannotWrite(Path, llvm::sys::StrError());
  auto Close = llvm::make_scope_exit([&] { close(File); });
  if ((!Old || copyOwnerAndMode(File, *Old)) && writeAll(File, Text) &&
      (!Old || Wanted == Durability::Cached || fsync(File) == 0) &&
      rename(Temporary.c_str(), Target.c_str()) == 0)
    return llvm::Error::success();
  llvm::Error Failure = cannotWrite(Path, llvm::sys::StrError());
  unlink(Temporary.c_str());
  return Failure;
}

} // namespace

std::string currentDirectory() { return realPath("."); }

std::string realPath(llvm::StringRef Path) {
  llvm::SmallString<256> Real;
  if (!fs::real_path(Path, Real))
    return Real.str().str();
  if (Path.empty() || Path == "." || Path == "/")
    return Path.str();
  return absolutePath(Path);
}

std::string absolutePath(llvm::StringRef Path, llvm::StringRef Directory) {
  llvm::SmallString<256> Joined(path::is_absolute(Path) ? "" : Directory);
  path::append(Joined, Path);
  llvm::StringRef Folder = path::parent_path(Joined);
  llvm::SmallString<256> Result(realPath(Folder.empty() ? "." : Folder));
  path::append(Result, path::filename(Joined));
  path::remove_dots(Result, /*remove_dot_dot=*/true);
  return Result.str().str();
}

std::optional<std::string> pathBelow(llvm::StringRef Folder,
                                     llvm::StringRef Path) {
  if (Path.consume_front(Folder.rtrim('/')) && Path.consume_front("/"))
    return Path.str();
  return std::nullopt;
}

llvm::Expected<std::string> readFile(const std::string &Path) {
  auto Buffer = llvm::MemoryBuffer::getFileAsStream(Path);
  if (!Buffer)
    return failure("cannot read '" + Path +
                   "': " + Buffer.getError().message());
  return (*Buffer)->getBuffer().str();
}

llvm::Expected<std::string> readSettingsFile(const std::string &Path) {
  llvm::Expected<std::string> Bytes = readFile(Path);
  if (!Bytes)
    return Bytes;
  if (!isUtf16(*Bytes))
    return withoutByteOrderMark(*Bytes).str();
  llvm::ArrayRef<char> Units(Bytes->data(), Bytes->size());
  std::string Text;
  if (!llvm::hasUTF16ByteOrderMark(Units) || Units.size() % 2 != 0 ||
      llvm::StringRef(*Bytes).contains(llvm::StringRef("\0\0\0", 3)) ||
      !llvm::convertUTF16ToUTF8String(Units, Text))
    return failure("cannot read '" + Path +
                   "': it looks like UTF-16 or UTF-32; save it as UTF-8");
  return Text;
}

llvm::Error writeFile(const std::string &Path, llvm::StringRef Text,
                      Durability Wanted) {
  struct stat Old = {};
  if (stat(Path.c_str(), &Old) != 0)
    return writeAndRename(Path, Text, nullptr, Wanted);
  if (!S_ISREG(Old.st_mode))
    return writeToDevice(Path, Text);
  // A rename would ignore the file's own permissions, and so would root.
  if (!(Old.st_mode & 0222) || access(Path.c_str(), W_OK) != 0)
    return cannotWrite(Path, "the file is read-only");
  return writeAndRename(Path, Text, &Old, Wanted);
}

llvm::Error replaceFile(const std::string &Path, llvm::StringRef Before,
                        llvm::StringRef After) {
  // The lock is on the folder, because the rename replaces the file.
  std::string Folder = path::parent_path(realPath(Path)).str();
  int Lock = open(Folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (Lock < 0)
    return cannotWrite(Path, llvm::sys::StrError());
  auto Unlock = llvm::make_scope_exit([&] { close(Lock); });
  RetryAfterSignal(-1, flock, Lock, LOCK_EX);

  llvm::Expected<std::string> Current = readFile(Path);
  if (!Current)
    return Current.takeError();
  if (*Current == After)
    return llvm::Error::success();
  if (*Current != Before)
    return cannotWrite(Path, "it changed since it was read");
  return writeFile(Path, After);
}

bool writeAll(int Descriptor, llvm::StringRef Bytes) {
  while (!Bytes.empty()) {
    ssize_t Count =
        RetryAfterSignal(-1, write, Descriptor, Bytes.data(), Bytes.size());
    if (Count < 0)
      return false;
    Bytes = Bytes.drop_front(Count);
  }
  return true;
}

bool readSome(int Descriptor, std::string &Bytes) {
  char Block[1 << 16];
  ssize_t Count =
      RetryAfterSignal(-1, read, Descriptor, &Block[0], sizeof Block);
  if (Count > 0)
    Bytes.append(Block, Count);
  return Count > 0;
}

} // namespace loopcert
