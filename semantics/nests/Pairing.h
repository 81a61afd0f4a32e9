// Which run of which old unit each run of a new unit is.

#ifndef LOOPCERT_SEMANTICS_NESTS_PAIRING_H
#define LOOPCERT_SEMANTICS_NESTS_PAIRING_H

#include "semantics/nests/Model.h"

namespace loopcert::nests {

/// A new unit as a copy of an old one.
struct Copy {
  /// An index into the old Model::Units.
  size_t Of = 0;
  /// From its times to the old unit's.
  isl::Map ToOld;
  /// The new name of each data variable of the old unit. No two share one.
  std::map<VarId, VarId> Names;
};

/// One for each unit of \p New. Fails unless each is the old unit that \p
/// Claims names, with equal values in place of control variables, and each old
/// run has exactly one new run. Adds to New.Wrong what computing those values
/// risks.
llvm::Expected<std::vector<Copy>> pairUnits(Space &In, const Model &Old,
                                            Model &New,
                                            llvm::ArrayRef<InstanceMap> Claims);

/// Fails unless each read of a data variable sees the value of the same run in
/// both models, and each output ends with the same value.
llvm::Error checkVariables(Space &In, const Model &Old, const Model &New,
                           llvm::ArrayRef<Copy> Copies);

} // namespace loopcert::nests

#endif
