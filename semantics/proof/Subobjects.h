// What a compiler learns from declarations and not from any access: the
// effective type of a local, and how far a pointer that leaves the function may
// be used, which _FORTIFY_SOURCE enforces. No step sees these, so the source is
// compared with the new text directly.

#ifndef LOOPCERT_SEMANTICS_PROOF_SUBOBJECTS_H
#define LOOPCERT_SEMANTICS_PROOF_SUBOBJECTS_H

#include "semantics/cminor/Cminor.h"

#include "llvm/Support/Error.h"

namespace loopcert {

/// Both functions come from the lowering.
llvm::Error checkSubobjects(const Function &Source, const Function &New);

} // namespace loopcert

#endif
