// The typing rules of Cminor. Proofs and interpreters rely on them.

#ifndef LOOPCERT_SEMANTICS_CMINOR_WELLFORMED_H
#define LOOPCERT_SEMANTICS_CMINOR_WELLFORMED_H

#include "semantics/cminor/Cminor.h"

#include "llvm/Support/Error.h"

namespace loopcert {

/// The height of a tree, statements and expressions together. It keeps every
/// recursive walk within the stack.
inline constexpr unsigned MaxTreeDepth = 2000;
inline constexpr unsigned MaxIntegerBits = 1024;
inline constexpr unsigned MaxBlobBits = 1U << 27;

/// Whether a value can have this type. Void is not such a type.
bool isValueType(Type Ty);

llvm::Error checkWellFormed(const ExprRef &E, const Function &F);
/// \p S may have exits and gotos that leave it. Its labels must be distinct.
llvm::Error checkWellFormed(const StmtRef &S, const Function &F);

} // namespace loopcert

#endif
