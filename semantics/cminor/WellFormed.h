// The typing rules of Cminor. Proofs and interpreters rely on them.

#ifndef LOOPCERT_SEMANTICS_CMINOR_WELLFORMED_H
#define LOOPCERT_SEMANTICS_CMINOR_WELLFORMED_H

#include "semantics/cminor/Cminor.h"

#include "llvm/Support/Error.h"

namespace loopcert {

llvm::Error checkWellFormed(const ExprRef &E, const Function &F);
/// \p S may have exits and gotos that leave it. Its labels must be distinct.
llvm::Error checkWellFormed(const StmtRef &S, const Function &F);

} // namespace loopcert

#endif
