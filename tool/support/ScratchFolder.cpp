#include "tool/support/ScratchFolder.h"

#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/Support/Errno.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

#include <cstdlib>
#include <fcntl.h>
#include <unistd.h>

namespace loopcert {

ScratchFolder::~ScratchFolder() {
  if (!Path.empty())
    std::ignore = llvm::sys::fs::remove_directories(Path);
}

llvm::Expected<std::string> ScratchFolder::write(llvm::StringRef Name,
                                                 llvm::StringRef Text) {
  if (Path.empty()) {
    llvm::SmallString<128> Parent;
    llvm::sys::path::system_temp_directory(/*erasedOnReboot=*/true, Parent);
    std::string Pattern = absolutePath(Parent) + "/loopcert-XXXXXX";
    if (!mkdtemp(Pattern.data()))
      return failure("cannot make a folder in '" + Parent +
                     "': " + llvm::sys::StrError());
    Path = Pattern;
  }
  std::string File = pathOf(Name);
  int Descriptor =
      open(File.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
  bool Written = Descriptor >= 0 && writeAll(Descriptor, Text);
  if (Descriptor < 0 || close(Descriptor) != 0 || !Written)
    return failure("cannot write '" + File + "': " + llvm::sys::StrError());
  return File;
}

std::string ScratchFolder::pathOf(llvm::StringRef Name) const {
  assert(!Path.empty() && "the first write makes the folder");
  return Path + "/" + Name.str();
}

} // namespace loopcert
