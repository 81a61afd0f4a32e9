// The passes that make each iteration cheaper: loop-promote, loop-hoist,
// loop-reduce and loop-unroll-partial. They run in turn on one site, so that
// they share one zero-trip guard and the validator sees it.

#ifndef LOOPCERT_TRANSFORMS_SCALAR_SCALAR_H
#define LOOPCERT_TRANSFORMS_SCALAR_SCALAR_H

#include "transforms/Pass.h"

namespace loopcert::scalar {

Pass scalarPass();

/// Runs the passes on the innermost loops of the site, under its premise.
void tuneInnermostLoops(Workbench &Bench);

/// Whether the innermost loops would load and store less under the premise of
/// \p Ctx than without it.
bool gainsFromPremise(const StmtRef &Nest, const PassContext &Ctx);

} // namespace loopcert::scalar

#endif
