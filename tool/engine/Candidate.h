// The rewrite of one function on its way from the passes to proved text.

#ifndef LOOPCERT_TOOL_ENGINE_CANDIDATE_H
#define LOOPCERT_TOOL_ENGINE_CANDIDATE_H

#include "tool/engine/EditedUnit.h"
#include "tool/engine/Engine.h"
#include "transforms/Pipeline.h"

namespace loopcert {

/// Why a rewrite that the passes proved cannot be kept.
struct Fault {
  /// The kind of check that failed.
  std::string Check;
  std::string Reason;
  /// Offsets in the original text at or before the causes; empty if unknown.
  std::vector<unsigned> Near;
  /// Trying again with less would cost as much, and fail too.
  bool IsFinal = false;
};

class Candidate {
public:
  /// Runs the passes, tests their result and prints it.
  Candidate(const LoweredFunction &Original, const Dialect &Language,
            const EngineOptions &Options, Solver &Smt);

  const LoweredFunction &original() const { return Original; }
  /// Empty if there is nothing to rewrite.
  const std::vector<TextEdit> &edits() const { return Edits; }

  /// Proves the function at \p Index of \p Edited against the last step.
  std::optional<Fault> link(const EditedUnit &Edited, size_t Index);
  /// Starts again with less for the loop nests near \p Cause: without their
  /// last pass, or without any.
  void retry(const Fault &Cause);
  /// Leaves the whole function as written.
  void abandon(const Fault &Cause);

  /// Adds its loops and its edits, which must be linked, to \p File.
  void report(FileReport &File) const;
  /// Each stage, as Cminor text.
  std::string dump() const;

private:
  /// An outermost loop that was rewritten, with the rewritten loops in it.
  struct Nest {
    const Origin *Root;
    std::vector<const Origin *> Loops;
  };
  /// What a written loop is denied, after a fault in its nest.
  struct Ban {
    Fault Cause;
    bool Total = false;
    std::string Check;
  };

  void propose();
  std::optional<Fault> attempt();
  void runPasses(const Origin *OnlyWithin = nullptr);
  std::string forbids(const Origin &Loop, llvm::StringRef Check) const;
  std::optional<Fault> test();
  llvm::Expected<std::vector<TextEdit>> print() const;
  std::vector<unsigned> findUnprintableNests();
  Verdict proveLink(const Function &New, const OffsetMap &ToNew);
  std::vector<Nest> nests() const;
  void restrict(const Fault &Cause, bool Totally);
  void ban(const Nest &Suspect, const Fault &Cause, bool Totally);
  LoopReport reportLoop(const WrittenLoop &Loop,
                        const FunctionEvidence &Evidence) const;
  CheckRecord testsOf(const LoopOutcome &Outcome) const;

  const LoweredFunction &Original;
  const Dialect &Language;
  const EngineOptions &Options;
  Solver &Smt;
  std::map<const Origin *, Ban> Bans;
  std::optional<Nest> LastBanned;

  std::unique_ptr<FunctionProof> Proof;
  /// Those that the passes made.
  std::shared_ptr<const std::deque<Origin>> Origins;
  LoopOutcomes Outcomes;
  /// Conclusive test runs, by round and chain.
  std::vector<std::vector<unsigned>> Conclusive;
  std::vector<TextEdit> Edits;
  /// Once linked. Its origins are gone.
  std::optional<LoweredFunction> Emitted;
  Witness Link;
};

} // namespace loopcert

#endif
