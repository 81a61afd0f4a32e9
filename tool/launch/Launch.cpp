#include "tool/launch/Launch.h"

#include "tool/certificate/Certificate.h"
#include "tool/certificate/Embedded.h"
#include "tool/compiler/Preprocessed.h"
#include "tool/engine/Edits.h"
#include "tool/launch/BuildCache.h"
#include "tool/launch/Downstream.h"
#include "tool/launch/Outputs.h"
#include "tool/launch/RoundTrip.h"
#include "tool/launch/StandIn.h"
#include "tool/output/Diagnostics.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/LineMarkers.h"

#include "llvm/Support/FileSystem.h"

#include <list>

namespace loopcert {
namespace {

using llvm::StringRef;
using Role = CompilerArgument::Role;

constexpr int CannotRun = 127;

void warn(const llvm::Twine &Message) {
  llvm::errs() << ("loopcert: warning: " + Message + "\n").str();
}

void warnAsWritten(const std::string &Source, const llvm::Twine &Why) {
  warn("compiling '" + Source + "' as written: " + Why);
}

std::string certificateFor(const std::string &Output) {
  return Output + ".loopcert.json";
}

/// Ties \p Report to the files that its text was made from.
void recordSources(UnitReport &Report) {
  for (const std::string &Name :
       LineMarkers(Report.Files.front().Before).usersFiles()) {
    std::string Path = realPath(absolutePath(Name, Report.Job.Directory));
    if (llvm::sys::fs::is_regular_file(Path))
      if (auto Text = llvm::expectedToOptional(readFile(Path)))
        Report.Dependencies[Path] = {sha256Of(*Text)};
  }
}

/// It was not cut short by a failure, which might not happen again, and it drew
/// no warning.
bool wentSmoothly(const UnitReport &Report) {
  const std::vector<LoopReport> &Loops = Report.Files.front().Loops;
  return Loops.empty() ||
         (Report.HandsOff.empty() &&
          llvm::none_of(Loops, [](const LoopReport &Loop) {
            return llvm::is_contained(Loop.Checks,
                                      CheckRecord{CompilerCheck, "failed"});
          }));
}

class Launcher {
public:
  Launcher(const Options &Given, CompilerCommand Command);

  /// Otherwise the command should be run as it is.
  bool hasWork() const { return !Sources.empty() && producesCode(Command); }
  /// The compiler's status.
  llvm::Expected<int> run();

private:
  struct Source {
    /// In Command.Arguments.
    size_t Index;
    SourceKind Kind;
    std::string Name, Output;
    std::optional<UnitReport> Report;
    /// Unset if the compiler gets the original.
    std::optional<StandIn> Copy;
  };

  llvm::Expected<Task> makeTask(const Source &From, Project &Owner) const;
  llvm::Error rewrite(Source &Next, Project &Owner);
  std::optional<CachedBuild> findInCache(Project &Owner) const;
  llvm::Expected<int> optimize();
  std::vector<std::string>
  wordsFor(const std::vector<CompilerArgument> &Arguments) const;
  std::vector<std::vector<std::string>> rewrittenCommands() const;
  llvm::Expected<int> compileRewritten();
  void attachCertificate(const std::string &Output, llvm::StringRef Json) const;
  void writeCertificates() const;

  const Options &Given;
  CompilerCommand Command;
  std::list<Source> Sources;
  std::vector<std::string> AddedFlags;
  /// Only a command with one source has it.
  std::optional<CachedBuild> Cached;
};

Launcher::Launcher(const Options &Given, CompilerCommand Parsed)
    : Given(Given), Command(std::move(Parsed)) {
  for (auto [Index, Argument] : llvm::enumerate(Command.Arguments))
    if (SourceKind Kind = kindOf(Command, Argument); Kind != SourceKind::None) {
      Source &Next = Sources.emplace_back();
      Next.Index = Index;
      Next.Kind = Kind;
      Next.Name = Argument.Value;
      Next.Output = outputFor(Command, Argument.Value);
    }
}

llvm::Expected<Task> Launcher::makeTask(const Source &From,
                                        Project &Owner) const {
  llvm::Expected<Task> Work = Owner.taskForLaunch(From.Name, Command);
  if (!Work || !Work->Real)
    return Work;
  const Compiler &Real = *Work->Real;
  llvm::Expected<std::string> Text = Cached ? Cached->preprocessed()
                                     : From.Kind == SourceKind::C
                                         ? Real.preprocess(From.Name, nullptr)
                                         : readFile(From.Name);
  if (!Text)
    return failure("it cannot be preprocessed: " +
                   llvm::toString(Text.takeError()));
  if (llvm::Error Failure =
          preprocessedJob(Work->Job, Real, *Text).moveInto(Work->Job))
    return Failure;
  Work->Settings.Goal =
      Given.Sources.Overrides.Goal.value_or(profileFor(Command, Real.family()));
  if (!Given.Sources.Overrides.Goal)
    Work->CompilerModel = compilerModelFor(Command, Real.family());
  Work->Settings.SingleConfig = true;
  Work->Settings.FormatStyle = std::nullopt;
  return Work;
}

llvm::Error Launcher::rewrite(Source &Next, Project &Owner) {
  llvm::Expected<Task> Work = makeTask(Next, Owner);
  if (!Work)
    return Work.takeError();
  RunOptions Run = Given.Run;
  Run.KeepLines = true;
  TaskOutcome Result = std::move(runTasks(&*Work, Run).front());
  if (!Result.Report && !Result.Errors.empty())
    return failure("Clang rejects it: " + Result.Errors.front().Message);
  if (!Result.Report) {
    StringRef Why = StringRef(Result.Failure).trim();
    Why.consume_front(StringRef(errorLine("")).drop_back());
    return failure(Why);
  }

  UnitReport &Report = Next.Report.emplace(std::move(*Result.Report));
  Report.Dependencies.clear();
  if (Next.Kind == SourceKind::C)
    recordSources(Report);
  const FileReport &File = Report.Files.front();
  if (Given.Explain)
    explainPreprocessed(llvm::errs(), File);
  if (!Report.HandsOff.empty() && !File.Loops.empty())
    warnAsWritten(Next.Name, Report.HandsOff);
  const std::optional<Compiler> &Real = Work->Real;
  if (File.Rewrites.empty() || !Real)
    return llvm::Error::success();
  if (llvm::Error Failure =
          checkRoundTrip(*Real, Command.Arguments[Next.Index], Work->Job))
    return Failure;
  AddedFlags = Real->flagsForPreprocessed();
  return Next.Copy.emplace().write(*Real, Next.Name, Next.Output, File.After);
}

std::vector<std::string>
Launcher::wordsFor(const std::vector<CompilerArgument> &Arguments) const {
  std::vector<std::string> Words = Command.wrappers();
  Words.push_back(Command.Compiler);
  // The other inputs need their predefined macros and forced includes.
  bool AllAreCopies = llvm::all_of(Arguments, [](const CompilerArgument &Next) {
    return Next.What != Role::Input || Next.Words.back() != Next.Value ||
           Next.Value.ends_with(".o") || Next.Value.ends_with(".a");
  });
  for (const CompilerArgument &Argument : Arguments)
    if (Argument.What != Role::Record && !Argument.failsOnWarnings() &&
        !(AllAreCopies && Argument.Name == "-include"))
      llvm::append_range(Words, Argument.Words);
  for (const std::string &Flag : AddedFlags)
    if (AllAreCopies || Flag != "-undef")
      Words.push_back(Flag);
  return Words;
}

std::vector<std::vector<std::string>> Launcher::rewrittenCommands() const {
  std::vector<std::vector<std::string>> Commands;
  std::vector<CompilerArgument> Arguments = Command.Arguments;
  for (const Source &S : Sources) {
    if (!S.Copy)
      continue;
    CompilerArgument &Input = Arguments[S.Index];
    Input.Words = {S.Copy->path()};
    if (Input.Language == "c" && S.Copy->path().ends_with(".i"))
      Input.Words = {"-xcpp-output", S.Copy->path(), "-xc"};
    if (S.Copy->hasSourcesName() || Command.last({"-o"}) ||
        !Command.last({"-c"}))
      continue;
    // Its object must be named, and a command can name only one.
    std::vector<CompilerArgument> Alone;
    for (const CompilerArgument &Other : Arguments)
      if (Other.What != Role::Input || &Other == &Input)
        Alone.push_back(Other);
    Alone.push_back({.Words = {"-o", S.Output}});
    Commands.push_back(wordsFor(Alone));
  }
  if (Commands.empty())
    Commands.push_back(wordsFor(Arguments));
  return Commands;
}

static llvm::Expected<Finished>
runUntilFailure(const std::vector<std::vector<std::string>> &Commands) {
  for (const std::vector<std::string> &Next : Commands)
    if (llvm::Expected<Finished> Run = runProgram(Next, Capture::Apart);
        !Run || Run->Status != 0)
      return Run;
  return Finished{};
}

llvm::Expected<int> Launcher::compileRewritten() {
  llvm::Expected<Finished> Run = runUntilFailure(rewrittenCommands());
  if (!Run || Run->Status == 0)
    return Run ? llvm::Expected<int>(0) : Run.takeError();
  llvm::errs() << Run->Output << Run->Errors;
  for (Source &S : Sources)
    if (S.Copy) {
      warnAsWritten(S.Name, "the compiler accepts the original, but fails as "
                            "above on the rewritten text");
      S.Report.reset();
    }
  Run = runProgram(Given.Operands, Capture::Apart);
  if (!Run)
    return Run.takeError();
  if (Run->Status != 0)
    llvm::errs() << Run->Errors;
  return Run->Status;
}

void Launcher::attachCertificate(const std::string &Output,
                                 StringRef Json) const {
  bool IsForWorker = llvm::any_of(Sources, [&](const Source &S) {
    return S.Kind == SourceKind::Preprocessed &&
           absolutePath(S.Output) == Output;
  });
  bool Embeds = (Given.EmbedCertificate || IsForWorker) && isElfObject(Output);
  if (Embeds)
    if (llvm::Error Failure = embedCertificate(Output, Json))
      return warn(llvm::toString(std::move(Failure)));
  if (!Embeds || !Given.EmbedCertificate)
    if (llvm::Error Failure = writeFile(certificateFor(Output), Json))
      warn(llvm::toString(std::move(Failure)));
}

void Launcher::writeCertificates() const {
  std::map<std::string, std::vector<UnitReport>> ByOutput;
  for (const Source &S : Sources)
    if (S.Report)
      ByOutput[absolutePath(S.Output)].push_back(*S.Report);
  for (const auto &[Output, Reports] : ByOutput) {
    std::string Json = writeCertificate(Reports, certificateFor(Output));
    if (Cached && wentSmoothly(Reports.front()))
      Cached->store(Json, Sources.front().Copy.has_value());
    attachCertificate(Output, Json);
  }
}

std::optional<CachedBuild> Launcher::findInCache(Project &Owner) const {
  const Source &Only = Sources.front();
  if (Given.Explain || Only.Kind != SourceKind::C)
    return std::nullopt;
  auto Settings = llvm::expectedToOptional(Owner.settingsFor(Only.Name));
  if (!Settings)
    return std::nullopt;
  return CachedBuild::find(Command, Only.Name, Only.Output, Given, *Settings);
}

/// Replaces the outputs of the original command.
llvm::Expected<int> Launcher::optimize() {
  llvm::Expected<Project> Owner = Project::open(Given.Sources);
  if (!Owner) {
    warnAsWritten(Sources.front().Name, llvm::toString(Owner.takeError()));
    return 0;
  }
  Cached = findInCache(*Owner);
  if (auto Json = Cached ? Cached->restore() : std::nullopt) {
    attachCertificate(absolutePath(Sources.front().Output), *Json);
    return 0;
  }
  for (Source &Next : Sources)
    if (llvm::Error Failure = rewrite(Next, *Owner)) {
      warnAsWritten(Next.Name, llvm::toString(std::move(Failure)));
      Next.Report.reset();
      Next.Copy.reset();
    }
  if (llvm::any_of(Sources, [](const Source &S) { return S.Copy.has_value(); }))
    if (llvm::Expected<int> Status = compileRewritten();
        !Status || *Status != 0)
      return Status;
  writeCertificates();
  return 0;
}

llvm::Expected<int> Launcher::run() {
  for (const Source &S : Sources)
    remove(certificateFor(S.Output).c_str());
  // All that the user sees comes from this run: messages and dependencies.
  llvm::Expected<Finished> Original = runProgram(Given.Operands, Capture::None);
  if (!Original || Original->Status != 0)
    return Original ? llvm::Expected<int>(Original->Status)
                    : Original.takeError();
  return optimize();
}

} // namespace

int runLaunch(const Options &Given) {
  if (Given.Operands.empty()) {
    reportError(failure("no compiler; see 'loopcert launch --help'"));
    return 1;
  }
  auto Command = CompilerCommand::parse(Given.Operands, currentDirectory());
  if (!Command) {
    warn("passing the command on as it is: " +
         llvm::toString(Command.takeError()));
  } else if (Launcher Work(Given, *Command); Work.hasWork()) {
    llvm::Expected<int> Status = Work.run();
    if (Status)
      return *Status;
    reportError(Status.takeError());
    return CannotRun;
  }
  // It would describe an earlier output.
  if (Command && Command->last({"-o"}) &&
      !Command->last({"-fsyntax-only", "-###"}))
    remove(certificateFor(Command->last({"-o"})->Value).c_str());
  reportError(becomeProgram(Given.Operands));
  return CannotRun;
}

} // namespace loopcert
