#include "tool/certificate/Embedded.h"

#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/BinaryFormat/Magic.h"
#include "llvm/ObjCopy/ConfigManager.h"
#include "llvm/ObjCopy/ObjCopy.h"
#include "llvm/Object/ObjectFile.h"

namespace loopcert {

using llvm::StringRef;
using llvm::object::ObjectFile;

static constexpr StringRef SectionName = ".loopcert";

bool isElfObject(const std::string &Path) {
  llvm::file_magic Kind;
  return !llvm::identify_magic(Path, Kind) &&
         Kind == llvm::file_magic::elf_relocatable;
}

llvm::Error embedCertificate(const std::string &Object, StringRef Json) {
  llvm::Expected<std::string> Before = readFile(Object);
  if (!Before)
    return Before.takeError();
  auto Parsed = ObjectFile::createObjectFile({*Before, Object});
  if (!Parsed)
    return Parsed.takeError();
  llvm::objcopy::ConfigManager Change;
  Change.Common.AddSection.emplace_back(
      SectionName, llvm::MemoryBuffer::getMemBufferCopy(Json));
  Change.Common.SetSectionFlags[SectionName] = {
      SectionName,
      llvm::objcopy::SectionFlag(unsigned(llvm::objcopy::SecExclude) |
                                 unsigned(llvm::objcopy::SecReadonly))};
  std::string After;
  llvm::raw_string_ostream Out(After);
  if (llvm::Error Failure =
          llvm::objcopy::executeObjcopyOnBinary(Change, **Parsed, Out))
    return Failure;
  return writeFile(Object, After);
}

llvm::Expected<StringRef> certificateIn(StringRef Bytes) {
  if (!Bytes.starts_with("\177ELF"))
    return Bytes;
  auto Parsed = ObjectFile::createObjectFile({Bytes, ""});
  if (!Parsed)
    return Parsed.takeError();
  for (const llvm::object::SectionRef &Section : (*Parsed)->sections())
    if (llvm::expectedToOptional(Section.getName()) == SectionName)
      return Section.getContents();
  return failure("it is an object file without a " + SectionName + " section");
}

} // namespace loopcert
