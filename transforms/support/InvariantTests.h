// Finds the tests in a loop that may be evaluated once, before it.

#ifndef LOOPCERT_TRANSFORMS_SUPPORT_INVARIANTTESTS_H
#define LOOPCERT_TRANSFORMS_SUPPORT_INVARIANTTESTS_H

#include "transforms/Pass.h"

namespace loopcert {

struct InvariantTest {
  ExprRef Test;
  /// The `if` or `switch` statement, and its place in the loop.
  StmtRef Statement;
  Path Place;
  /// The inner loops around it.
  std::vector<const Origin *> Within;
  /// It could go wrong, so it needs guardByEntryTest.
  bool NeedsGuard = false;
  Assumptions Assumes;
};

struct InvariantTests {
  /// In source order.
  std::vector<InvariantTest> Found;
  /// What stands in the way of the test that came nearest.
  std::string Obstacle = "it holds no 'if' or 'switch'";
};

InvariantTests findInvariantTests(const StmtRef &Loop, const PassContext &Ctx);

} // namespace loopcert

#endif
