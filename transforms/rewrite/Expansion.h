// Runs a loop on the values that are known, and keeps each piece of it that it
// passes through, folded.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_EXPANSION_H
#define LOOPCERT_TRANSFORMS_REWRITE_EXPANSION_H

#include "semantics/cminor/LoopShape.h"
#include "transforms/framework/Pass.h"

namespace loopcert::transforms {

struct Expansion {
  StmtRef Init;
  /// Tests, steps and the Blocks of bodies. Exit 0 leaves the loop.
  std::vector<StmtRef> Pieces;
  unsigned Trips = 0;
};

/// The error says why the loop cannot be followed to its end within the budget.
llvm::Expected<Expansion> expandLoop(const StmtRef &Loop,
                                     const PassContext &Ctx);

bool assignsOnlyConstants(const StmtRef &S);

} // namespace loopcert::transforms

#endif
