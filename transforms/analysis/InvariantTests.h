// Finds the tests in a loop that may be evaluated once, before it.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_INVARIANTTESTS_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_INVARIANTTESTS_H

#include "transforms/analysis/Surroundings.h"

namespace loopcert::transforms {

struct InvariantTest {
  ExprRef Test;
  /// The `if`, the `switch` or the statement with the `?:`, and its place in
  /// the loop.
  StmtRef Statement;
  Path Place;
  /// The inner loops around it.
  std::vector<const Origin *> Within;
  /// The nearest loop around it holds other loops.
  bool IsBesideLoop = false;
  /// It chooses between the operands of a `?:`.
  bool IsSelection = false;
  /// It could go wrong, so it needs guardByEntryTest.
  bool NeedsGuard = false;
  Assumptions Assumes;
};

struct InvariantTests {
  /// In source order, with those of `?:` last.
  std::vector<InvariantTest> Found;
  /// What stands in the way of the test that came nearest; empty if there is
  /// no test.
  std::string Obstacle;
};

InvariantTests findInvariantTests(const StmtRef &Loop, const Surroundings &Ctx);

} // namespace loopcert::transforms

#endif
