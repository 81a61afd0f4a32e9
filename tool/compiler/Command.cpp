#include "tool/compiler/Command.h"

#include "lowering/tables/FlagTable.h"
#include "tool/compiler/ProgramName.h"
#include "tool/support/Errors.h"

#include "clang/Driver/Options.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Option/ArgList.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Path.h"

namespace loopcert {
namespace {

namespace driver = clang::driver::options;
namespace path = llvm::sys::path;
using llvm::StringRef;
using Role = CompilerArgument::Role;

/// The number of words before the compiler.
size_t countWrappers(llvm::ArrayRef<std::string> Words) {
  auto IsWrapper = [](StringRef Program) {
    return isCompileServer(Program) ||
           llvm::is_contained<StringRef>({"env", "nice", "time", "timeout"},
                                         path::filename(Program));
  };
  size_t Count = 0;
  while (Count + 1 < Words.size() && IsWrapper(Words[Count])) {
    size_t Next = Count + 1;
    if (!isCompileServer(Words[Count]))
      while (Next + 1 < Words.size() &&
             (Words[Next].find('=') != std::string::npos ||
              llvm::is_contained<StringRef>({"-i", "-n", "-u"}, Words[Next]) ||
              llvm::isDigit(Words[Next][0]) || Words[Next - 1] == "-u"))
        ++Next;
    if (Words[Next].starts_with("-"))
      break;
    Count = Next;
  }
  // A script that is given the compiler.
  bool IsScript = Count + 1 < Words.size() && !isKnownCompiler(Words[Count]) &&
                  !Words[Count + 1].starts_with("-") &&
                  isKnownCompiler(Words[Count + 1]);
  return Count + IsScript;
}

Role roleOf(const llvm::opt::Option &Option, StringRef Written) {
  auto IsIn = [&](std::initializer_list<driver::ID> Groups) {
    return llvm::any_of(
        Groups, [&](driver::ID Group) { return Option.matches(Group); });
  };
  if (Option.matches(driver::OPT_INPUT))
    return Role::Input;
  if (IsIn({driver::OPT_M_Group, driver::OPT__serialize_diags}) ||
      Written.starts_with("-Wp,-M") ||
      (Written.starts_with("-fdiagnostics-format=") &&
       Written.ends_with("-file")))
    return Role::Record;
  // Clang files some under linking, since they need a library.
  if (IsIn({driver::OPT_Link_Group}) &&
      (Written.starts_with("-f") || Written.ends_with("-coverage")))
    return Role::Meaning;
  // These say that no loop may become a call of the library.
  if (IsIn({driver::OPT_nostdlib, driver::OPT_nodefaultlibs,
            driver::OPT_nolibc}))
    return Role::Meaning;
  if (IsIn({driver::OPT_undef, driver::OPT_Wwrite_strings,
            driver::OPT_Wno_write_strings}))
    return Role::Meaning;
  if (IsIn({driver::OPT_Action_Group, driver::OPT_Link_Group, driver::OPT_o,
            driver::OPT_x, driver::OPT__DASH_DASH}) ||
      Option.hasFlag(driver::LinkerInput))
    return Role::Product;
  return IsIn({driver::OPT_Diag_Group, driver::OPT_DebugInfo_Group})
             ? Role::Other
             : Role::Meaning;
}

CompilerArgument describe(const llvm::opt::Arg &Parsed,
                          llvm::ArrayRef<const char *> Words) {
  // An empty word counts only as a value, as in `-I "$UNSET"`.
  while (Words.size() > 1 + Parsed.getNumValues() && !*Words.back())
    Words = Words.drop_back();
  if (Words.size() == 2 && !*Words.back() && *Parsed.getValue())
    Words = Words.drop_back();
  CompilerArgument Result{.What = roleOf(Parsed.getOption(), Words[0]),
                          .Words = {Words.begin(), Words.end()}};
  if (Result.What != Role::Input)
    Result.Name = Parsed.getOption().getPrefixedName().str();
  if (Parsed.getNumValues() > 0)
    Result.Value = Parsed.getValue(Parsed.getNumValues() - 1);
  return Result;
}

/// `-Wp,-MD,a.d,-DN` both asks for a record and changes the text, so it becomes
/// two flags.
std::vector<std::string> splitByRole(StringRef Flag) {
  if (!Flag.starts_with("-Wp,"))
    return {Flag.str()};
  std::vector<std::string> Parts = {"-Wp", "-Wp"};
  bool IsValue = false;
  for (StringRef Part : llvm::split(Flag.substr(strlen("-Wp,")), ',')) {
    (Parts[IsValue || Part.starts_with("-M")] += ',') += Part;
    IsValue = llvm::is_contained<StringRef>(
        {"-MD", "-MMD", "-MF", "-MT", "-MQ"}, Part);
  }
  std::erase(Parts, "-Wp");
  return Parts;
}

/// In a response file, tcc knows only double quotes, and escapes only for those
/// and for backslashes.
void tokenizeForTcc(StringRef Text, llvm::StringSaver &Saver,
                    llvm::SmallVectorImpl<const char *> &Words, bool) {
  while (!(Text = Text.ltrim()).empty()) {
    std::string Word;
    for (bool Quoted = false;
         !Text.empty() && (Quoted || !llvm::isSpace(Text[0]));
         Text = Text.drop_front()) {
      bool IsEscaped = Text.starts_with("\\\"") || Text.starts_with("\\\\");
      Text = Text.drop_front(IsEscaped);
      if (!IsEscaped && Text[0] == '"')
        Quoted = !Quoted;
      else
        Word += Text[0];
    }
    Words.push_back(Saver.save(Word).begin());
  }
}

/// As in `-conf arm.ini`, where Clang does not know the option.
bool isValueOf(const CompilerArgument &Word, const CompilerArgument &Option) {
  return Word.What == Role::Input && Option.Name == "<unknown>" &&
         Option.Words.size() == 1 && Word.Language.empty() &&
         !StringRef(Option.Words[0]).starts_with("-f") &&
         !StringRef(Option.Words[0]).starts_with("-m") &&
         !llvm::is_contained<StringRef>({".c", ".i", ".h", ".s", ".S", ".o",
                                         ".a", ".so", ".rel", ".lib", ".obj",
                                         ".cc", ".cpp"},
                                        path::extension(Word.Value));
}

} // namespace

llvm::Expected<CompilerCommand>
CompilerCommand::parse(llvm::ArrayRef<std::string> Words,
                       const std::string &Directory) {
  size_t Program = countWrappers(Words);
  if (Words.empty())
    return failure("the compile command is empty");
  auto Command = parseFlags(Words.drop_front(Program + 1), Directory,
                            familyByName(Words[Program]));
  if (Command) {
    Command->Wrappers = Words.take_front(Program);
    Command->Compiler = Words[Program];
  }
  return Command;
}

llvm::Expected<CompilerCommand>
CompilerCommand::parseFlags(llvm::ArrayRef<std::string> Flags,
                            const std::string &Directory,
                            CompilerFamily Family) {
  llvm::SmallVector<const char *> Words;
  for (const std::string &Flag : Flags)
    Words.push_back(Flag.c_str());
  llvm::BumpPtrAllocator Strings;
  llvm::cl::ExpansionContext Expansion(Strings,
                                       Family == CompilerFamily::Tcc
                                           ? tokenizeForTcc
                                           : llvm::cl::TokenizeGNUCommandLine);
  if (llvm::Error Failure =
          Expansion.setCurrentDir(Directory).expandResponseFiles(Words))
    return Failure;
  llvm::StringSaver Saver(Strings);
  llvm::SmallVector<const char *> ForClang;
  for (StringRef Word : std::exchange(Words, {})) {
    if (Word.starts_with("@"))
      return failure("cannot read the response file '" + Word.substr(1) + "'");
    for (const std::string &Part : splitByRole(Word)) {
      Words.push_back(Saver.save(Part).begin());
      // Clang's `-b` takes a value; tcc's does not.
      ForClang.push_back(Part == "-b" ? "-fbounds-check" : Words.back());
    }
  }

  unsigned MissingAt = 0, Missing = 0;
  llvm::opt::InputArgList List = clang::driver::getDriverOptTable().ParseArgs(
      ForClang, MissingAt, Missing, llvm::opt::Visibility(driver::ClangOption));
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
    if (!Command.Arguments.empty() &&
        isValueOf(Argument, Command.Arguments.back()))
      Command.Arguments.back().Words.push_back(Argument.Value);
    else
      Command.Arguments.push_back(std::move(Argument));
  }
  return Command;
}

bool CompilerArgument::failsOnWarnings() const {
  // To GCC that one also says that string literals are const.
  if (Words[0] == "-Werror=write-strings")
    return false;
  return Words[0].starts_with("-Werror") || Words[0] == "--Werror" ||
         Words[0] == "-pedantic-errors";
}

std::vector<std::string> CompilerCommand::wrappers() const {
  std::vector<std::string> Words = Wrappers;
  std::erase_if(Words, [](StringRef Word) {
    return Word.starts_with("DEPENDENCIES_OUTPUT=") ||
           Word.starts_with("SUNPRO_DEPENDENCIES=");
  });
  return Words;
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
parserFlags(const CompilerCommand &Command, CompilerFamily Family) {
  std::vector<std::string> Flags;
  for (const CompilerArgument &Argument : Command.Arguments) {
    const std::string &First = Argument.Words[0];
    if (lowering::effectOfFlag(First) == lowering::FlagEffect::Refused)
      return failure("'" + First +
                     "' changes the meaning of C in a way that Clang cannot "
                     "follow, so nothing can be proved under it");
    // CompCert's name a configuration and an optimization.
    bool OnlyLooksLikeClangs = Family == CompilerFamily::CompCert &&
                               (First == "-target" || First == "-Obranchless");
    if (Argument.What == Role::Meaning && !OnlyLooksLikeClangs)
      llvm::append_range(Flags, Argument.Words);
  }
  return Flags;
}

} // namespace loopcert
