#include "tool/driver/Task.h"

#include "semantics/cminor/Callees.h"
#include "tool/compiler/Confirm.h"
#include "tool/compiler/Identify.h"
#include "tool/driver/Format.h"
#include "tool/driver/Permissions.h"
#include "tool/driver/Workers.h"
#include "tool/engine/EditedUnit.h"
#include "tool/support/Errors.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert {
namespace {

using llvm::StringRef;

// A worker's answer starts with one of these. A failure goes on with fields,
// each ended by a zero byte: its text, then five for each compile error.
constexpr char ReportTag = 'R', FailureTag = 'F';
constexpr size_t FieldsPerError = 5;

/// Where the real compiler accepts what Clang does not, only some of the file
/// is lost.
llvm::Expected<UnitReport> optimizeWhatParses(const Task &Work,
                                              const EngineOptions &Options) {
  llvm::Expected<UnitReport> Report = optimize(Work.Job, Options);
  if (!Report.errorIsA<CompileError>() || !Work.Real ||
      !accepts(*Work.Real, Work.Job))
    return Report;
  llvm::consumeError(Report.takeError());
  CompileJob Job = Work.Job;
  Job.Tolerant = true;
  std::vector<std::string> Folders = Work.MoreIncludeFolders;
  if (Job.Compiler.Family == CompilerFamily::Unnamed)
    if (auto Gcc = llvm::expectedToOptional(identify(*Work.Real)))
      Folders = Gcc->IncludeFolders;
  for (const std::string &Folder : Folders)
    Job.Flags.insert(Job.Flags.end(), {"-idirafter", Folder});
  return optimize(Job, Options);
}

llvm::Expected<UnitReport> optimizeOnce(const CompileJob &Job,
                                        const EngineOptions &Options,
                                        const CachedProof &Earlier) {
  if (std::optional<UnitReport> Known = Earlier.load())
    return std::move(*Known);
  llvm::Expected<UnitReport> Report = optimize(Job, Options);
  if (Report)
    Earlier.store(*Report);
  return Report;
}

llvm::Error dropUnconfirmed(UnitReport &Report, const Compiler &Real) {
  // By edited function: itself, and the callees that its proof looks into.
  std::map<std::string, std::set<std::string>> Edited;
  std::set<std::string> All;
  for (const FileReport &File : Report.Files)
    for (const LoopReport &Loop : File.Loops) {
      if (Loop.Status != LoopStatus::Rewritten)
        continue;
      std::set<std::string> &Bodies = Edited[Loop.Function];
      Bodies.insert(Loop.Function);
      for (llvm::StringRef Name : Loop.Assumptions)
        if (Name.consume_front(CalleePrefix))
          Bodies.insert(Name.str());
      All.insert(Bodies.begin(), Bodies.end());
    }
  if (Edited.empty())
    return llvm::Error::success();
  Objections ByBody = confirm(
                 Report.Job, wholeUnitOptions(Report.Goal, Report.SingleConfig),
                 All, Real),
             Found;
  for (const auto &[Function, Bodies] : Edited)
    for (const std::string &Name : Bodies)
      if (ByBody.contains(Name))
        Found.try_emplace(Function, ByBody.at(Name));
  if (Found.size() == Edited.size())
    Report.HandsOff = Found.begin()->second;
  return withdraw(Report, CompilerCheck, Found);
}

llvm::Expected<UnitReport> optimizeTask(const Task &Work,
                                        const RunOptions &Run) {
  Permissions Allowed(Work, Run.Lines);
  CheckList Checks(Work.Settings.Checks);
  EngineOptions Options;
  Options.Goal = Work.Settings.Goal.value_or(Profile::Portable);
  Options.CompilerModel = Work.CompilerModel;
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
  std::vector<std::string> Settings = Allowed.grounds();
  Settings.insert(Settings.end(),
                  {nameOf(Options.Goal).str(), Options.CompilerModel,
                   Work.Settings.Checks, Run.Solver});
  llvm::Expected<UnitReport> Report =
      Work.Job.Preprocessed
          ? optimizeOnce(Work.Job, Options, {Run.Cache, Work.Job, Settings})
          : optimizeWhatParses(Work, Options);
  if (Report && Work.Real)
    if (llvm::Error Failure = dropUnconfirmed(*Report, *Work.Real))
      return Failure;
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
