// Finds what every caller passes to a function that only its unit can call.

#ifndef LOOPCERT_LOWERING_CALLERS_H
#define LOOPCERT_LOWERING_CALLERS_H

#include "lowering/Frontend.h"
#include "lowering/UnitContext.h"

namespace loopcert::lowering {

/// Fills in Variable::Passed. It does so only in a preprocessed unit: a kept
/// edit must also serve the callers that are yet to be written.
void describeCallers(UnitContext &Shared,
                     llvm::MutableArrayRef<LoweredFunction> Functions);

} // namespace loopcert::lowering

#endif
