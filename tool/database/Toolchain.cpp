#include "tool/database/Toolchain.h"

#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/Subprocess.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/GlobPattern.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"

namespace loopcert {
namespace {

namespace path = llvm::sys::path;
using llvm::StringRef;

/// `arm-none-eabi-gcc-12.2` is the tool `gcc` with the prefix `arm-none-eabi`.
struct ProgramName {
  std::string Prefix, Tool;
};

ProgramName splitName(StringRef Program) {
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

std::string locate(const std::string &Compiler, StringRef Directory = "") {
  if (StringRef(Compiler).contains('/'))
    return absolutePath(Compiler, Directory);
  auto Found = llvm::sys::findProgramByName(Compiler);
  return Found ? *Found : "";
}

ProgramName nameOf(const std::string &Compiler) {
  ProgramName Name = splitName(Compiler);
  if (Name.Prefix.empty() && Name.Tool == "cc")
    if (ProgramName Linked = splitName(realPath(locate(Compiler)));
        !Linked.Tool.empty() && Linked.Tool != "ccache")
      return Linked;
  return Name;
}

bool isHost(const std::string &Target) {
  llvm::Triple Given(llvm::Triple::normalize(Target));
  llvm::Triple Host(llvm::sys::getProcessTriple());
  return Given.getArch() == Host.getArch() && Given.getOS() == Host.getOS() &&
         Given.getEnvironment() == Host.getEnvironment();
}

bool hasKnownArchitecture(const std::string &Target) {
  return llvm::Triple(Target).getArch() != llvm::Triple::UnknownArch;
}

/// Compilers for small targets, whose types must not be taken for the host's.
bool isForeignCompiler(StringRef Tool) {
  static constexpr StringRef Prefixes[] = {
      "armcc", "armcl", "c51",   "cc65", "ccrx", "ccrl",   "cl2000",
      "cl430", "cl6x",  "emcc",  "icc4", "icc8", "iccarm", "iccavr",
      "iccr",  "sdcc",  "tiarm", "xc8",  "xc16", "xc32"};
  return llvm::any_of(
      Prefixes, [&](StringRef Prefix) { return Tool.starts_with(Prefix); });
}

/// Only flags that choose a target are passed on: others could load code.
std::vector<std::string> questionFor(const std::string &Program,
                                     const CompilerCommand &Command) {
  std::vector<std::string> Words = {Program};
  for (const CompilerArgument &Argument : Command.Arguments)
    if ((Argument.Words[0].starts_with("-m") && Argument.Words.size() == 1 &&
         !Argument.Name.starts_with("-mllvm")) ||
        Argument.Name == "--sysroot=" || Argument.Name == "-nostdinc")
      llvm::append_range(Words, Argument.Words);
  Words.insert(Words.end(), {"-E", "-v", "-dM", "-xc", "/dev/null"});
  return Words;
}

std::vector<std::string> includeFoldersIn(StringRef Answer) {
  StringRef List = Answer.split("#include <...> search starts here:\n")
                       .second.split("End of search list.")
                       .first;
  // Clang's own headers stand in for GCC's, and hand over to the C library's.
  std::vector<std::string> Folders, CompilersOwn;
  for (StringRef Line : llvm::split(List, '\n')) {
    std::string Folder = realPath(Line.trim());
    if (!Folder.empty())
      (StringRef(Folder).contains("/lib/gcc") ? CompilersOwn : Folders)
          .push_back(Folder);
  }
  llvm::append_range(Folders, CompilersOwn);
  return Folders;
}

std::vector<std::string> dialectFlags(const CompilerCommand &Command) {
  CompilerFamily Family = familyOf(Command.Compiler);
  if (Family == CompilerFamily::CompCert)
    return {"-fno-strict-aliasing", "-fwrapv", "-ffp-contract=on"};
  // Its default. Without the flag, the lowering expects GCC's.
  if (Family == CompilerFamily::Clang)
    return {"-ffp-contract=on"};
  if (Command.Compiler.empty() || isGnuCompatible(Family))
    return {};
  return {"-fno-strict-aliasing"};
}

} // namespace

CompilerFamily familyOf(const std::string &Compiler) {
  if (Compiler.empty())
    return CompilerFamily::Unknown;
  std::string Tool = nameOf(Compiler).Tool;
  if (Tool == "gcc" || Tool == "cc")
    return CompilerFamily::Gcc;
  if (Tool.ends_with("clang"))
    return CompilerFamily::Clang;
  if (Tool == "tcc")
    return CompilerFamily::Tcc;
  return Tool == "ccomp" ? CompilerFamily::CompCert : CompilerFamily::Unknown;
}

bool Toolchains::mayRun(const std::string &Program) const {
  auto OnPath = llvm::sys::findProgramByName(path::filename(Program));
  if ((OnPath && realPath(*OnPath) == realPath(Program)) ||
      pathBelow("/usr", Program) || pathBelow("/opt", Program))
    return true;
  return llvm::any_of(TrustedGlobs, [&](const std::string &Glob) {
    auto Pattern = llvm::expectedToOptional(llvm::GlobPattern::create(Glob));
    return Pattern && Pattern->match(Program);
  });
}

std::optional<Toolchains::Defaults>
Toolchains::ask(const std::vector<std::string> &Question) {
  auto Answer =
      llvm::expectedToOptional(runProgram(Question, Capture::Everything));
  if (!Answer || Answer->Status != 0)
    return std::nullopt;
  StringRef Text = Answer->Output;
  Defaults Found{
      .Target = Text.split("Target: ").second.split('\n').first.trim().str(),
      .IncludeFolders = includeFoldersIn(Text)};
  if (Found.Target.empty())
    return std::nullopt;
  auto Defines = [&](const std::string &Macro) {
    return Text.contains("#define " + Macro + "\n");
  };
  Found.Flags.emplace_back(Defines("__CHAR_UNSIGNED__ 1") ? "-funsigned-char"
                                                          : "-fsigned-char");
  if (Defines("__ARM_SIZEOF_MINIMAL_ENUM 1"))
    Found.Flags.emplace_back("-fshort-enums");
  // Clang's int32_t is int here, so it would tell types apart that are one.
  if (Defines("__SIZEOF_INT__ 4") && Defines("__INT32_TYPE__ long int"))
    Found.Flags.emplace_back("-fno-strict-aliasing");
  return Found;
}

llvm::Expected<Toolchains::Defaults>
Toolchains::crossDefaults(const CompilerCommand &Command,
                          const std::string &Directory) {
  if (Command.Compiler.empty())
    return Defaults{};
  ProgramName Name = nameOf(Command.Compiler);
  bool Foreign = isForeignCompiler(Name.Tool) || isForeignCompiler(Name.Prefix);
  if (!Foreign && (Name.Prefix.empty() || isHost(Name.Prefix)))
    return Defaults{};

  bool Answering = isGnuCompatible(familyOf(Command.Compiler));
  Defaults Found;
  if (Foreign || hasKnownArchitecture(Name.Prefix) ||
      (Answering && StringRef(Name.Prefix).contains('-')))
    Found.Target = Foreign ? Name.Tool : Name.Prefix;
  std::string Program = locate(Command.Compiler, Directory);
  if (Answering && !Program.empty() && mayRun(Program)) {
    auto [It, New] = Answers.try_emplace(questionFor(Program, Command));
    if (New)
      It->second = ask(It->first);
    Found = It->second.value_or(Found);
  }
  if (Found.Target.empty() || hasKnownArchitecture(Found.Target) ||
      Command.last({"--target="}))
    return Found;
  return failure("the target of '" + Command.Compiler +
                 "' is not one that Clang knows; name one with the same types "
                 "in --extra-arg=--target=TRIPLE");
}

llvm::Expected<std::vector<std::string>>
Toolchains::flagsFor(const CompilerCommand &Command,
                     const std::string &Directory) {
  llvm::Expected<Defaults> Cross = crossDefaults(Command, Directory);
  if (!Cross)
    return Cross.takeError();
  auto Given = parserFlags(Command);
  if (!Given)
    return Given;

  std::vector<std::string> Flags = dialectFlags(Command);
  if (hasKnownArchitecture(Cross->Target))
    Flags.push_back("--target=" + Cross->Target);
  llvm::append_range(Flags, Cross->Flags);
  llvm::append_range(Flags, *Given);
  if (!Cross->IncludeFolders.empty())
    Flags.emplace_back("-nostdlibinc");
  for (const std::string &Folder : Cross->IncludeFolders)
    Flags.insert(Flags.end(), {"-idirafter", Folder});
  return Flags;
}

} // namespace loopcert
