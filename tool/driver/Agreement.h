// A file may be read by several tasks: a header, or a source that is listed
// with different flags. It has one text, so they must agree on its edits.

#ifndef LOOPCERT_TOOL_DRIVER_AGREEMENT_H
#define LOOPCERT_TOOL_DRIVER_AGREEMENT_H

#include "tool/driver/Task.h"

namespace loopcert {

/// As runTasks, but a function keeps its edits only if every task that reads it
/// made and proved the same ones. The tasks that disagree run again with that
/// function banned, so that each report describes what will be written.
std::vector<TaskOutcome> runUntilAgreed(std::vector<Task> Tasks,
                                        const RunOptions &Options);

} // namespace loopcert

#endif
