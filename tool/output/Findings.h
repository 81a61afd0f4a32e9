// The reports of a run, by file.

#ifndef LOOPCERT_TOOL_OUTPUT_FINDINGS_H
#define LOOPCERT_TOOL_OUTPUT_FINDINGS_H

#include "tool/driver/Task.h"

namespace loopcert {

/// One file, however many tasks read it.
struct FileFinding {
  /// What messages call it.
  std::string Name;
  /// Absolute. For a source reached through a link, the link.
  std::string Location;
  /// With the loops that any task saw, in source order.
  FileReport File;
  Config Settings;
};

/// \p Outcomes are those of runUntilAgreed.
std::vector<FileFinding> gatherFindings(llvm::ArrayRef<Task> Tasks,
                                        llvm::ArrayRef<TaskOutcome> Outcomes);

/// The rewrite that holds \p Loop, or null.
const FunctionRewrite *rewriteOf(const FileReport &File,
                                 const LoopReport &Loop);

} // namespace loopcert

#endif
