// The proof rules for loop nests with affine bounds.

#ifndef LOOPCERT_SEMANTICS_NESTS_RULES_H
#define LOOPCERT_SEMANTICS_NESTS_RULES_H

#include "semantics/proof/Proof.h"

namespace loopcert {

/// Witness::Rule::Reordering.
Verdict proveReordering(const Obligation &Goal, Solver &Smt);

/// For Witness::Rule::Versioning: evaluating \p Test on entry to \p Original
/// never goes wrong unless \p Original does so before any event, and where it
/// is true, \p Given holds.
Verdict proveGuard(const Function &F, const Context &Around,
                   const StmtRef &Original, const ExprRef &Test,
                   const Premise &Given, const Assumptions &Assumes,
                   Solver &Smt);

} // namespace loopcert

#endif
