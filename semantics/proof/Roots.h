// Which object or parameter each pointer variable points into.

#ifndef LOOPCERT_SEMANTICS_PROOF_ROOTS_H
#define LOOPCERT_SEMANTICS_PROOF_ROOTS_H

#include "semantics/proof/Context.h"

namespace loopcert {

/// \p Pointer without its offsets.
const Expr &baseOf(const Expr &Pointer);

/// By variable; true at every point of \p F. With \p HasHiddenCode, only what
/// the declarations promise.
std::vector<Root> findRoots(const Function &F, bool HasHiddenCode);

} // namespace loopcert

#endif
