// One leg of a simulation: the new code runs to its next station or way out,
// and the old code catches up with it.

#ifndef LOOPCERT_SEMANTICS_PROOF_LEG_H
#define LOOPCERT_SEMANTICS_PROOF_LEG_H

#include "semantics/proof/Alignment.h"

namespace loopcert {

struct Leg {
  /// The station reached; empty for a way out.
  std::optional<unsigned> To;
  /// False if the old code has no path there, so the leg must be impossible.
  bool Arrives = false;
  Joint End;
  /// All that must follow from End.Given, but for the invariant of To.
  std::vector<Claim> Goals;
};

/// Every way in which the two sides can go on from station \p From.
std::vector<Leg> exploreLegs(Prover &P, const Comparison &Both,
                             const Alignment &Aligned, unsigned From,
                             const Joint &Start);

} // namespace loopcert

#endif
