// Makes two adjacent loops one statement, so that a site can hold both.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_ADJACENTLOOPS_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_ADJACENTLOOPS_H

#include "semantics/cminor/Cminor.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace loopcert::transforms {

/// A Seq of two loops that has no text of its own.
bool isGroup(const StmtRef &S);

/// Is given two adjacent loops, and the place of the first within the list.
using PairChooser = llvm::function_ref<bool(
    const StmtRef &First, const StmtRef &Second, const Path &Place)>;
/// \p List with a group for each pair that \p Choose picks, in place of its
/// earlier groups; \p List itself if it picks none.
StmtRef groupPairs(const StmtRef &List, PairChooser Choose);

/// \p Result, to be printed where the two loops of \p Group were.
StmtRef inPlaceOfGroup(const StmtRef &Group, const StmtRef &Result);

} // namespace loopcert::transforms

#endif
