#include "tool/output/Findings.h"

namespace loopcert {
namespace {

void addUnseenLoops(std::vector<LoopReport> &Loops,
                    const std::vector<LoopReport> &More) {
  std::vector<LoopReport> All;
  std::set_union(Loops.begin(), Loops.end(), More.begin(), More.end(),
                 std::back_inserter(All),
                 [](const LoopReport &A, const LoopReport &B) {
                   return A.Begin < B.Begin;
                 });
  Loops = std::move(All);
}

} // namespace

std::vector<FileFinding> gatherFindings(llvm::ArrayRef<Task> Tasks,
                                        llvm::ArrayRef<TaskOutcome> Outcomes) {
  std::vector<FileFinding> Findings;
  std::map<std::string, size_t> ByPath;
  for (auto [Work, Result] : llvm::zip(Tasks, Outcomes)) {
    if (!Result.Report)
      continue;
    for (const FileReport &File : Result.Report->Files) {
      bool IsMain = &File == &Result.Report->Files.front();
      auto [Place, IsNew] = ByPath.try_emplace(File.Path, Findings.size());
      if (IsNew)
        Findings.push_back({IsMain ? Work.Name : File.Path,
                            IsMain ? Work.Job.File : File.Path, File,
                            Work.Settings});
      else
        addUnseenLoops(Findings[Place->second].File.Loops, File.Loops);
    }
  }
  return Findings;
}

const FunctionRewrite *rewriteOf(const FileReport &File,
                                 const LoopReport &Loop) {
  auto Holder =
      llvm::partition_point(File.Rewrites, [&](const FunctionRewrite &R) {
        return R.End <= Loop.Begin;
      });
  return Holder != File.Rewrites.end() && Holder->Begin <= Loop.Begin ? &*Holder
                                                                      : nullptr;
}

} // namespace loopcert
