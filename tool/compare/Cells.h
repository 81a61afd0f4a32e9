// Guesses which variables of a rewritten loop stand for cells of memory.

#ifndef LOOPCERT_TOOL_COMPARE_CELLS_H
#define LOOPCERT_TOOL_COMPARE_CELLS_H

#include "semantics/obligation/Witness.h"

namespace loopcert {

/// Alternative sets of claims for \p NewLoop, the likeliest first. One is
/// empty.
std::vector<std::vector<CellClaim>> guessCells(const Function &Old,
                                               const StmtRef &OldLoop,
                                               const Function &New,
                                               const StmtRef &NewLoop);

} // namespace loopcert

#endif
