#include "tool/driver/Agreement.h"

#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/Text.h"

namespace loopcert {
namespace {

/// One task's view of one file.
struct Reading {
  size_t Index;
  const FileReport *File;
  bool IsMain;
};

/// Whether the reading has no stake in \p Rewrite: its flags leave out that
/// function and all loops of the header.
bool abstains(const Reading &Other, const FunctionRewrite &Rewrite) {
  return !Other.IsMain && Other.File->Loops.empty() &&
         llvm::none_of(Other.File->Definitions, [&](const auto &Range) {
           return Range.first < Rewrite.End && Rewrite.Begin < Range.second;
         });
}

bool agrees(const Reading &Other, const FunctionRewrite &Rewrite) {
  return llvm::any_of(Other.File->Rewrites, [&](const FunctionRewrite &Own) {
    return Own.Edits == Rewrite.Edits;
  });
}

class Negotiation {
public:
  Negotiation(std::vector<Task> Tasks, const RunOptions &Options)
      : Tasks(std::move(Tasks)), Options(Options),
        Outcomes(this->Tasks.size()) {}

  std::vector<TaskOutcome> run() {
    for (size_t I = 0; I < Tasks.size(); ++I)
      Stale.insert(I);
    while (!Stale.empty()) {
      runStale();
      gatherReadings();
      for (const std::string &Path : Edited)
        settle(Path);
    }
    dropAbstentions();
    return std::move(Outcomes);
  }

private:
  void runStale();
  void gatherReadings();
  void settle(const std::string &Path);
  bool bringInIncluders(const std::string &Path);
  std::string obstacleTo(const std::string &Path) const;
  void ban(size_t Index, const Ban &New);
  void dropAbstentions();

  std::vector<Task> Tasks;
  const RunOptions &Options;
  std::vector<TaskOutcome> Outcomes;
  /// The tasks to run next.
  std::set<size_t> Stale;
  std::map<std::string, std::vector<Reading>> Readings;
  std::set<std::string> Edited;
  /// Tasks that a further run could not bring into line, and why.
  std::map<size_t, std::string> Failed;
};

void Negotiation::runStale() {
  std::vector<size_t> Indices;
  std::vector<const Task *> Batch;
  for (size_t Index : std::exchange(Stale, {})) {
    if (auto Why = Failed.find(Index); Why != Failed.end()) {
      Outcomes[Index] = {.Failure = errorLine(Why->second)};
      continue;
    }
    Indices.push_back(Index);
    Batch.push_back(&Tasks[Index]);
  }
  for (auto [Index, Result] : llvm::zip(Indices, runTasks(Batch, Options)))
    Outcomes[Index] = std::move(Result);
}

void Negotiation::gatherReadings() {
  Readings.clear();
  Edited.clear();
  for (auto [Index, Result] : llvm::enumerate(Outcomes)) {
    if (!Result.Report)
      continue;
    for (const FileReport &File : Result.Report->Files) {
      bool IsMain = &File == &Result.Report->Files.front();
      Readings[File.Path].push_back({Index, &File, IsMain});
      if (!File.Rewrites.empty())
        Edited.insert(File.Path);
    }
  }
}

/// Why no edit of \p Path can be proved for all its readers; empty if one can.
std::string Negotiation::obstacleTo(const std::string &Path) const {
  const std::vector<Reading> &All = Readings.at(Path);
  bool IsHeader = llvm::none_of(All, [](const Reading &R) { return R.IsMain; });
  for (auto [Work, Result] : llvm::zip(Tasks, Outcomes)) {
    if (!Result.Report && IsHeader)
      return "'" + Work.Name + "' failed, and may include this header";
    if (!Result.Report && realPath(Work.Job.File) == Path)
      return "the file fails under another of its compile commands";
  }
  for (const Reading &Other : All)
    if (Other.File->Before != All.front().File->Before)
      return "the file changed while it was being read";
  for (auto [Index, Work] : llvm::enumerate(Tasks))
    if (Work.ExtraHeaders.contains(Path) &&
        llvm::none_of(All, [I = Index](Reading R) { return R.Index == I; }))
      return "'" + Work.Name + "' includes it as a system header";
  return "";
}

/// Asks for the view of each task that reads \p Path but did not take it on.
bool Negotiation::bringInIncluders(const std::string &Path) {
  bool Asked = false;
  for (auto [Index, Result] : llvm::enumerate(Outcomes)) {
    if (!Result.Report || !Result.Report->Dependencies.contains(Path) ||
        llvm::any_of(Result.Report->Files,
                     [&](const FileReport &F) { return F.Path == Path; }))
      continue;
    Tasks[Index].ExtraHeaders.insert(Path);
    Stale.insert(Index);
    Asked = true;
  }
  return Asked;
}

void Negotiation::settle(const std::string &Path) {
  const std::vector<Reading> &All = Readings.at(Path);
  if (std::string Obstacle = obstacleTo(Path); !Obstacle.empty()) {
    for (const Reading &Own : All)
      if (!Own.File->Rewrites.empty())
        ban(Own.Index, {.Path = Path, .Reason = Obstacle});
    return;
  }
  if (bringInIncluders(Path))
    return;
  LineTable Lines(All.front().File->Before);
  for (const Reading &Own : All)
    for (const FunctionRewrite &Rewrite : Own.File->Rewrites) {
      auto Dissent = llvm::find_if(All, [&](const Reading &Other) {
        return !agrees(Other, Rewrite) && !abstains(Other, Rewrite);
      });
      if (Dissent != All.end())
        ban(Own.Index,
            {Path, Lines.lineOf(Rewrite.Begin), Lines.lineOf(Rewrite.End - 1),
             "the same rewrite was not proved under a compile "
             "command of '" +
                 Tasks[Dissent->Index].Name + "'"});
    }
}

void Negotiation::ban(size_t Index, const Ban &New) {
  std::vector<Ban> &Bans = Tasks[Index].Bans;
  if (!llvm::is_contained(Bans, New))
    Bans.push_back(New);
  else if (!Stale.contains(Index))
    Failed[Index] =
        "cannot keep '" + New.Path + "' as it is, though " + New.Reason;
  Stale.insert(Index);
}

/// What is left of an abstention would claim that the header does not change.
void Negotiation::dropAbstentions() {
  for (TaskOutcome &Result : Outcomes)
    if (Result.Report)
      std::erase_if(Result.Report->Files, [&](const FileReport &File) {
        return File.Rewrites.empty() && Edited.contains(File.Path);
      });
}

} // namespace

std::vector<TaskOutcome> runUntilAgreed(std::vector<Task> Tasks,
                                        const RunOptions &Options) {
  return Negotiation(std::move(Tasks), Options).run();
}

} // namespace loopcert
