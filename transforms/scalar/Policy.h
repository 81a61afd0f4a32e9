// Which of the scalar rewrites pay under each profile.

#ifndef LOOPCERT_TRANSFORMS_SCALAR_POLICY_H
#define LOOPCERT_TRANSFORMS_SCALAR_POLICY_H

#include "transforms/cost/Profile.h"

namespace loopcert::scalar {

struct Policy {
  /// Keep a cell in a variable through the loop.
  bool KeepsCells = false;
  /// Load a cell once, and store it once, in each iteration.
  bool Reuses = false;
  /// Pass a stored value, or a loaded one, on to the next iteration.
  bool CarriesStores = false, CarriesLoads = false;

  bool HoistsLoads = false, HoistsArithmetic = false, HoistsAddresses = false;
  /// Hoist what cannot go wrong, even if an iteration may not need it.
  bool Speculates = false;
  /// Hoist out of outer loops too, although their time goes in the inner ones.
  bool HoistsFromNests = false;
  /// Leave loops with calls, small gains and long preambles as they are.
  bool IsModest = false;

  /// Promote and hoist only in a loop that works on one array in place. The
  /// compiler does the rest, but cannot tell rows apart by their ranges.
  bool OnlyInPlace = false;

  bool StepsPointers = false;
  bool UsesRegister = false;
  /// Join successive updates of a variable, since each goes through memory.
  bool MergesUpdates = false;

  /// The most operations that a partly unrolled body may have.
  unsigned UnrolledSize = 0;
  /// Unroll only where the copies can be packed into vector operations.
  bool UnrollsToPack = false;
  bool CompilerVectorizes = false;
};

/// \p KnowsMore: a run-time test tells us of arrays that do not overlap, and
/// the compiler cannot see that.
Policy policyFor(Profile Goal, bool KnowsMore);

} // namespace loopcert::scalar

#endif
