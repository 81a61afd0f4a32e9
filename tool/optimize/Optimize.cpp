#include "tool/optimize/Optimize.h"

#include "tool/certificate/Certificate.h"
#include "tool/config/CheckList.h"
#include "tool/driver/Agreement.h"
#include "tool/output/Diagnostics.h"
#include "tool/output/Diff.h"
#include "tool/output/ExportFixes.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/Text.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

namespace loopcert {
namespace {

namespace path = llvm::sys::path;

constexpr const char *ClearLine = "\r\033[K";

llvm::Error describeSettings(const Options &Given, Project &Sources) {
  llvm::Expected<Config> Settings =
      Sources.settingsFor(Given.Operands.empty() ? "-" : Given.Operands[0]);
  if (!Settings)
    return Settings.takeError();
  if (Given.DumpConfig) {
    llvm::outs() << Settings->toYaml();
    return llvm::Error::success();
  }
  std::vector<std::string> Enabled = CheckList(Settings->Checks).checks();
  if (Enabled.empty() && !Given.AllowNoChecks)
    return failure("no checks enabled");
  llvm::sort(Enabled);
  llvm::outs() << "Enabled checks:\n";
  for (const std::string &Check : Enabled)
    llvm::outs() << "    " << Check << '\n';
  llvm::outs() << '\n';
  return llvm::Error::success();
}

void showProgress(const Task &Work, size_t Place, size_t Count) {
  llvm::errs() << ClearLine << '[' << Place << '/' << Count << "] "
               << path::filename(Work.Name);
}

llvm::StringRef commonFolder(llvm::ArrayRef<FileFinding> Findings) {
  llvm::StringRef Folder = path::parent_path(Findings.front().Location);
  for (const FileFinding &Found : Findings)
    while (!pathBelow(Folder, Found.Location))
      Folder = path::parent_path(Folder);
  return Folder;
}

/// One run over the files. An error is reported, and the rest goes on.
class Invocation {
public:
  Invocation(const Options &Given, Project &Sources)
      : Given(Given), Sources(Sources),
        // A diff has standard output to itself, so that it can be applied.
        Messages(Given.Diff ? llvm::errs() : llvm::outs()) {}

  int run(const std::vector<std::string> &Names) {
    planAll(Names);
    optimizeAll();
    DiagnosticPrinter Printer(Messages, Given.Explain);
    Messages.enable_colors(Given.UseColor.value_or(Messages.has_colors()));
    for (const FileFinding &Found : Findings)
      Printer.print(Found);
    Messages.flush();
    writeOutputs();
    llvm::outs().flush();
    if (!Given.Quiet)
      printSummary(Printer.totals());
    return Errors + Printer.totals().Errors > 0;
  }

private:
  void check(llvm::Error Failure) {
    if (Failure)
      fail(errorLine(llvm::toString(std::move(Failure))));
  }
  /// Many files may fail for one cause, such as a faulty .loopcert.
  void fail(const std::string &Message) {
    ++Errors;
    if (Reported.insert(Message).second)
      llvm::errs() << Message;
  }
  void remark(const llvm::Twine &Message) const {
    if (!Given.Quiet)
      llvm::errs() << "loopcert: " << Message << '\n';
  }

  void warnIfHandsOff(const UnitReport &Report) {
    if (!Report.HandsOff.empty() && !Report.Files.front().Loops.empty() &&
        Reported.insert(Report.HandsOff).second)
      remark("warning: no loop of '" + path::filename(Report.Job.File) +
             "' is rewritten: " + Report.HandsOff);
  }

  void planAll(const std::vector<std::string> &Names);
  llvm::Error plan(const std::string &Name);
  void optimizeAll();
  void writeOutputs();
  llvm::Error writeOutput(const std::string &Path, llvm::StringRef Text) const;
  void printSummary(Totals Sum) const;

  const Options &Given;
  Project &Sources;
  llvm::raw_ostream &Messages;
  std::vector<Task> Tasks;
  std::vector<UnitReport> Reports;
  std::vector<FileFinding> Findings;
  /// Every file that was named or read, with links resolved.
  std::set<std::string> Inputs;
  std::set<std::string> Reported;
  size_t Errors = 0, Fixed = 0;
};

void Invocation::planAll(const std::vector<std::string> &Names) {
  for (const std::string &Name : Names)
    if (Inputs.insert(realPath(Name)).second)
      check(plan(Name));
}

llvm::Error Invocation::plan(const std::string &Name) {
  if (llvm::sys::fs::is_directory(Name))
    return failure("'" + Name +
                   "' is a folder; name files, or a build with -p");
  if (!llvm::sys::fs::is_regular_file(Name))
    return failure("cannot read '" + Name + "': no such file");
  llvm::Expected<Project::FilePlan> Plan = Sources.plan(Name);
  if (!Plan)
    return Plan.takeError();
  if (Plan->Tasks.empty()) {
    remark("skipping '" + Name + "', which is not C");
    return llvm::Error::success();
  }
  if (CheckList(Plan->Tasks[0].Settings.Checks).checks().empty() &&
      !Given.AllowNoChecks && !Given.Operands.empty())
    return failure("no checks enabled");
  if (!Plan->BorrowedFrom.empty())
    remark("'" + Name +
           "' is not in the compilation database; using the flags of '" +
           Plan->BorrowedFrom + "'");
  llvm::append_range(Tasks, Plan->Tasks);
  return llvm::Error::success();
}

void Invocation::optimizeAll() {
  RunOptions Run = Given.Run;
  Run.Color = Given.UseColor.value_or(llvm::errs().has_colors());
  if (!Given.Quiet && llvm::errs().is_displayed())
    Run.OnStart = showProgress;
  std::vector<TaskOutcome> Outcomes = runUntilAgreed(Tasks, Run);
  if (Run.OnStart)
    llvm::errs() << ClearLine;

  Findings = gatherFindings(Tasks, Outcomes);
  for (TaskOutcome &Result : Outcomes) {
    if (!Result.Report) {
      fail(Result.Failure);
      continue;
    }
    Messages << Result.Report->CminorDump;
    warnIfHandsOff(*Result.Report);
    for (const auto &[Path, Hash] : Result.Report->Dependencies)
      Inputs.insert(Path);
    Reports.push_back(std::move(*Result.Report));
  }
}

llvm::Error Invocation::writeOutput(const std::string &Path,
                                    llvm::StringRef Text) const {
  if (Inputs.contains(realPath(Path)))
    return failure("cannot write '" + Path + "': it is an input of this run");
  return writeFile(Path, Text);
}

void Invocation::writeOutputs() {
  if (!Given.Certificate.empty())
    check(writeOutput(
        Given.Certificate,
        writeCertificate(Reports, absolutePath(Given.Certificate))));
  if (!Given.ExportFixes.empty())
    check(writeOutput(Given.ExportFixes, exportFixes(Findings)));
  if (Findings.empty())
    return;
  std::string Here = currentDirectory();
  llvm::StringRef Root = commonFolder(Findings);
  for (const auto &[Name, Location, File, Settings] : Findings) {
    if (Given.Diff)
      llvm::outs() << unifiedDiff(
          pathBelow(Here, File.Path).value_or(File.Path), File.Before,
          editsOf(File.Rewrites));
    if (!Given.OutputDir.empty())
      check(writeOutput(Given.OutputDir + "/" + *pathBelow(Root, Location),
                        File.After));
    if (Given.Fix && File.After != File.Before) {
      llvm::Error Failure = replaceFile(File.Path, File.Before, File.After);
      Fixed += !Failure;
      check(std::move(Failure));
    }
  }
}

void Invocation::printSummary(Totals Sum) const {
  size_t Loops = 0;
  std::string Parts;
  for (LoopStatus Status : {LoopStatus::Rewritten, LoopStatus::Unchanged,
                            LoopStatus::Unsupported, LoopStatus::Unproved}) {
    Loops += Sum.Loops[Status];
    if (Status == LoopStatus::Rewritten)
      Parts += std::to_string(Sum.Loops[Status]) + " with a proved rewrite";
    else if (Sum.Loops[Status])
      Parts +=
          ", " + std::to_string(Sum.Loops[Status]) + " " + nameOf(Status).str();
  }
  if (Given.Fix)
    Parts += "; fixed " + countOf(Fixed, "file");
  if (Errors + Sum.Errors)
    Parts += "; " + countOf(Errors + Sum.Errors, "error");
  remark(countOf(Loops, "loop") + " in " + countOf(Sum.Files, "file") + ": " +
         Parts);
}

/// Catches `--certificate a.c b.c` before a.c is lost.
llvm::Error checkNotSource(const char *Option, llvm::StringRef Path) {
  if (Path.ends_with(".c") || Path.ends_with(".h"))
    return failure(llvm::Twine(Option) + " would overwrite the C file '" +
                   Path + "'");
  return llvm::Error::success();
}

llvm::Expected<int> optimizeFiles(const Options &Given) {
  llvm::Expected<Project> Sources = Project::open(Given.Sources);
  if (!Sources)
    return Sources.takeError();
  if (Given.ListChecks || Given.DumpConfig) {
    if (llvm::Error Failure = describeSettings(Given, *Sources))
      return Failure;
    return 0;
  }
  if (llvm::Error Failure = checkNotSource("--certificate", Given.Certificate))
    return Failure;
  if (llvm::Error Failure = checkNotSource("--export-fixes", Given.ExportFixes))
    return Failure;
  if (!Given.Operands.empty())
    return Invocation(Given, *Sources).run(Given.Operands);
  if (Given.Sources.BuildPath.empty() || Given.Sources.Flags)
    return failure("no input files; see 'loopcert --help'");
  return Invocation(Given, *Sources).run(Sources->listedFiles());
}

} // namespace

int runOptimize(const Options &Given) {
  llvm::Expected<int> Status = optimizeFiles(Given);
  if (Status)
    return *Status;
  reportError(Status.takeError());
  return 1;
}

} // namespace loopcert
