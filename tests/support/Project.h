// A user's project in a temporary folder. Including this header makes a test
// program depend on the executable.

#ifndef LOOPCERT_TESTS_SUPPORT_PROJECT_H
#define LOOPCERT_TESTS_SUPPORT_PROJECT_H

#include "support/Loopcert.h"

#include <gtest/gtest.h>

namespace loopcert::test {

testing::AssertionResult has(const std::string &Text, const std::string &Part);
/// For a command: status 0.
testing::AssertionResult succeeded(const RunResult &Result);
/// For a command: status 1, with \p Message on standard error.
testing::AssertionResult failedWith(const RunResult &Result,
                                    const std::string &Message);
std::string replaced(std::string Text, const std::string &Old,
                     const std::string &New);
/// The text of tests/data/tool/NAME.
std::string sample(const std::string &Name);

/// What the sample scale.c prints.
inline constexpr const char *ScaleOutput = "-2 -4 -3\n";

class ProjectTest : public testing::Test, protected TempDir {
protected:
  /// Copies a sample, by default under its own name.
  void add(const std::string &Sample, const std::string &As = "") const;
  struct Entry {
    std::string File, Command;
  };
  /// Writes build/compile_commands.json, for commands run in the project.
  void list(const std::vector<Entry> &Entries) const;

  /// These run in the project, with loopcert on PATH.
  RunResult exec(const std::vector<std::string> &Command,
                 const std::string &Input = "") const;
  RunResult shell(const std::string &Script) const;
  RunResult loopcert(std::vector<std::string> Arguments) const;
  /// What the program built from one file prints.
  std::string outputOf(const std::string &Source) const;

  /// Where `launch` keeps its proofs.
  TempDir Cache;
};

} // namespace loopcert::test

#endif
