#include "tool/launch/Launch.h"

#include "tool/certificate/Certificate.h"
#include "tool/driver/Workers.h"
#include "tool/launch/Downstream.h"
#include "tool/launch/StandIn.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/Subprocess.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

#include <list>

namespace loopcert {
namespace {

namespace fs = llvm::sys::fs;
namespace path = llvm::sys::path;
using llvm::StringRef;

constexpr int CannotRun = 127;

void warn(const llvm::Twine &Message) {
  llvm::errs() << ("loopcert: warning: " + Message + "\n").str();
}

void warnAsWritten(const std::string &Source, llvm::Error Why) {
  warn("compiling '" + Source +
       "' as written: " + llvm::toString(std::move(Why)));
}

std::string withExtension(StringRef Path, StringRef Extension) {
  llvm::SmallString<128> Result(Path);
  path::replace_extension(Result, Extension);
  return Result.str().str();
}

bool producesCode(const CompilerCommand &Command) {
  const CompilerArgument *Output = Command.last({"-o"});
  if (Output &&
      (Output->Value == "-" || Output->Value.starts_with("/dev/std") ||
       (fs::exists(Output->Value) && !fs::is_regular_file(Output->Value))))
    return false;
  return llvm::none_of(Command.Arguments, [](const CompilerArgument &Argument) {
    return llvm::is_contained<StringRef>(
        {"-E", "-M", "-MM", "-fsyntax-only", "-###", "-run", "-interp"},
        Argument.Words[0]);
  });
}

bool isCSource(const CompilerCommand &Command, const CompilerArgument &Input) {
  return Input.What == CompilerArgument::Role::Input &&
         (Input.Language == "c" ||
          (Input.Language.empty() && Input.Value.ends_with(".c"))) &&
         Command.readsAsC(Input.Value, Input.Language) &&
         fs::is_regular_file(Input.Value);
}

std::string outputFor(const CompilerCommand &Command, StringRef Source) {
  if (const CompilerArgument *Output = Command.last({"-o"}))
    return Output->Value;
  if (!Command.last({"-c", "-S"}))
    return "a.out";
  return withExtension(path::filename(Source),
                       Command.last({"-S"}) ? "s" : "o");
}

std::string certificateFor(const std::string &Output) {
  return Output + ".loopcert.json";
}

/// Whether the source may look for a header in its own folder.
bool hasOwnHeaders(const UnitReport &Report) {
  const FileReport &Main = Report.Files.front();
  auto QuotesHeader = [](StringRef Line) {
    return Line.split("include").second.contains('"');
  };
  return llvm::any_of(llvm::split(Main.Before, '\n'), QuotesHeader) ||
         llvm::any_of(Report.Dependencies, [&](const auto &Read) {
           return !Read.second.System && Read.first != Main.Path;
         });
}

/// Searching the original's folder by a flag is not quite the same as starting
/// there: the flag also holds for the includes of other folders' headers.
bool readsSameHeaders(const UnitReport &Report, const std::string &Path,
                      const std::vector<std::string> &IncludeFlags) {
  CompileJob Job = Report.Job;
  Job.File = absolutePath(Path);
  Job.Flags.insert(Job.Flags.begin(), IncludeFlags.begin(), IncludeFlags.end());
  auto Compare = [&](size_t) -> std::string {
    auto Parsed = llvm::expectedToOptional(lowerFile(
        Job, {.SingleConfig = true,
              .WantsFunction = [](const std::string &) { return false; }}));
    if (!Parsed)
      return "";
    auto Old = Report.Dependencies, New = (*Parsed)->Dependencies;
    Old.erase(Report.Files.front().Path);
    New.erase(realPath(Job.File));
    return llvm::equal(llvm::make_first_range(Old), llvm::make_first_range(New))
               ? "same"
               : "";
  };
  return !runInWorkers(1, 1, Compare).front().Bytes.empty();
}

class Launcher {
public:
  Launcher(const Options &Given, CompilerCommand Command)
      : Given(Given), Command(std::move(Command)) {}

  /// The compiler's status; nothing if the command should be run as given.
  std::optional<int> run();

private:
  struct Source {
    Source(size_t Index, std::string Name, std::string Output)
        : Index(Index), Name(std::move(Name)), Output(std::move(Output)) {}
    /// In Command.Arguments.
    size_t Index;
    std::string Name, Output;
    std::optional<UnitReport> Report;
    /// Unset if the compiler gets the original.
    std::optional<StandIn> Copy;
  };

  llvm::Expected<UnitReport> optimizeSource(const std::string &Name) const;
  llvm::Error prepare(Source &Next, size_t Number);
  bool findsSameHeaders() const;
  std::vector<std::string> rewrittenCommand() const;
  std::set<std::string> dependencyFiles(const Source &From) const;
  llvm::Error restoreDependencies(const Source &From) const;
  llvm::Error writeCertificates() const;
  llvm::Expected<int> compile() const;

  const Options &Given;
  CompilerCommand Command;
  std::list<Source> Sources;
  std::vector<std::string> IncludeFlags;
};

llvm::Expected<UnitReport>
Launcher::optimizeSource(const std::string &Name) const {
  ProjectOptions Settings = Given.Sources;
  // It is about to be run in any case.
  Settings.TrustedCompilers = {"*"};
  llvm::Expected<Project> Owner = Project::open(Settings);
  if (!Owner)
    return Owner.takeError();
  llvm::Expected<Task> Work =
      Owner->makeTask(Name, Command, currentDirectory());
  if (!Work)
    return Work.takeError();
  Work->Settings.Goal = Settings.Overrides.Goal.value_or(profileFor(Command));
  Work->Settings.SingleConfig = true;
  Work->Settings.HeaderFilterRegex = Work->Settings.FormatStyle = std::nullopt;
  RunOptions Run = Given.Run;
  Run.KeepLines = true;

  TaskOutcome Result = std::move(runTasks(&*Work, Run).front());
  if (Result.Report)
    return std::move(*Result.Report);
  if (!Result.Errors.empty())
    return failure("Clang rejects it: " + Result.Errors.front().Message);
  StringRef Why = StringRef(Result.Failure).trim();
  Why.consume_front(StringRef(errorLine("")).drop_back());
  return failure(Why);
}

llvm::Error Launcher::prepare(Source &Next, size_t Number) {
  if (llvm::Error Failure = optimizeSource(Next.Name).moveInto(Next.Report))
    return Failure;
  const FileReport &File = Next.Report->Files.front();
  if (File.Rewrites.empty())
    return llvm::Error::success();
  StandIn &Copy = Next.Copy.emplace(Command, Next.Name, Next.Output, Number);
  if (llvm::Error Failure = Copy.write(File.After))
    return Failure;
  if (hasOwnHeaders(*Next.Report))
    llvm::append_range(IncludeFlags, Copy.includeFlags());
  return llvm::Error::success();
}

/// IncludeFlags hold for every source of the command, so each is checked.
bool Launcher::findsSameHeaders() const {
  return IncludeFlags.empty() || llvm::all_of(Sources, [&](const Source &S) {
           return S.Report &&
                  readsSameHeaders(*S.Report, S.Copy ? S.Copy->path() : S.Name,
                                   IncludeFlags);
         });
}

std::vector<std::string> Launcher::rewrittenCommand() const {
  std::vector<CompilerArgument> Arguments = Command.Arguments;
  for (const Source &S : Sources)
    if (S.Copy) {
      Arguments[S.Index].Words = {S.Copy->path()};
      Arguments.push_back({.Words = S.Copy->namingFlags()});
    }
  std::vector<std::string> Words = Command.Wrappers;
  Words.push_back(Command.Compiler);
  // Its messages go through a pipe, where it would turn colors off.
  if (llvm::errs().has_colors() && isGnuCompatible(familyOf(Command.Compiler)))
    Words.emplace_back("-fdiagnostics-color=always");
  llvm::append_range(Words, IncludeFlags);
  for (const CompilerArgument &Argument : Arguments)
    llvm::append_range(Words, Argument.Words);
  return Words;
}

/// Where the compiler may have listed the files that \p From needs.
std::set<std::string> Launcher::dependencyFiles(const Source &From) const {
  if (const CompilerArgument *Named = Command.last({"-MF"}))
    return {Named->Value};
  if (!Command.last({"-MD", "-MMD"}))
    return {};
  std::string Own = withExtension(path::filename(From.Name), "d");
  return {withExtension(From.Output, "d"), Own, "a-" + Own,
          From.Output + "-" + Own};
}

llvm::Error Launcher::restoreDependencies(const Source &From) const {
  for (const std::string &Path : dependencyFiles(From)) {
    if (!fs::is_regular_file(Path))
      continue;
    llvm::Expected<std::string> Text = readFile(Path);
    if (!Text)
      return Text.takeError();
    if (llvm::Error Failure =
            replaceFile(Path, *Text, From.Copy->restoreDependencies(*Text)))
      return Failure;
  }
  return llvm::Error::success();
}

llvm::Error Launcher::writeCertificates() const {
  std::map<std::string, std::vector<UnitReport>> ByPath;
  for (const Source &S : Sources)
    if (S.Report)
      ByPath[absolutePath(certificateFor(S.Output))].push_back(*S.Report);
  for (const auto &[Path, Reports] : ByPath)
    if (llvm::Error Failure = writeFile(Path, writeCertificate(Reports, Path)))
      return Failure;
  return llvm::Error::success();
}

/// Fails if the rewritten text cannot stand in for the original.
llvm::Expected<int> Launcher::compile() const {
  if (!findsSameHeaders())
    return failure("a copy would not find the same headers");
  llvm::Expected<Finished> Result =
      runProgram(rewrittenCommand(), Capture::Errors);
  if (!Result)
    return Result.takeError();
  for (const Source &S : Sources) {
    if (!S.Copy)
      continue;
    if (llvm::Error Failure = restoreDependencies(S))
      return Failure;
    if (Result->Status != 0)
      return failure("the compiler failed on the rewritten text");
    Result->Output = S.Copy->restoreMessages(Result->Output);
  }
  llvm::errs() << Result->Output;
  if (Result->Status == 0)
    if (llvm::Error Failure = writeCertificates())
      warn(llvm::toString(std::move(Failure)));
  return Result->Status;
}

std::optional<int> Launcher::run() {
  for (auto [Index, Argument] : llvm::enumerate(Command.Arguments))
    if (isCSource(Command, Argument))
      Sources.emplace_back(Index, Argument.Value,
                           outputFor(Command, Argument.Value));
  if (Sources.empty() || !producesCode(Command))
    return std::nullopt;

  for (auto [Number, S] : llvm::enumerate(Sources)) {
    remove(certificateFor(S.Output).c_str());
    if (llvm::Error Failure = prepare(S, Number)) {
      warnAsWritten(S.Name, std::move(Failure));
      S.Report.reset();
      S.Copy.reset();
    }
  }
  llvm::Expected<int> Status = compile();
  if (Status)
    return *Status;
  warnAsWritten(Sources.front().Name, Status.takeError());
  return std::nullopt;
}

} // namespace

int runLaunch(const Options &Given) {
  if (Given.Operands.empty()) {
    reportError(failure("no compiler; see 'loopcert launch --help'"));
    return 1;
  }
  auto Command = CompilerCommand::parse(Given.Operands, currentDirectory());
  if (!Command)
    warn("passing the command on as it is: " +
         llvm::toString(Command.takeError()));
  else if (std::optional<int> Status = Launcher(Given, *Command).run())
    return *Status;
  reportError(becomeProgram(Given.Operands));
  return CannotRun;
}

} // namespace loopcert
