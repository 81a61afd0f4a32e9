#include "tool/database/Command.h"

#include "tool/support/Errors.h"

#include "clang/Driver/Options.h"
#include "llvm/Option/ArgList.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Path.h"

namespace loopcert {
namespace {

namespace driver = clang::driver::options;
namespace path = llvm::sys::path;
using llvm::StringRef;
using Role = CompilerArgument::Role;

bool isWrapper(StringRef Program) {
  return llvm::is_contained<StringRef>(
      {"ccache", "sccache", "distcc", "icecc", "buildcache"},
      path::filename(Program));
}

Role roleOf(const llvm::opt::Option &Option) {
  if (Option.matches(driver::OPT_INPUT))
    return Role::Input;
  if (Option.hasFlag(driver::Unsupported | driver::LinkerInput |
                     driver::LinkOption))
    return Role::Other;
  for (driver::ID Group :
       {driver::OPT_UNKNOWN, driver::OPT_Action_Group, driver::OPT_M_Group,
        driver::OPT_Diag_Group, driver::OPT_DebugInfo_Group,
        driver::OPT_Link_Group, driver::OPT_o, driver::OPT_x,
        driver::OPT__DASH_DASH})
    if (Option.matches(Group))
      return Role::Other;
  return Role::Meaning;
}

CompilerArgument describe(const llvm::opt::Arg &Parsed,
                          llvm::ArrayRef<const char *> Words) {
  CompilerArgument Result{.What = roleOf(Parsed.getOption()),
                          .Words = {Words.begin(), Words.end()}};
  if (Result.What != Role::Input)
    Result.Name = Parsed.getOption().getPrefixedName().str();
  if (Parsed.getNumValues() > 0)
    Result.Value = Parsed.getValue(Parsed.getNumValues() - 1);
  StringRef First = Words[0];
  if (First.starts_with("-Wp,-MD,") || First.starts_with("-Wp,-MMD,")) {
    Result.What = Role::Other;
    Result.Name = "-MF";
  }
  return Result;
}

bool changesMeaningBeyondClang(StringRef Flag) {
  return Flag.starts_with("-fsso-struct") ||
         llvm::is_contained<StringRef>(
             {"-funsigned-bitfields", "-fno-signed-bitfields", "-mint8"}, Flag);
}

} // namespace

llvm::Expected<CompilerCommand>
CompilerCommand::parse(llvm::ArrayRef<std::string> Words,
                       const std::string &Directory) {
  size_t Program = 0;
  while (Program + 1 < Words.size() && isWrapper(Words[Program]) &&
         !Words[Program + 1].starts_with("-"))
    ++Program;
  if (Words.empty())
    return failure("the compile command is empty");
  auto Command = parseFlags(Words.drop_front(Program + 1), Directory);
  if (Command) {
    Command->Wrappers = Words.take_front(Program);
    Command->Compiler = Words[Program];
  }
  return Command;
}

llvm::Expected<CompilerCommand>
CompilerCommand::parseFlags(llvm::ArrayRef<std::string> Flags,
                            const std::string &Directory) {
  llvm::SmallVector<const char *> Words;
  for (const std::string &Flag : Flags)
    if (!Flag.empty())
      Words.push_back(Flag.c_str());
  llvm::BumpPtrAllocator Strings;
  llvm::cl::ExpansionContext Expansion(Strings,
                                       llvm::cl::TokenizeGNUCommandLine);
  if (llvm::Error Failure =
          Expansion.setCurrentDir(Directory).expandResponseFiles(Words))
    return Failure;
  for (StringRef Word : Words)
    if (Word.starts_with("@"))
      return failure("cannot read the response file '" + Word.substr(1) + "'");

  unsigned MissingAt = 0, Missing = 0;
  llvm::opt::InputArgList List = clang::driver::getDriverOptTable().ParseArgs(
      Words, MissingAt, Missing, llvm::opt::Visibility(driver::ClangOption));
  if (Missing)
    return failure("the compiler flag '" + StringRef(Words[MissingAt]) +
                   "' needs a value");

  CompilerCommand Command;
  std::string Language;
  for (auto It = List.begin(); It != List.end(); ++It) {
    auto Next = std::next(It);
    size_t Begin = (*It)->getIndex();
    size_t End = Next == List.end() ? Words.size() : (*Next)->getIndex();
    CompilerArgument Argument =
        describe(**It, llvm::ArrayRef(Words).slice(Begin, End - Begin));
    if (Argument.Name == "-x")
      Language = Argument.Value == "none" ? "" : Argument.Value;
    Argument.Language = Language;
    Command.Arguments.push_back(std::move(Argument));
  }
  return Command;
}

const CompilerArgument *
CompilerCommand::last(std::initializer_list<StringRef> Names) const {
  for (const CompilerArgument &Argument : llvm::reverse(Arguments))
    if (llvm::is_contained(Names, Argument.Name))
      return &Argument;
  return nullptr;
}

std::string CompilerCommand::optimizationLevel() const {
  const CompilerArgument *Level = last({"-O", "-O0", "-O4", "-Ofast"});
  if (!Level)
    return "0";
  return Level->Name == "-O" ? Level->Value : Level->Name.substr(2);
}

bool CompilerCommand::readsAsC(StringRef File, StringRef Language) const {
  if (!Language.empty())
    return Language == "c" || Language == "c-header";
  return !path::filename(Compiler).contains("++") &&
         !llvm::is_contained<StringRef>(
             {".C",   ".cc",  ".cp", ".cpp", ".cxx", ".c++", ".cppm", ".hh",
              ".hpp", ".hxx", ".m",  ".mm",  ".cu",  ".s",   ".S",    ".sx",
              ".asm", ".f",   ".F",  ".f90", ".F90", ".rc"},
             path::extension(File));
}

std::string CompilerCommand::language() const {
  for (const CompilerArgument &Argument : Arguments)
    if (Argument.What == Role::Input)
      return Argument.Language;
  return Arguments.empty() ? "" : Arguments.back().Language;
}

llvm::Expected<std::vector<std::string>>
parserFlags(const CompilerCommand &Command) {
  std::vector<std::string> Flags;
  for (const CompilerArgument &Argument : Command.Arguments) {
    const std::string &First = Argument.Words[0];
    if (changesMeaningBeyondClang(First))
      return failure("'" + First +
                     "' changes the meaning of C in a way that Clang cannot "
                     "follow, so nothing can be proved under it");
    if (Argument.What == Role::Meaning)
      llvm::append_range(Flags, Argument.Words);
  }
  return Flags;
}

} // namespace loopcert
