// A right to an access lasts until the next event, but a store can change the
// type of a cell at any time. So what types say holds only where, in the order
// of its accesses, the old code said it.

#ifndef LOOPCERT_SEMANTICS_PROOF_ACCESSORDER_H
#define LOOPCERT_SEMANTICS_PROOF_ACCESSORDER_H

#include "semantics/proof/Invariant.h"

namespace loopcert {

/// The goals of a segment from \p Start on which the sides make these accesses.
/// The last \p Ahead of the old ones come after its end.
std::vector<Claim> compareAccesses(Prover &P, const Joint &Start,
                                   llvm::ArrayRef<MadeAccess> Old, size_t Ahead,
                                   llvm::ArrayRef<MadeAccess> New);

} // namespace loopcert

#endif
