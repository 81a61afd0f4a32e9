// Which rewrites pay under each profile, and how far code may grow.

#ifndef LOOPCERT_TRANSFORMS_COSTMODEL_H
#define LOOPCERT_TRANSFORMS_COSTMODEL_H

#include "semantics/cminor/Cminor.h"
#include "transforms/cost/Profile.h"

namespace loopcert {

/// The number of operations: operators, loads, stores, assignments, calls and
/// jumps. Conversions, bounds checks and arithmetic on constants are free.
unsigned sizeOf(const ExprRef &E);
unsigned sizeOf(const StmtRef &S);

/// These hold under every profile.
namespace limits {
/// A larger or deeper loop is declined at once.
inline constexpr unsigned LoopSize = 20000, LoopDepth = 16;
/// Iterations that unrolling follows, in the hope that they fold away.
inline constexpr unsigned FoldedTrips = 256;
/// The size of all the copies of one written loop together.
inline constexpr unsigned TotalSize = 4096;
} // namespace limits

/// A rewrite that does not grow the code is within every budget.
struct Budget {
  unsigned UnrollTrips = 0, UnrollTripsWithCalls = 0, UnrolledSize = 0;
  /// Whether to unroll a loop that holds another.
  bool UnrollsOuterLoops = false;
  /// Copies of one written loop, and their size together.
  unsigned UnswitchCopies = 0, UnswitchedSize = 0;
  bool Inverts = false;
  /// Whether to make rewrites that gain little or read badly.
  bool TakesAnyGain = false;
};

Budget budgetFor(Profile Goal);
/// For messages: " under the 'size' profile".
std::string underProfile(Profile Goal);

} // namespace loopcert

#endif
