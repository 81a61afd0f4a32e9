// The main proof rule: the two sides run in step, and an invariant at each
// cut point carries the proof over any number of iterations.

#ifndef LOOPCERT_SEMANTICS_PROOF_SIMULATION_H
#define LOOPCERT_SEMANTICS_PROOF_SIMULATION_H

#include "semantics/proof/Alignment.h"
#include "semantics/proof/Proof.h"

namespace loopcert {

/// Tries each effort up to \p Most.
Verdict proveSimulation(const Comparison &Both, const Witness &How, Effort Most,
                        Solver &Smt);

} // namespace loopcert

#endif
