// When an expression may be evaluated before the loop that holds it.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_ANTICIPATION_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_ANTICIPATION_H

#include "transforms/analysis/Surroundings.h"

namespace loopcert::transforms {

/// Evaluating \p E on entry never goes wrong.
bool isSafe(const ExprRef &E, const Context &Around);

/// Once \p Loop has passed its first test, it evaluates \p E before any call or
/// jump. \p E must be invariant.
bool isAnticipated(const ExprRef &E, const StmtRef &Loop,
                   const Surroundings &Ctx);

/// The first test of \p Loop, over the values before its Init: `n > 0`. It is a
/// Const if the outcome is known, and null if it cannot be written.
ExprRef entryTest(const StmtRef &Loop, const Surroundings &Ctx);

/// `if (entry test) Inside`, where \p Inside does all that \p Loop does. If the
/// test fails, what Init leaves for later code is still assigned. Null if that
/// cannot be written.
StmtRef guardByEntryTest(const StmtRef &Loop, const StmtRef &Inside,
                         const Surroundings &Ctx);

} // namespace loopcert::transforms

#endif
