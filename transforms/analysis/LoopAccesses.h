// The loads and stores of one iteration of a loop, and which of them may meet.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_LOOPACCESSES_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_LOOPACCESSES_H

#include "transforms/analysis/Effects.h"
#include "transforms/analysis/InductionVariables.h"

namespace loopcert::transforms {

/// A load or a store in the loop.
struct LoopAccess : MemoryAccess {
  /// Null for a store.
  ExprRef Load;
  Location Where;
  /// Its index in bodyStatements; empty in the test or the step.
  std::optional<unsigned> Statement;
  /// It happens whenever its statement starts, before any call or jump.
  bool OpensStatement = false;
  /// It happens whenever an iteration starts, before any call or jump.
  bool OpensIteration = false;
  /// It happens in each iteration that another follows.
  bool InEveryIteration = false;

  bool isStore() const { return !Load; }
  bool isSameCell(const LoopAccess &Other) const;
};

/// The statements of the body, with each list that declares nothing spread out.
std::vector<StmtRef> bodyStatements(const LoopShape &Shape);

class LoopAccesses {
public:
  /// \p Nest is the effects of a statement that holds the loop, and \p Ranges
  /// what is known of the variables that the loop leaves alone.
  LoopAccesses(const LoopShape &Shape, const Function &F, const Effects &Nest,
               Algebra Ranges);

  /// In the order in which they happen.
  const std::vector<LoopAccess> &all() const { return Accesses; }
  bool hasCalls() const { return Call != nullptr; }
  Algebra &algebra() { return Math; }

  /// Whether two accesses of one iteration never overlap. The variables in the
  /// address of \p A must not change between them.
  bool areApart(const MemoryAccess &A, const MemoryAccess &B, bool UseTags,
                Assumptions &Assumes);
  /// Why the value of \p E may differ between iterations; empty if it cannot.
  std::string whyVaries(const ExprRef &E, Assumptions &Assumes);
  /// Why something other than \p Own may write \p Cell; empty if nothing does.
  std::string whyClobbered(const MemoryAccess &Cell,
                           llvm::function_ref<bool(const LoopAccess &)> Own,
                           Assumptions &Assumes);
  /// What each iteration adds to \p Value; empty unless that is invariant.
  std::optional<Polynomial> strideOf(const Polynomial &Value,
                                     Assumptions &Assumes);

private:
  struct Progress {
    std::optional<unsigned> Statement;
    bool StatementMayEnd = false, IterationMayEnd = false, MayContinue = false;
  };
  void survey(const StmtRef &S, unsigned Blocks, bool IsConditional);
  void survey(const ExprRef &E, bool IsConditional);
  void add(const MemoryAccess &Cell, const ExprRef &Load, bool IsConditional);

  const Function &F;
  const Effects &Nest;
  Algebra Math;
  std::vector<LoopAccess> Accesses;
  std::set<VarId> Written;
  std::set<std::string> Renewed;
  /// The integers that only the step changes, by a constant that never wraps.
  std::map<VarId, int64_t> Counters;
  StmtRef Call;
  Progress Now;
};

} // namespace loopcert::transforms

#endif
