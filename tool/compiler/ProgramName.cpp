#include "tool/compiler/ProgramName.h"

#include "tool/support/Files.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

namespace loopcert {

namespace path = llvm::sys::path;
using llvm::StringRef;

static ProgramName splitName(StringRef Program) {
  StringRef Name = path::filename(Program);
  Name.consume_back(".exe");
  auto [Unversioned, Version] = Name.rsplit('-');
  if (!Version.empty() && llvm::isDigit(Version[0]))
    Name = Unversioned;
  size_t Dash = Name.rfind('-');
  if (Dash == StringRef::npos)
    return {"", Name.str()};
  return {Name.take_front(Dash).str(), Name.substr(Dash + 1).str()};
}

std::string locateProgram(const std::string &Program, StringRef Directory) {
  if (StringRef(Program).contains('/'))
    return absolutePath(Program, Directory);
  if (Program.empty())
    return "";
  auto Found = llvm::sys::findProgramByName(Program);
  return Found ? *Found : "";
}

ProgramName nameOfProgram(const std::string &Program) {
  ProgramName Name = splitName(Program);
  if (Name.Prefix.empty() && Name.Tool == "cc")
    if (ProgramName Linked = splitName(realPath(locateProgram(Program)));
        !Linked.Tool.empty() && Linked.Tool != "ccache")
      return Linked;
  return Name;
}

CompilerFamily familyByName(const std::string &Program) {
  if (Program.empty())
    return CompilerFamily::Unnamed;
  std::string Tool = nameOfProgram(Program).Tool;
  if (Tool == "gcc" || Tool == "cc")
    return CompilerFamily::Gcc;
  if (Tool.ends_with("clang"))
    return CompilerFamily::Clang;
  if (Tool == "tcc")
    return CompilerFamily::Tcc;
  return Tool == "ccomp" ? CompilerFamily::CompCert : CompilerFamily::Other;
}

bool isKnownCompiler(const std::string &Program) {
  return familyByName(Program) != CompilerFamily::Other ||
         splitName(Program).Tool == "sdcc";
}

bool isForeignCompiler(const std::string &Program) {
  static constexpr StringRef Starts[] = {
      "armcc", "armcl", "c51",   "cc65", "ccrx", "ccrl",   "cl2000",
      "cl430", "cl6x",  "emcc",  "icc4", "icc8", "iccarm", "iccavr",
      "iccr",  "sdcc",  "tiarm", "xc8",  "xc16", "xc32"};
  ProgramName Name = splitName(Program);
  return llvm::any_of(Starts, [&](StringRef Start) {
    return Name.Tool.starts_with(Start) || Name.Prefix.starts_with(Start);
  });
}

bool isCompileServer(StringRef Program) {
  return llvm::is_contained<StringRef>(
      {"ccache", "sccache", "distcc", "icecc", "buildcache"},
      path::filename(Program));
}

} // namespace loopcert
