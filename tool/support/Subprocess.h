// Runs other programs, never through a shell.

#ifndef LOOPCERT_TOOL_SUPPORT_SUBPROCESS_H
#define LOOPCERT_TOOL_SUPPORT_SUBPROCESS_H

#include "llvm/Support/Error.h"

#include <vector>

namespace loopcert {

struct Finished {
  /// As a shell gives it: 128 + N for signal N.
  int Status = 0;
  std::string Output;
};

enum class Capture { Errors, Everything };

/// Runs \p Command in the C locale if it captures everything, since that output
/// is parsed.
llvm::Expected<Finished> runProgram(std::vector<std::string> Command,
                                    Capture Streams);

/// Replaces this process. Returns only to say why it could not.
llvm::Error becomeProgram(std::vector<std::string> Command);

/// The status of the child \p Process once it ends, as in Finished.
int waitFor(int Process);

} // namespace loopcert

#endif
