// One run of the engine on one file, in a worker process.

#ifndef LOOPCERT_TOOL_DRIVER_TASK_H
#define LOOPCERT_TOOL_DRIVER_TASK_H

#include "tool/compiler/Compiler.h"
#include "tool/config/Config.h"
#include "tool/config/LineFilter.h"
#include "tool/driver/ProofCache.h"
#include "tool/engine/Engine.h"

namespace loopcert {

/// Keeps the loops that start on some lines of a file as they are written.
struct Ban {
  std::string Path;
  unsigned First = 1, Last = ~0U;
  std::string Reason;
  bool operator==(const Ban &) const = default;
};

struct Task {
  /// What messages call the file.
  std::string Name;
  CompileJob Job;
  Config Settings;
  /// As in EngineOptions.
  std::string CompilerModel;
  /// As in Toolchain.
  std::optional<Compiler> Real;
  std::vector<std::string> MoreIncludeFolders;
  std::vector<Ban> Bans;
  /// Headers to take on although the header filter leaves them out.
  std::set<std::string> ExtraHeaders;
};

/// What holds for all tasks of a run.
struct RunOptions {
  unsigned Jobs = 1;
  bool DumpCminor = false;
  bool Color = false;
  /// As in PrintOptions.
  bool KeepLines = false;
  std::string Solver = "cvc5";
  LineFilter Lines;
  /// For preprocessed jobs.
  CacheOptions Cache;
  /// Told of each task as it starts, with its place among \p Count.
  std::function<void(const Task &, size_t Place, size_t Count)> OnStart;
};

/// The kind of CheckRecord for what the real compiler must confirm.
inline constexpr const char *CompilerCheck = "compiler";

struct TaskOutcome {
  std::optional<UnitReport> Report;
  /// Without a report: lines for standard error.
  std::string Failure;
  /// If the file does not compile.
  std::vector<CompileError::Place> Errors;
};

/// One outcome for each task, whatever the number of jobs.
std::vector<TaskOutcome> runTasks(llvm::ArrayRef<const Task *> Tasks,
                                  const RunOptions &Options);

} // namespace loopcert

#endif
