#include "tool/driver/Task.h"

#include "tool/config/NoLint.h"
#include "tool/driver/Format.h"
#include "tool/driver/Workers.h"
#include "tool/launch/Downstream.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Regex.h"

namespace loopcert {
namespace {

using llvm::StringRef;

// A worker's answer starts with one of these. A failure goes on with fields,
// each ended by a zero byte: its text, then five for each compile error.
constexpr char ReportTag = 'R', FailureTag = 'F';
constexpr size_t FieldsPerError = 5;

/// Answers the engine's questions from the user's settings.
class Permissions {
public:
  Permissions(const Task &Work, const LineFilter &Lines)
      : Work(Work), Lines(Lines) {}

  bool wantsHeader(const std::string &Path) const {
    auto Matches = [&](const std::optional<std::string> &Pattern) {
      return Pattern && !Pattern->empty() && llvm::Regex(*Pattern).match(Path);
    };
    return Work.ExtraHeaders.contains(Path) ||
           (Matches(Work.Settings.HeaderFilterRegex) &&
            !Matches(Work.Settings.ExcludeHeaderFilterRegex));
  }

  std::string forbids(const LoopPlace &Loop, StringRef Check) {
    const std::string &Path = Loop.File.Path;
    const NoLintComments &InFile =
        Comments.try_emplace(Path, Loop.File.Text).first->second;
    if (StringRef Marker = InFile.markerFor(Loop.Line, Check); !Marker.empty())
      return "it is marked " + Marker.str();
    if (!Lines.admits(Path, Loop.Line))
      return "it is outside the line filter";
    for (const Ban &B : Work.Bans)
      if (B.First <= Loop.Line && Loop.Line <= B.Last && B.Path == Path)
        return B.Reason;
    return "";
  }

private:
  const Task &Work;
  const LineFilter &Lines;
  std::map<std::string, NoLintComments> Comments;
};

bool dependsOnCompiler(const UnitReport &Report, CompilerFamily Family) {
  return llvm::any_of(Report.Dependencies, [&](const auto &Dependency) {
    if (Dependency.second.System)
      return false;
    auto Text = llvm::expectedToOptional(readFile(Dependency.first));
    return !Text || testsCompilerIdentity(*Text, Family);
  });
}

llvm::Expected<UnitReport> optimizeTask(const Task &Work,
                                        const RunOptions &Run) {
  Permissions Allowed(Work, Run.Lines);
  CheckList Checks(Work.Settings.Checks);
  EngineOptions Options;
  Options.Goal = Work.Settings.Goal.value_or(Profile::Portable);
  Options.SingleConfig = Work.Settings.SingleConfig.value_or(false);
  Options.KeepLines = Run.KeepLines;
  Options.DumpCminor = Run.DumpCminor;
  Options.ColorDiagnostics = Run.Color;
  Options.SolverProgram = Run.Solver;
  Options.IsEnabled = [&](StringRef Check) { return Checks.contains(Check); };
  Options.WantsHeader = [&](const std::string &Path) {
    return Allowed.wantsHeader(Path);
  };
  Options.Forbids = [&](const LoopPlace &Loop, StringRef Check) {
    return Allowed.forbids(Loop, Check);
  };
  if (llvm::Error Failure =
          makeFormatter(Work.Settings.FormatStyle.value_or("none"),
                        Work.Job.File)
              .moveInto(Options.Reformat))
    return Failure;
  llvm::Expected<UnitReport> Report = optimize(Work.Job, Options);
  // The compiler may take another branch of an #if than Clang did. That is
  // another build, as far as the proof goes.
  if (Report && Options.SingleConfig && Work.Family &&
      llvm::any_of(
          Report->Files,
          [](const FileReport &File) { return !File.Rewrites.empty(); }) &&
      dependsOnCompiler(*Report, *Work.Family)) {
    Options.SingleConfig = false;
    return optimize(Work.Job, Options);
  }
  return Report;
}

std::string encode(llvm::Expected<UnitReport> Report) {
  if (Report)
    return ReportTag + serializeReport(*Report);
  std::string Bytes(1, FailureTag);
  auto Add = [&](std::string Field) {
    std::erase(Field, '\0');
    Bytes += Field + '\0';
  };
  llvm::handleAllErrors(
      Report.takeError(),
      [&](const CompileError &Compile) {
        Add(StringRef(Compile.Rendered).rtrim('\n').str() + "\n");
        for (const CompileError::Place &Error : Compile.Errors) {
          Add(Error.File);
          for (unsigned Number : {Error.Offset, Error.Line, Error.Column})
            Add(std::to_string(Number));
          Add(Error.Message);
        }
      },
      [&](const llvm::ErrorInfoBase &Other) {
        Add(errorLine(Other.message()));
      });
  return Bytes;
}

TaskOutcome decodeFailure(StringRef Bytes) {
  llvm::SmallVector<StringRef> Fields;
  Bytes.split(Fields, '\0');
  TaskOutcome Result{.Failure = Fields[0].str()};
  for (size_t I = 1; I + FieldsPerError < Fields.size(); I += FieldsPerError) {
    CompileError::Place Error{.File = Fields[I].str(),
                              .Message = Fields[I + 4].str()};
    if (llvm::to_integer(Fields[I + 1], Error.Offset) &&
        llvm::to_integer(Fields[I + 2], Error.Line) &&
        llvm::to_integer(Fields[I + 3], Error.Column))
      Result.Errors.push_back(std::move(Error));
  }
  return Result;
}

TaskOutcome decode(const Task &Work, const WorkerResult &Answer) {
  auto Crashed = [&](const std::string &Cause) {
    return TaskOutcome{.Failure = errorLine("crashed on '" + Work.Name + "' (" +
                                            Cause + "); it is left as it is")};
  };
  if (!Answer.Crash.empty() || Answer.Bytes.empty())
    return Crashed(Answer.Crash);
  StringRef Body = StringRef(Answer.Bytes).drop_front();
  if (Answer.Bytes[0] == FailureTag)
    return decodeFailure(Body);
  llvm::Expected<UnitReport> Report = deserializeReport(Body);
  if (!Report)
    return Crashed(llvm::toString(Report.takeError()));
  return {.Report = std::move(*Report)};
}

} // namespace

std::vector<TaskOutcome> runTasks(llvm::ArrayRef<const Task *> Tasks,
                                  const RunOptions &Options) {
  std::vector<WorkerResult> Answers = runInWorkers(
      Tasks.size(), Options.Jobs,
      [&](size_t I) { return encode(optimizeTask(*Tasks[I], Options)); },
      [&](size_t I) {
        if (Options.OnStart)
          Options.OnStart(*Tasks[I], I + 1, Tasks.size());
      });
  std::vector<TaskOutcome> Outcomes;
  Outcomes.reserve(Tasks.size());
  for (auto [Work, Answer] : llvm::zip(Tasks, Answers))
    Outcomes.push_back(decode(*Work, std::exchange(Answer, {})));
  return Outcomes;
}

} // namespace loopcert
