// Runs through statements with the integers that are known, puts their values
// in place of chosen variables, and prunes the branches that they decide.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_CONSTANTFOLDER_H
#define LOOPCERT_TRANSFORMS_REWRITE_CONSTANTFOLDER_H

#include "transforms/syntax/Edit.h"
#include "transforms/syntax/FoldExpr.h"

namespace loopcert::transforms {

struct FoldPlan {
  /// A branch is pruned only if one of these takes part in deciding it.
  std::set<VarId> Varying;
  /// The variables whose reads give way to their values.
  std::set<VarId> Replaced;
  /// Tests whose outcome is known throughout.
  std::vector<std::pair<ExprRef, bool>> Decided;
};

/// Each call goes on where the last one ended.
class ConstantFolder {
public:
  ConstantFolder(const Function &F, FoldPlan Plan, Constants Known)
      : F(F), Plan(std::move(Plan)), Known(std::move(Known)) {}

  StmtRef fold(const StmtRef &S) { return fold(S, false); }
  ExprRef foldTest(const ExprRef &E) { return fold(E, {.IsTest = true}); }
  /// The first or third clause of a `for`, as statements.
  StmtRef foldClause(const StmtRef &S);
  /// If \p S only assigns constants: those assignments. Otherwise null, and
  /// nothing has run.
  StmtRef collapse(const StmtRef &S);

  const Constants &known() const { return Known; }
  bool isReachable() const { return Reachable; }
  /// Variables of FoldPlan::Replaced that are still read.
  const std::set<VarId> &stillRead() const { return StillRead; }
  unsigned branchesPruned() const { return Pruned; }

private:
  using State = std::optional<Constants>;
  State state() const { return Reachable ? State(Known) : std::nullopt; }
  void join(const State &Other);

  ExprRef fold(const ExprRef &E, Position At);
  StmtRef fold(const StmtRef &S, bool InText);
  StmtRef foldStatement(const StmtRef &S);
  StmtRef foldAssignments(const StmtRef &S);
  StmtRef liftIncrement(const StmtRef &S) const;
  StmtRef pruneBranch(const Branch &Parts, bool InText);
  StmtRef pruneShortCircuit(const ShortCircuit &Test);
  StmtRef pruneSwitch(const StmtRef &Switch);
  StmtRef foldParts(const StmtRef &S, bool InText);
  std::vector<StmtRef> foldKids(const StmtRef &S, bool InText);
  std::vector<StmtRef> foldSequence(const StmtRef &S, bool InText);
  StmtRef foldIteration(const StmtRef &Iteration, bool InText);
  void applyEffect(const Stmt &S);
  bool readsVarying(const StmtRef &S) const;

  const Function &F;
  FoldPlan Plan;
  Constants Known;
  bool Reachable = true;
  bool InFrozenLoop = false;
  /// What is known at the exits from each enclosing Block.
  std::vector<State> Exits;
  std::set<VarId> StillRead;
  unsigned Pruned = 0;
};

} // namespace loopcert::transforms

#endif
