// The proof rule that removes loops with no effect.

#ifndef LOOPCERT_SEMANTICS_PROOF_DEADCODE_H
#define LOOPCERT_SEMANTICS_PROOF_DEADCODE_H

#include "semantics/proof/Context.h"

namespace loopcert {

/// Whether each loop of \p S visibly ends or goes wrong, if its calls return.
bool loopsEnd(const StmtRef &S);

/// Whether \p S, unless it goes wrong, always runs to its end and changes
/// nothing that later code sees. Each of its loops must visibly end: that a
/// compiler may assume so is not enough.
bool isDeadCode(const StmtRef &S, const Context &Around);

} // namespace loopcert

#endif
