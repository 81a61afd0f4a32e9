// The passes that make each iteration cheaper: loop-promote, loop-hoist,
// loop-reduce and loop-unroll-partial. They run in turn on one site, so that
// they share one zero-trip guard and the validator sees it.

#ifndef LOOPCERT_TRANSFORMS_SCALAR_SCALAR_H
#define LOOPCERT_TRANSFORMS_SCALAR_SCALAR_H

#include "transforms/framework/Pass.h"

namespace loopcert::scalar {

Pass scalarPass();

/// The part of loop-hoist that prepares a nest for the nest passes.
Pass nestInputsPass();
Attempt hoistNestInputs(const StmtRef &Loop, const PassContext &Ctx);

/// Runs the passes on the innermost loops of the site, under its premise.
void tuneInnermostLoops(Workbench &Bench);

} // namespace loopcert::scalar

#endif
