// Runs work in child processes, so that a crash costs only its own item.

#ifndef LOOPCERT_TOOL_DRIVER_WORKERS_H
#define LOOPCERT_TOOL_DRIVER_WORKERS_H

#include "llvm/ADT/STLFunctionalExtras.h"

#include <string>
#include <vector>

namespace loopcert {

struct WorkerResult {
  /// What the work returned.
  std::string Bytes;
  /// Why there is no result; empty if there is one.
  std::string Crash;
};

/// Calls \p Work with each index below \p Count, \p Jobs at a time, each in a
/// process with a large stack. \p OnStart is called in this process, which must
/// have no other threads.
std::vector<WorkerResult>
runInWorkers(size_t Count, unsigned Jobs,
             llvm::function_ref<std::string(size_t)> Work,
             llvm::function_ref<void(size_t)> OnStart = {});

} // namespace loopcert

#endif
