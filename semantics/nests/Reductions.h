// Integer variables whose last value does not depend on the order of their
// updates.

#ifndef LOOPCERT_SEMANTICS_NESTS_REDUCTIONS_H
#define LOOPCERT_SEMANTICS_NESTS_REDUCTIONS_H

#include "semantics/cminor/Cminor.h"

namespace loopcert::nests {

/// Whether all that \p Code does with \p Var is to combine it with other values
/// by one operation that commutes, associates and cannot go wrong: a sum that
/// wraps, `&`, `|`, `^`, or a minimum or maximum. With \p MayOverflow, also a
/// signed sum.
bool isReduction(const StmtRef &Code, VarId Var, Type Ty,
                 bool MayOverflow = false);

} // namespace loopcert::nests

#endif
