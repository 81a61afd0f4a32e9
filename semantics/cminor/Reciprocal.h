// Division of 32-bit integers by a positive divisor d, with multiplications
// alone.
//
// With m = floor((2^32 - 1) / d) and u < 2^32, u * m / 2^32 lies between u / d
// - 1 and u / d. So its floor is the quotient or one less, and the remainder
// tells which. A signed dividend is mirrored.

#ifndef LOOPCERT_SEMANTICS_CMINOR_RECIPROCAL_H
#define LOOPCERT_SEMANTICS_CMINOR_RECIPROCAL_H

#include "semantics/cminor/Cminor.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace loopcert {

/// Whether \p E is a Div or a Rem of that width.
bool hasReciprocalForm(const Expr &E);

/// The m of \p Divisor.
ExprRef reciprocalOf(const ExprRef &Divisor);

/// The value of \p E where its divisor is positive. \p Name may put a variable
/// in place of a part that is used twice.
ExprRef byReciprocal(const Expr &E, const ExprRef &Reciprocal,
                     llvm::function_ref<ExprRef(const ExprRef &)> Name);

} // namespace loopcert

#endif
