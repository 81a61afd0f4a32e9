// A load of a global invents nothing if the code before the statement has just
// accessed that cell.

#ifndef LOOPCERT_SEMANTICS_PROOF_RECENTACCESSES_H
#define LOOPCERT_SEMANTICS_PROOF_RECENTACCESSES_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

/// Loads of fixed cells of globals that every way to \p Place has read or
/// written since its last event.
std::vector<ExprRef> recentAccesses(const StmtRef &Body, const Path &Place);

} // namespace loopcert

#endif
