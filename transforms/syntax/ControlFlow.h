// Where control can go from a statement, as its shape shows.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_CONTROLFLOW_H
#define LOOPCERT_TRANSFORMS_SYNTAX_CONTROLFLOW_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

bool contains(const StmtRef &S, StmtKind Kind);
/// Whether an Exit in \p S leaves it and exactly \p Depth blocks more.
bool exitsTo(const StmtRef &S, unsigned Depth);
/// Whether \p S holds a Goto, or an Exit that leaves it.
bool leavesByExitOrGoto(const StmtRef &S);
/// False if \p S never reaches its end.
bool fallsThrough(const StmtRef &S);

/// Whether \p Body can leave its loop for another place than the code after it.
/// A `return` counts only with \p CountsReturn.
bool jumpsAway(const StmtRef &Body, bool CountsReturn);

} // namespace loopcert

#endif
