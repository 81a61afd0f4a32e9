// Runs a phase over one function. A round applies one pass, or one chain, to
// every loop that it can, so the number of rounds follows the depth of the
// nests and not the number of loops.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_PASSMANAGER_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_PASSMANAGER_H

#include "transforms/framework/Draft.h"
#include "transforms/framework/Planner.h"

namespace loopcert::transforms {

class PassManager {
public:
  /// No tentative step is taken within the text of \p Losers.
  PassManager(FunctionProof &Proof, const PipelineOptions &Options,
              llvm::ArrayRef<CheckInfo> Checks,
              std::vector<const Origin *> Losers, OriginPool &Origins);

  // Each of these is false if it finds nothing left to do.

  /// Commits a round of the first pass that applies. A step that leaves loops
  /// for the later phases is tentative: it need only lose nothing.
  bool normalize(Phase Normalize);
  /// Commits a round of reordered nests. Those that are yet to be tuned are
  /// tentative.
  bool plan(PlanPhases Phases);
  bool tune(Phase Tune);
  bool tidy(Phase Tidy);
  /// Each of \p Passes visits the whole function.
  void runOnce(Phase Passes);

  /// The nests that hold a tentative step and, in the end, do not pay.
  std::vector<const Origin *> findLosers();
  LoopOutcomes finish() && { return std::move(State.Said).finish(); }

private:
  /// Builds a chain from an empty one, or gives none.
  using Strategy = llvm::function_ref<std::optional<Draft>(const Draft &)>;
  struct Sweep {
    /// Names the pass or the phase.
    const void *Key;
    Strategy Build;
    bool OuterFirst = true, TakesGroups = false;
  };

  bool mayGoOn() const;
  bool runRound(const Sweep &How);
  bool sweep(const Sweep &How, const StmtRef &S, Path &Place, bool InText);
  bool trySite(const Sweep &How, const StmtRef &S, const Path &Place);
  bool mayRewrite(const StmtRef &Loop, bool InText);
  void group(const Pass &P, const StmtRef &S, Path &Place, bool InText);
  bool runPass(const Pass &P);
  bool runFunctionPass(const Pass &P);
  bool isLoser(const StmtRef &S) const;
  void keep(const Draft &Chain, const Origin *Loop);
  bool commit();

  FunctionState State;
  std::vector<const Origin *> Losers;
  bool IsTooDeep;
  /// The written loops that have had a tentative step.
  std::set<const Origin *> Tentative;
  /// The sites of the round under way.
  std::vector<Site> Pending;
  unsigned TidyRounds = 0;
  std::map<StmtRef, std::string> Untouchable;
  /// The adjacent loops that have been offered to a pass.
  std::set<std::pair<StmtRef, StmtRef>> Paired;
  /// The contexts in which a pass or a phase has left a loop alone.
  std::map<std::pair<const void *, StmtRef>, std::vector<Context>> Tried;
};

} // namespace loopcert::transforms

#endif
