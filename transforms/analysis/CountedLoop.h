// Recognizes `for (i = Start; i < Bound; i += Stride)` and its kin.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_COUNTEDLOOP_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_COUNTEDLOOP_H

#include "semantics/cminor/LoopShape.h"
#include "transforms/analysis/Surroundings.h"

namespace loopcert::transforms {

struct CountedLoop {
  LoopShape Shape;
  /// An integer that only the step assigns. The body may still leave the loop.
  VarId Counter = 0;
  /// What Init gives the counter; null if it does not.
  ExprRef Start;
  /// The loop goes on while `Tested Compare Bound`: Lt, Le, Gt, Ge or Ne.
  /// Tested is the counter, perhaps converted. Bound is invariant.
  Op Compare = Op::Lt;
  ExprRef Tested, Bound;
  int64_t Stride = 1;
  /// The step wraps around, where it would otherwise go wrong.
  bool Wraps = false;
  /// What the invariance of Bound rests on.
  Assumptions Assumes;
};

/// The error is a reason for the user.
llvm::Expected<CountedLoop> matchCountedLoop(const StmtRef &Loop,
                                             const Surroundings &Ctx);

} // namespace loopcert::transforms

#endif
