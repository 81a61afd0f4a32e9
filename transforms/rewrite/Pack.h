// Lays out the copies of a body so that a compiler can pack them into vector
// operations, which it does only if all their loads precede all their stores.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_PACK_H
#define LOOPCERT_TRANSFORMS_REWRITE_PACK_H

#include "transforms/rewrite/LoopEditor.h"

namespace loopcert::transforms {

/// How many iterations fill a vector; 1 if they cannot be packed.
unsigned lanesOf(const LoopEditor &Loop);

/// \p Copies in turn, with their stores moved to the end. Null if a store may
/// overlap a later load.
StmtRef withStoresLast(LoopEditor &Loop, llvm::ArrayRef<StmtRef> Copies);

} // namespace loopcert::transforms

#endif
