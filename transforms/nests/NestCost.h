// What an innermost loop costs, judged by its strides and its chains of
// dependent operations.

#ifndef LOOPCERT_TRANSFORMS_NESTS_NESTCOST_H
#define LOOPCERT_TRANSFORMS_NESTS_NESTCOST_H

#include "transforms/cost/Profile.h"
#include "transforms/analysis/NestAccesses.h"

namespace loopcert::nests {

/// Whether the code is thrown away after the build, or growth is asked for.
bool mayGrow(Profile Goal);

/// Empty unless it is a constant.
std::optional<int64_t> tripCount(const ForLoop &Loop);

/// An innermost loop, and what its body touches.
class Kernel {
public:
  Kernel(const StmtRef &Root, const Path &Place, const Function &F);

  /// Whether each step of \p Loop takes \p Cell to another cache line.
  static bool jumps(const Touch &Cell, const ForLoop &Loop);

  /// False for a loop that only repeats the work, such as one over time steps.
  bool movesWith(const ForLoop &Loop) const;
  /// Of one run of the body, were \p Loop innermost. A unit-stride load is 2.
  unsigned costIn(const ForLoop &Loop) const;
  /// Whether to tile \p Outer with the innermost loop.
  bool gainsFromTiling(const ForLoop &Outer) const;
  /// How many iterations of \p Outer to run side by side; 1 for none.
  unsigned jamFactor(const ForLoop &Outer, Profile Goal) const;
  /// Whether each run of \p Outer fills a row, in which each cell waits for the
  /// one before.
  bool isWavefront(const ForLoop &Outer) const;
  /// Whether the cells that it loads could serve several runs of \p Outer.
  bool sharesLoadsAcross(const ForLoop &Outer) const;
  /// Whether the scalar passes need to know that its arrays are apart.
  bool gainsFromVersioning(Profile Goal) const;

private:
  /// Whether \p Store waits for its own result from an earlier run of \p Loop.
  bool isRecurrence(const Touch &Store, const ForLoop &Loop) const;
  bool hasChainWithin(const ForLoop &Outer) const;
  bool isShared(const Touch &Cell, const ForLoop &Outer) const;

  const Function &F;
  ForLoop Inner;
  std::vector<Touch> Cells;
};

} // namespace loopcert::nests

#endif
