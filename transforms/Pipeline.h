// Optimizes one function. Nothing here is trusted: a rewrite only counts once
// the FunctionProof holds it.

#ifndef LOOPCERT_TRANSFORMS_PIPELINE_H
#define LOOPCERT_TRANSFORMS_PIPELINE_H

#include "semantics/cminor/Origin.h"
#include "transforms/framework/Options.h"

#include <deque>

namespace loopcert {

/// Every check that a user can enable, in pipeline order.
llvm::ArrayRef<CheckInfo> allChecks();

struct PipelineResult {
  std::unique_ptr<FunctionProof> Proof;
  LoopOutcomes Outcomes;
  /// The nodes of Proof point into it.
  std::shared_ptr<const std::deque<Origin>> Origins;
};

/// No step assumes anything outside \p Allowed.
PipelineResult runPipeline(const Function &Written, const Assumptions &Allowed,
                           Solver &Smt, const PipelineOptions &Options);

} // namespace loopcert

#endif
