// Proves the recorded steps of one function again. It runs no pass.

#ifndef LOOPCERT_TOOL_VERIFY_REPLAY_H
#define LOOPCERT_TOOL_VERIFY_REPLAY_H

#include "semantics/proof/Proof.h"
#include "tool/engine/Engine.h"

namespace loopcert {

struct StepCount {
  unsigned Proved = 0, WithoutSolver = 0;
};

class Replay {
public:
  /// Adds each step that it proves to \p Count.
  Replay(const Function &Original, Assumptions Allowed, Solver &Smt,
         StepCount &Count, bool HasPromises)
      : Proof(Original, std::move(Allowed), Smt), Count(Count),
        HasPromises(HasPromises) {}

  /// Succeeds if \p Evidence proves that \p Emitted refines the original.
  llvm::Error run(const FunctionEvidence &Evidence, const Function &Emitted);
  /// After a failure: the chain that is at fault, if it is one chain.
  std::optional<ChainIndex> culprit() const { return Culprit; }

private:
  llvm::Error runRound(unsigned Index, const RoundText &Text);
  llvm::Error declare(const RoundText &Text);
  llvm::Error runChain(Site &Place, const ChainText &Text, Function &Scope);
  llvm::Error accept(const Verdict &Result, const llvm::Twine &What);

  FunctionProof Proof;
  StepCount &Count;
  /// The steps say what their accesses promise, so nothing is guessed.
  bool HasPromises;
  std::optional<ChainIndex> Culprit;
};

} // namespace loopcert

#endif
