// loop-version: a run-time test under which a nest can be rewritten.

#ifndef LOOPCERT_TRANSFORMS_NESTS_VERSION_H
#define LOOPCERT_TRANSFORMS_NESTS_VERSION_H

#include "transforms/framework/Pass.h"

namespace loopcert::nests {

struct Version {
  /// That the arrays are apart, that subscripts stay in their rows, and that
  /// sizes are small enough not to wrap. Empty if nothing needs a test.
  Premise Given;
  ExprRef Test;
  Assumptions Assumes;
};

/// The error is a reason for the user.
llvm::Expected<Version> designVersion(const StmtRef &Nest,
                                      const PassContext &Ctx);

} // namespace loopcert::nests

#endif
