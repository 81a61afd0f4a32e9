// Removes what a rewrite has left empty.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_EMPTYCODE_H
#define LOOPCERT_TRANSFORMS_REWRITE_EMPTYCODE_H

#include "transforms/framework/Pass.h"

namespace loopcert::transforms {

/// Drops skips from new sequences, and the blocks and branches that hold
/// nothing else. What the author left empty stays.
StmtRef removeSkips(const StmtRef &S, const Function &F);

/// A loop that a rewrite has emptied, that must end, and that leaves nothing
/// for later code. So is a nest of such loops.
bool isIdleLoop(const StmtRef &S, const PassContext &Ctx);

} // namespace loopcert::transforms

#endif
