// Runs other programs, never through a shell.

#ifndef LOOPCERT_TOOL_SUPPORT_SUBPROCESS_H
#define LOOPCERT_TOOL_SUPPORT_SUBPROCESS_H

#include "llvm/Support/Error.h"

#include <vector>

namespace loopcert {

struct Finished {
  /// As a shell gives it: 128 + N for signal N.
  int Status = 0;
  std::string Output, Errors;
  bool operator==(const Finished &) const = default;
};

enum class Capture {
  /// The program has this process's streams.
  None,
  /// It reads nothing, and the environment cannot make it list dependencies.
  Apart,
  /// The same, in the C locale.
  InEnglish,
};

/// \p Directory is where it starts, if that exists.
llvm::Expected<Finished> runProgram(std::vector<std::string> Command,
                                    Capture Streams,
                                    const std::string &Directory = "");

/// Replaces this process. Returns only to say why it could not.
llvm::Error becomeProgram(std::vector<std::string> Command);

/// The status of the child \p Process once it ends, as in Finished.
int waitFor(int Process);

} // namespace loopcert

#endif
