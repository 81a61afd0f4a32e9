#include "tool/cli/Options.h"

#include "tool/support/Errors.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Threading.h"

namespace loopcert {
namespace {

using llvm::StringRef;
using Setter = std::function<llvm::Error(Options &, StringRef)>;

enum Scope : unsigned {
  Main = 1U << static_cast<unsigned>(CommandKind::Optimize),
  Launch = 1U << static_cast<unsigned>(CommandKind::Launch),
  Lsp = 1U << static_cast<unsigned>(CommandKind::Lsp),
  All = Main | Launch | Lsp,
};

struct OptionSpec {
  StringRef Name;
  /// What the help calls its value. Empty for a switch.
  StringRef Value;
  unsigned Scopes;
  StringRef Help;
  Setter Set;

  bool appliesTo(CommandKind For) const {
    return Scopes >> static_cast<unsigned>(For) & 1;
  }
  std::string spelling() const {
    return (Name.size() == 1 ? "-" : "--") + Name.str();
  }
};

/// \p Slot gives the member of Options to set.
template <typename Getter> Setter flag(Getter Slot) {
  return [Slot](Options &O, StringRef Value) {
    return parseBoolean(Value).moveInto(std::invoke(Slot, O));
  };
}

template <typename Getter> Setter text(Getter Slot) {
  return [Slot](Options &O, StringRef Value) -> llvm::Error {
    if (Value.empty())
      return failure("the value is empty");
    std::invoke(Slot, O) = Value.str();
    return llvm::Error::success();
  };
}

Setter setting(StringRef Key) {
  return [Key](Options &O, StringRef Value) {
    return O.Sources.Overrides.set(Key, Value);
  };
}

unsigned coreCount() {
  return llvm::hardware_concurrency().compute_thread_count();
}

llvm::Error setJobs(Options &O, StringRef Value) {
  if (!llvm::to_integer(Value, O.Run.Jobs, 10))
    return failure("'" + Value + "' is not a number of jobs");
  if (O.Run.Jobs == 0)
    O.Run.Jobs = coreCount();
  return llvm::Error::success();
}

llvm::Error setCacheSize(Options &O, StringRef Value) {
  StringRef Rest = Value;
  uint32_t Count = 0;
  size_t Unit = StringRef::npos;
  if (!Rest.consumeInteger(10, Count) && Rest.size() <= 1)
    Unit = StringRef(" KMG").find(Rest.upper());
  if (Unit == StringRef::npos)
    return failure("'" + Value + "' is not a size such as 500K, 256M or 2G");
  O.Run.Cache.MaxBytes = uint64_t(Count) << (10 * Unit);
  return llvm::Error::success();
}

llvm::Error setLineFilter(Options &O, StringRef Value) {
  return LineFilter::parse(Value).moveInto(O.Run.Lines);
}

llvm::Error trustCompilers(Options &O, StringRef Globs) {
  for (StringRef Glob : llvm::split(Globs, ','))
    O.Sources.TrustedCompilers.push_back(Glob.str());
  return llvm::Error::success();
}

std::vector<OptionSpec> optionTable() {
  return {
      {"fix", "", Main, "Edit the files in place", flag(&Options::Fix)},
      {"diff", "", Main, "Print a unified diff", flag(&Options::Diff)},
      {"output-dir", "DIR", Main, "Write rewritten copies there",
       text(&Options::OutputDir)},
      {"certificate", "FILE", Main, "Write the certificate",
       text(&Options::Certificate)},
      {"export-fixes", "FILE", Main, "Write YAML for clang-apply-replacements",
       text(&Options::ExportFixes)},
      {"explain", "", Main | Launch, "Say why each loop was left alone",
       flag(&Options::Explain)},
      {"embed-certificate", "", Launch,
       "Put the certificate inside the object file",
       flag(&Options::EmbedCertificate)},
      {"cache-dir", "DIR", Launch,
       "Keep proofs there, not in ~/.cache/loopcert",
       text([](Options &O) -> auto & { return O.Run.Cache.Folder; })},
      {"cache-size", "SIZE", Launch,
       "Its limit: 256M by default, 0 for no cache", setCacheSize},
      {"profile", "NAME", All,
       "portable, size, O0, O1, O2, O3, compcert or eager", setting("Profile")},
      {"single-config", "", Main | Lsp,
       "The output need hold only for these flags", setting("SingleConfig")},
      {"checks", "GLOBS", All, "Add to the checks, as in '-*,loop-unroll'",
       setting("Checks")},
      {"list-checks", "", Main, "List the enabled checks",
       flag(&Options::ListChecks)},
      {"allow-no-checks", "", Main, "Succeed if no check is enabled",
       flag(&Options::AllowNoChecks)},
      {"warnings-as-errors", "GLOBS", Main | Lsp,
       "Fail if one of these checks has a rewrite",
       setting("WarningsAsErrors")},
      {"header-filter", "REGEX", Main, "Also rewrite the headers that match",
       setting("HeaderFilterRegex")},
      {"exclude-header-filter", "REGEX", Main, "But not those that match this",
       setting("ExcludeHeaderFilterRegex")},
      {"line-filter", "JSON", Main,
       R"(Only these loops: [{"name":"a.c","lines":[[1,9]]}])", setLineFilter},
      {"format-style", "STYLE", Main | Lsp,
       "Format the edits: none, file, llvm, {...}, ...",
       setting("FormatStyle")},
      {"p", "DIR", Main | Lsp, "Where compile_commands.json is",
       text([](Options &O) -> auto & { return O.Sources.BuildPath; })},
      {"extra-arg", "ARG", All, "Append a compiler flag", setting("ExtraArgs")},
      {"extra-arg-before", "ARG", All, "Prepend a compiler flag",
       setting("ExtraArgsBefore")},
      {"query-driver", "GLOBS", Main | Lsp,
       "Further compilers of the database that may be run", trustCompilers},
      {"config-file", "FILE", All, "Read this in place of .loopcert",
       text([](Options &O) -> auto & { return O.Sources.ConfigFile; })},
      {"config", "YAML", All, "Use this text in place of .loopcert",
       text([](Options &O) -> auto & { return O.Sources.ConfigText; })},
      {"dump-config", "", Main, "Print the settings in force",
       flag(&Options::DumpConfig)},
      {"j", "N", Main, "Files in parallel; by default, one for each core",
       setJobs},
      {"solver", "PROGRAM", All, "cvc5 (the default) or z3, by name or path",
       text([](Options &O) -> auto & { return O.Run.Solver; })},
      {"dump-cminor", "", Main, "Print each function at each stage",
       flag([](Options &O) -> auto & { return O.Run.DumpCminor; })},
      {"quiet", "", Main, "No progress, remarks or summary",
       flag(&Options::Quiet)},
      {"use-color", "", Main, "Use colors; by default, on a terminal",
       flag(&Options::UseColor)},
      {"stdio", "", Lsp, "Accepted for editors that pass it",
       [](Options &, StringRef) { return llvm::Error::success(); }},
      {"version", "", All, "Print the version", flag(&Options::Version)},
      {"help", "", All, "Print this text", flag(&Options::Help)},
  };
}

class OptionParser {
public:
  OptionParser(CommandKind For, llvm::ArrayRef<std::string> Arguments)
      : For(For), Rest(Arguments) {
    std::erase_if(Table,
                  [&](const OptionSpec &S) { return !S.appliesTo(For); });
    Result.Run.Jobs = coreCount();
  }

  llvm::Expected<Options> parse() {
    while (!Rest.empty()) {
      StringRef Word = Rest.front();
      bool IsOption = Word.size() > 1 && Word[0] == '-';
      if (Word == "--" || (For == CommandKind::Launch && !IsOption)) {
        Rest = Rest.drop_front(Word == "--");
        (For == CommandKind::Launch ? Result.Operands
                                    : Result.Sources.Flags.emplace()) = Rest;
        break;
      }
      Rest = Rest.drop_front();
      if (!IsOption)
        Result.Operands.push_back(Word.str());
      else if (llvm::Error Failure = parseOption(Word))
        return Failure;
    }
    return std::move(Result);
  }

private:
  /// Rewrites the short forms `-h`, `-j` and `-j4`.
  std::string spelledOut(StringRef Word) const {
    auto IsNumber = [](StringRef Text) {
      return !Text.empty() && llvm::all_of(Text, llvm::isDigit);
    };
    if (Word == "-h")
      return "--help";
    if (Word == "-j" &&
        (Rest.empty() || !IsNumber(StringRef(Rest[0]).ltrim('-'))))
      return "-j=0";
    if (Word.starts_with("-j") && IsNumber(Word.substr(2)))
      return "-j=" + Word.substr(2).str();
    return Word.str();
  }

  llvm::Error unknownOption(StringRef Word) const {
    if (For == CommandKind::Optimize && Word.size() > 1 &&
        (StringRef("DIOUW").contains(Word[1]) || Word.starts_with("-std")))
      return failure("unknown option '" + Word +
                     "'; compiler flags go after '--'");
    std::vector<std::string> Known;
    Known.reserve(Table.size());
    for (const OptionSpec &Spec : Table)
      Known.push_back(Spec.spelling());
    return unknownName("option", Word.split('=').first, Known);
  }

  llvm::Error parseOption(StringRef Written) {
    std::string Word = spelledOut(Written);
    StringRef Body = StringRef(Word).drop_front(Word[1] == '-' ? 2 : 1);
    StringRef Name = Body.split('=').first, Value = Body.split('=').second;
    auto Spec = llvm::find_if(
        Table, [&](const OptionSpec &S) { return S.Name == Name; });
    if (Spec == Table.end())
      return unknownOption(Written);
    if (!Body.contains('=') && Spec->Value.empty()) {
      Value = "true";
    } else if (!Body.contains('=')) {
      if (Rest.empty())
        return failure(Spec->spelling() + " needs a value");
      Value = Rest.front();
      Rest = Rest.drop_front();
    }
    if (llvm::Error Failure = Spec->Set(Result, Value))
      return failure(Spec->spelling() + ": " +
                     llvm::toString(std::move(Failure)));
    return llvm::Error::success();
  }

  CommandKind For;
  llvm::ArrayRef<std::string> Rest;
  std::vector<OptionSpec> Table = optionTable();
  Options Result;
};

StringRef usageOf(CommandKind For) {
  if (For == CommandKind::Launch)
    return R"(Rewrites the C files of a compile command, and compiles the result. The profile
follows the compiler and its flags, unless one is given.

Usage:
  loopcert launch [options] COMPILER ARGS...
)";
  if (For == CommandKind::Lsp)
    return R"(A language server, on standard input and output.

Usage:
  loopcert lsp [options] [-- COMPILER-FLAGS]
)";
  return R"(Rewrites the loops of C files into faster C, and proves each rewrite.

Usage:
  loopcert [options] FILE... [-- COMPILER-FLAGS]    Report, or rewrite
  loopcert [options] -p DIR                         The same, for a whole project
  loopcert verify CERTIFICATE                       Prove a certificate again
  loopcert compare OLD.c NEW.c [-- COMPILER-FLAGS]  Prove your own rewrite
  loopcert launch [options] COMPILER ARGS...        Rewrite, then compile
  loopcert report CERTIFICATE                       Print an HTML page
  loopcert lsp                                      Serve an editor
)";
}

} // namespace

llvm::Expected<Options> parseOptions(CommandKind For,
                                     llvm::ArrayRef<std::string> Arguments) {
  return OptionParser(For, Arguments).parse();
}

std::string helpText(CommandKind For) {
  constexpr size_t HelpColumn = 30;
  std::string Text = usageOf(For).str() + "\nOptions:\n";
  for (const OptionSpec &Spec : optionTable()) {
    if (!Spec.appliesTo(For))
      continue;
    std::string Form = "  " + Spec.spelling();
    if (!Spec.Value.empty())
      Form += (Spec.Name.size() == 1 ? " " : "=") + Spec.Value.str();
    Form.resize(std::max(HelpColumn, Form.size() + 2), ' ');
    Text += Form + Spec.Help.str() + "\n";
  }
  return Text;
}

} // namespace loopcert
