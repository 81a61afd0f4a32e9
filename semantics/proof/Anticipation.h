// Proves that code which is put before a statement invents nothing: whatever it
// loads or computes, the statement is sure to as well, before its first event.

#ifndef LOOPCERT_SEMANTICS_PROOF_ANTICIPATION_H
#define LOOPCERT_SEMANTICS_PROOF_ANTICIPATION_H

#include "semantics/obligation/Obligation.h"
#include "semantics/obligation/Solver.h"

namespace loopcert {

/// \p Prefix only assigns variables that \p Code does not mention. Proves that
/// it does not go wrong unless \p Code does before any event.
Verdict proveAnticipated(const Function &F, const Context &Around,
                         const StmtRef &Prefix, const StmtRef &Code,
                         const Assumptions &Assumes, Solver &Smt);

} // namespace loopcert

#endif
