// Gives the nests of the old function the order of loops that the new one seems
// to have. The choice is a guess, and the validator proves each reordering.

#ifndef LOOPCERT_TOOL_COMPARE_INTERCHANGE_H
#define LOOPCERT_TOOL_COMPARE_INTERCHANGE_H

#include "transforms/Pipeline.h"

namespace loopcert {

/// The proof has no round if no other order is both nearer to \p New and
/// proved.
PipelineResult interchangeToward(const Function &Old, const Function &New,
                                 const Assumptions &Allowed, Solver &Smt,
                                 const PipelineOptions &Options);

} // namespace loopcert

#endif
