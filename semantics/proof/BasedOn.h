// C takes a pointer to be based on a restrict one if its value depends on that
// one's, by whatever route: `base + (p - base)` is based on `p`. Roots follow
// only the pointer operands.

#ifndef LOOPCERT_SEMANTICS_PROOF_BASEDON_H
#define LOOPCERT_SEMANTICS_PROOF_BASEDON_H

#include "semantics/cminor/Cminor.h"
#include "semantics/obligation/Obligation.h"

#include <set>

namespace loopcert {

/// The variables whose roots must be forgotten, because a restrict pointer's
/// value may reach the offset of a pointer with another root.
std::set<VarId> findMisleadingRoots(const Function &F);
void forgetRoots(std::map<VarId, Input> &Inputs,
                 const std::set<VarId> &Misleading);

} // namespace loopcert

#endif
