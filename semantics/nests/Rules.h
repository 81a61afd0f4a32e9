// The proof rules for loop nests with affine bounds.

#ifndef LOOPCERT_SEMANTICS_NESTS_RULES_H
#define LOOPCERT_SEMANTICS_NESTS_RULES_H

#include "semantics/obligation/Obligation.h"
#include "semantics/obligation/Solver.h"

namespace loopcert {

/// The reason when all is proved except that the new control is safe.
inline constexpr const char *RiskyControl =
    "the new loop bounds may overflow or read an unset variable";

/// How the reason starts when two accesses would change their order.
inline constexpr const char *BrokenDependence = "a dependence through ";

/// Witness::Rule::Reordering.
Verdict proveReordering(const Obligation &Goal, Solver &Smt);

/// For Witness::Rule::Versioning: evaluating \p Test on entry to \p Original
/// never goes wrong, and where it is true, \p Given holds.
Verdict proveGuard(const Function &F, const Context &Around,
                   const StmtRef &Original, const ExprRef &Test,
                   const Premise &Given, const Assumptions &Assumes,
                   Solver &Smt);

} // namespace loopcert

#endif
