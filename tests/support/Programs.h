// Rewrites the programs of tests/data/transforms, and judges the result.
//
// A comment on the first line of a loop says what must become of it:
// `rewritten`, or `stays:` and a part of the reason. Each `long NAME(int *a,
// int n, int m)` is a case, which harness.h runs on many inputs. A program that
// expectSound judges must include that header.

#ifndef LOOPCERT_TESTS_SUPPORT_PROGRAMS_H
#define LOOPCERT_TESTS_SUPPORT_PROGRAMS_H

#include "support/Process.h"
#include "tool/engine/Engine.h"

namespace loopcert::test {

using Words = std::vector<std::string>;

std::string program(const std::string &Name);

struct Request {
  Profile Goal = Profile::Portable;
  /// Empty: all.
  Words Checks;
  /// Beside -O2.
  Words Flags;
  /// As in EngineOptions.
  std::string CompilerModel;
  bool SingleConfig = false;
};
FileReport rewriteText(const std::string &Text, const Request &With = {});

/// The checks that rewrite a loop of \p Text, without their "loop-".
using Checks = std::set<std::string>;
Checks checksOn(const std::string &Text, const Request &With);

/// Builds \p Text with \p Compiler, with a `main` for its cases, and runs it.
RunResult runCases(const std::string &Text, Words Compiler);

void expectMarks(const FileReport &File);
/// Nothing is unproved; the result prints the same, under the sanitizer; it
/// draws no more warnings from GCC or Clang; and a second run leaves it alone.
void expectSound(const FileReport &File, const Request &With);
/// Both of these, for \p Check alone under `eager`.
void expectMarksAlone(const std::string &Text, const std::string &Check);

} // namespace loopcert::test

#endif
