// The function as it was written and as it is now, and the variables that its
// rewrites bear on.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_HISTORY_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_HISTORY_H

#include "semantics/proof/Proof.h"

namespace loopcert::transforms {

class History {
public:
  /// Before the first rewrite.
  explicit History(FunctionProof &Proof)
      : Proof(Proof), Written(Proof.function()) {}

  const Function &written() const { return Written; }
  /// The written statement that was lowered from \p Text; null if there is
  /// none.
  StmtRef writtenStatement(const Origin *Text) const;
  /// The context that it had before any rewrite.
  const Context *writtenContext(const Origin *Text) const;
  /// The context of the statement at \p Place in this round.
  Context presentContext(const Path &Place) const {
    return Proof.facts().contextAt(Place);
  }

  /// The rewrite of \p Loop may have changed the facts about \p Variables.
  void watch(const Origin *Loop, const std::set<VarId> &Variables);
  bool isWatched(VarId Var) const { return Watched.contains(Var); }
  bool watchesNothing() const { return Watched.empty(); }
  /// The last loop before \p Offset whose rewrite bears on \p Var, or else the
  /// first after it. \p Var must be watched.
  const Origin *nearestCause(VarId Var, unsigned Offset) const;

private:
  const Path *placeOf(const Origin *Text) const;

  FunctionProof &Proof;
  Function Written;
  /// For each variable, the rewritten loops that bear on it, by offset.
  std::map<VarId, std::map<unsigned, const Origin *>> Watched;
  // Most functions are never rewritten, so these are found on demand.
  mutable std::optional<FunctionFacts> WrittenFacts;
  mutable std::map<const Origin *, Path> WrittenPlaces;
  mutable std::map<const Origin *, Context> WrittenContexts;
};

} // namespace loopcert::transforms

#endif
