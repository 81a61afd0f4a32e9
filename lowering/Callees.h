// Finds what a proof may know of the functions that a unit calls.

#ifndef LOOPCERT_LOWERING_CALLEES_H
#define LOOPCERT_LOWERING_CALLEES_H

#include "lowering/Frontend.h"
#include "lowering/UnitContext.h"

namespace loopcert::lowering {

/// Clang knows library functions by name, also where the user's program may
/// define another of that name.
bool isTheLibrarys(const clang::FunctionDecl &Callee);

/// Fills in the object of each function. \p Functions are all that were
/// lowered, and must not move afterwards.
void describeCallees(UnitContext &Shared, const ParseFlags &Flags,
                     llvm::ArrayRef<LoweredFunction> Functions);

} // namespace loopcert::lowering

#endif
