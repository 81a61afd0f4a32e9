// One segment of a simulation: the new code runs to its next cut point or way
// out, and the old code catches up with it.

#ifndef LOOPCERT_SEMANTICS_PROOF_SEGMENT_H
#define LOOPCERT_SEMANTICS_PROOF_SEGMENT_H

#include "semantics/proof/Alignment.h"

namespace loopcert {

struct Segment {
  /// The cut point reached; empty for a way out.
  std::optional<unsigned> To;
  /// False if the old code has no path there, so the segment must be
  /// impossible.
  bool Arrives = false;
  Joint End;
  /// All that must follow from End.Given, but for the invariant of To.
  std::vector<Claim> Goals;
};

/// Every way in which the two sides can go on from cut point \p From.
std::vector<Segment> exploreSegments(Prover &P, const Comparison &Both,
                                     const Alignment &Aligned, unsigned From,
                                     const Joint &Start);

} // namespace loopcert

#endif
