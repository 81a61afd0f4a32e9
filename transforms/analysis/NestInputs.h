// The sizes and pointers that a nest reads from memory and cannot change.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_NESTINPUTS_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_NESTINPUTS_H

#include "transforms/analysis/Surroundings.h"

namespace loopcert::transforms {

struct NestInputs {
  std::vector<ExprRef> Loads;
  /// If these all hold before the nest, it is sure to make each of the loads.
  std::vector<ExprRef> Guards;
  Assumptions Assumes;
};

/// Empty if a bound, or the address of a store, would still depend on memory.
std::optional<NestInputs> findNestInputs(const StmtRef &Nest,
                                         const Surroundings &Ctx);

} // namespace loopcert::transforms

#endif
