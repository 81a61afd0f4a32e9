// What an analysis may know of a statement beside the statement itself.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_SURROUNDINGS_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_SURROUNDINGS_H

#include "semantics/proof/Context.h"

namespace loopcert::transforms {

struct Surroundings {
  const Function &F;
  /// What holds on entry, and which variables later code reads.
  const Context &Around;
  /// What a run-time test will establish; usually empty.
  const Premise &Given;
  /// The rules of C that a proof may lean on.
  const Assumptions &Allowed;
};

} // namespace loopcert::transforms

#endif
