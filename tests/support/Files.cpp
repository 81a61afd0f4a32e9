#include "support/Files.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/raw_ostream.h"

#include <gtest/gtest.h>

namespace loopcert::test {

namespace fs = llvm::sys::fs;

std::string readFile(const std::string &Path) {
  auto Buffer = llvm::MemoryBuffer::getFile(Path);
  if (Buffer)
    return (*Buffer)->getBuffer().str();
  ADD_FAILURE() << "cannot read " << Path;
  return "";
}

void writeFile(const std::string &Path, const std::string &Text) {
  std::error_code Code =
      fs::create_directories(llvm::sys::path::parent_path(Path));
  if (!Code) {
    llvm::raw_fd_ostream Out(Path, Code);
    if (!Code)
      Out << Text;
  }
  EXPECT_FALSE(Code) << "cannot write " << Path << ": " << Code.message();
}

std::vector<std::string> listFiles(const std::string &Folder,
                                   const std::string &Suffix) {
  std::vector<std::string> Paths;
  std::error_code Code;
  for (fs::directory_iterator It(Folder, Code), End; It != End && !Code;
       It.increment(Code))
    if (It->path().ends_with(Suffix) && !fs::is_directory(It->path()))
      Paths.push_back(It->path());
  EXPECT_FALSE(Code) << "cannot list " << Folder << ": " << Code.message();
  std::sort(Paths.begin(), Paths.end());
  return Paths;
}

bool exists(const std::string &Path) { return fs::exists(Path); }

TempDir::TempDir() {
  llvm::SmallString<128> Made, Real;
  if (fs::createUniqueDirectory("loopcert-test", Made) ||
      fs::real_path(Made, Real))
    llvm::report_fatal_error("cannot make a temporary folder");
  Root = Real.str();
}

TempDir::~TempDir() { EXPECT_FALSE(fs::remove_directories(Root)); }

std::string TempDir::write(const std::string &Name,
                           const std::string &Text) const {
  writeFile(path(Name), Text);
  return path(Name);
}

std::string TempDir::read(const std::string &Name) const {
  return readFile(path(Name));
}

} // namespace loopcert::test
