// How large code is, in operations.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_SIZE_H
#define LOOPCERT_TRANSFORMS_SYNTAX_SIZE_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

/// The number of operators, loads, stores, assignments, calls and jumps.
/// Conversions, bounds checks and arithmetic on constants are free.
unsigned sizeOf(const ExprRef &E);
unsigned sizeOf(const StmtRef &S);

} // namespace loopcert

#endif
