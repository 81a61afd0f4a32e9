// The calls whose callees are small enough to look into.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_CALLS_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_CALLS_H

#include "semantics/cminor/Cminor.h"
#include "semantics/obligation/Obligation.h"

namespace loopcert::transforms {

/// Null unless the validator could inline \p Call, and its callee is small or
/// is little more than a loop.
const Function *smallCalleeOf(const Stmt &Call, const Function &Caller,
                              const Context &Around);

} // namespace loopcert::transforms

#endif
