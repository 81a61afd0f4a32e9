#include "tool/launch/StandIn.h"

#include "tool/compiler/Preprocessed.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"

namespace loopcert {

StandIn::~StandIn() {
  if (IsInWorkingFolder)
    remove(Path.c_str());
}

llvm::Error StandIn::write(const Compiler &Real, const std::string &Source,
                           const std::string &Output, llvm::StringRef Text) {
  std::string Spelt = Real.inOwnSyntax(Text);
  // tcc puts the copy's folder before each name that #line gives, and the
  // copy's name into the object. No other command of a build has this one.
  IsInWorkingFolder = Real.family() == CompilerFamily::Tcc;
  if (IsInWorkingFolder) {
    Path = ".loopcert-" +
           llvm::utohexstr(llvm::xxh3_64bits(Output + "\n" + Source)) + ".c";
    if (llvm::Error Failure = writeFile(Path, Spelt))
      return Failure;
  } else if (llvm::Error Failure =
                 Scratch
                     .write(llvm::sys::path::stem(Source).str() +
                                (Real.takesPreprocessedFiles() ? ".i" : ".c"),
                            Spelt)
                     .moveInto(Path)) {
    return Failure;
  }
  if (Real.takesPreprocessedFiles())
    return llvm::Error::success();
  llvm::Expected<std::string> Again =
      Real.withoutForcedIncludes().preprocess(Path, nullptr);
  if (!Again)
    return Again.takeError();
  if (!haveSameText(Text, *Again))
    return failure("'" + Real.name() +
                   "' would preprocess its text a second time, and change it");
  return llvm::Error::success();
}

} // namespace loopcert
