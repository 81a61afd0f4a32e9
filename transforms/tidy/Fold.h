// Tidies the code around rewritten loops: constants that a rewrite created go
// into their uses, and what it made dead is removed. A fact that already held
// in the function as written is not acted on, so unrelated code stays.

#ifndef LOOPCERT_TRANSFORMS_FOLLOWUP_H
#define LOOPCERT_TRANSFORMS_FOLLOWUP_H

#include "transforms/framework/Draft.h"

namespace loopcert {

class FollowUp {
public:
  /// Before the first rewrite.
  explicit FollowUp(Workshop &Shop);

  /// The rewrite of \p Loop may have changed the facts about \p Variables.
  void watch(const Origin *Loop, const std::set<VarId> &Variables);

  struct Tidied {
    Site Proved;
    /// The rewritten loop that led to it.
    const Origin *Cause;
  };
  /// Proves a round of steps, for the caller to commit. Empty when all is done.
  std::vector<Tidied> nextRound();

private:
  struct Statement {
    StmtRef Node;
    Path Place;
    /// Lies within code that a pass made.
    bool IsRewritten;
    /// Of a declaration in such code, which may be one of several copies: the
    /// statements in its scope.
    std::optional<llvm::ArrayRef<StmtRef>> Scope;
  };
  void gather(const StmtRef &S, Path &Place, bool InText, bool IsRewritten);
  void blockReadsIn(const StmtRef &Reader, const Path &Place, const StmtRef &S);
  bool mentionsWatched(const StmtRef &S) const;
  const Context *writtenContext(const StmtRef &S);
  std::set<VarId> newConstants(const StmtRef &S, const Context &Around);
  StmtRef propagate(const Statement &S, const Context &Around);
  StmtRef removeIfDead(const Statement &Found, const Context &Around);
  StmtRef tidy(const Statement &S, const Context &Around);
  const Origin *causeOf(const StmtRef &S) const;

  Workshop &Shop;
  Function Written;
  std::set<VarId> WrittenReads;
  std::map<VarId, unsigned> WrittenAssignments;
  std::optional<FunctionFacts> WrittenFacts;
  std::map<const Origin *, Path> WrittenPlaces;
  std::map<const Origin *, Context> WrittenContexts;
  /// For each variable, the rewritten loops that bear on it, by offset.
  std::map<VarId, std::map<unsigned, const Origin *>> Watched;

  // Of the current round.
  std::vector<Statement> Statements;
  std::map<VarId, unsigned> Reads, Assignments;
  /// Variables that stay, because a read of their new constant must.
  std::set<VarId> Blocked;
};

} // namespace loopcert

#endif
