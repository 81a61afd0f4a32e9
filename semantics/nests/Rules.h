// The proof rules for loop nests with affine bounds.

#ifndef LOOPCERT_SEMANTICS_NESTS_RULES_H
#define LOOPCERT_SEMANTICS_NESTS_RULES_H

#include "semantics/obligation/Obligation.h"

namespace loopcert {

/// The reason when all is proved except that the new control is safe.
inline constexpr const char *RiskyControl =
    "the new loop bounds may overflow or read an unset variable";

/// How the reason starts when two accesses would change their order.
inline constexpr const char *BrokenDependence = "a dependence through ";

/// Witness::Rule::Reordering.
Verdict proveReordering(const Obligation &Goal);

/// A statement that reads variables in place of the cells of some loads.
struct ForwardedCells {
  StmtRef Code;
  std::vector<ExprRef> Loads;
  /// Where these hold, the variables start with the values of the cells.
  std::vector<ExprRef> Guards;
};

/// The statements whose accesses a run-time test must tell apart.
struct Footprints {
  /// The one that Premise::Apart speaks of; null if that is empty.
  StmtRef Apart;
  /// Nothing in these may write a cell, other than through its own address.
  std::vector<ForwardedCells> Forwarded;
};

/// The part of a run-time test that compares rows. The whole is
/// `Flag = test; if (Flag) Code; if (Flag) new else original`, where Code is
/// counted loops around statements `Flag &= gaps`.
struct RowScan {
  VarId Flag = 0;
  /// Null if there is none.
  StmtRef Code;
};

/// For Witness::Rule::Versioning: evaluating \p Test on entry never goes wrong,
/// and where it is true, \p Given holds and \p Subjects keep to themselves.
Verdict proveGuard(const Function &F, const Context &Around,
                   const ExprRef &Test, const Premise &Given,
                   const Footprints &Subjects, const Assumptions &Assumes,
                   const RowScan &Scan = {});

} // namespace loopcert

#endif
