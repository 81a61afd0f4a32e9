#ifndef LOOPCERT_TESTS_SUPPORT_PROCESS_H
#define LOOPCERT_TESTS_SUPPORT_PROCESS_H

#include <iosfwd>
#include <string>
#include <vector>

namespace loopcert::test {

struct RunOptions {
  /// Empty: the current one.
  std::string Directory;
  /// Standard input.
  std::string Input;
  /// NAME=VALUE, added to the environment.
  std::vector<std::string> Environment;
  /// After this long the program and its children are killed.
  double Seconds = 120;
};

struct RunResult {
  /// As a shell gives it: 128 + N for signal N, 127 for a missing program.
  int Status = 0;
  bool TimedOut = false;
  std::string Out, Err;
  bool operator==(const RunResult &) const = default;
};
std::ostream &operator<<(std::ostream &OS, const RunResult &Result);

/// Runs \p Command, a program (found on PATH) and its arguments. No shell.
RunResult run(const std::vector<std::string> &Command,
              const RunOptions &Options = {});

/// Builds a program with \p Compile, such as {"gcc", "-O2", "a.c"}, and runs
/// it. A build that fails also fails the running test, and is the result.
RunResult compileAndRun(std::vector<std::string> Compile,
                        const RunOptions &Options = {});

} // namespace loopcert::test

#endif
