// The variables that a loop steps by a constant, and the ranges that they have.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_INDUCTIONVARIABLES_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_INDUCTIONVARIABLES_H

#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/obligation/Witness.h"
#include "transforms/analysis/Algebra.h"
#include <set>

namespace loopcert::transforms {

/// `Var += Amount`; a pointer moves by that many elements.
struct Increment {
  VarId Var = 0;
  int64_t Amount = 0;
  /// It wraps around, where it would otherwise go wrong.
  bool Wraps = false;
};
std::optional<Increment> matchIncrement(const StmtRef &Assign);

/// The integers that only the loop's step changes, each with the constant that
/// it adds. None of them wraps around.
std::map<VarId, int64_t> inductionVariablesOf(const LoopShape &Shape);

/// Tells \p Facts the ranges that variables have in the body of the loop.
void assumeRanges(const LoopShape &Shape, Algebra &Facts);

/// What \p Given and the loops of \p Root say of the variables at \p Place.
Algebra rangesAround(const StmtRef &Root, const Path &Place,
                     const Premise &Given);

bool readsAny(const ExprRef &E, const std::set<VarId> &Variables);

} // namespace loopcert::transforms

#endif
