// Finds the macros and enumerators on whose values a rewrite relies, by proving
// its steps again with unknowns in their place.

#ifndef LOOPCERT_TOOL_ENGINE_RELIANCE_H
#define LOOPCERT_TOOL_ENGINE_RELIANCE_H

#include "semantics/cminor/Origin.h"
#include "semantics/proof/Proof.h"

namespace loopcert {

/// What the edit of the text from Begin to End relies on.
struct Reliance {
  unsigned Begin = 0, End = 0;
  std::vector<const Pin *> Pins;
};

/// Rewrites that depend on each other share one entry.
std::vector<Reliance> findReliance(const Function &Original,
                                   const FunctionProof &Proof, Solver &Smt);

/// One for each Condition.
std::vector<const Pin *> pinsIn(const StmtRef &Code);

} // namespace loopcert

#endif
