// A chain of steps at one site, while it is being built. A draft is a value:
// to try something, copy it, and drop the copy if it does not pay.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_DRAFT_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_DRAFT_H

#include "transforms/framework/Permissions.h"
#include "transforms/framework/Remarks.h"

namespace loopcert::transforms {

/// What all the sites of one function share.
struct FunctionState {
  FunctionState(FunctionProof &Proof, const PipelineOptions &Options,
                llvm::ArrayRef<CheckInfo> AllChecks, OriginPool &Origins);

  FunctionProof &Proof;
  const PipelineOptions &Options;
  CostModel Cost;
  CheckFilter Checks;
  VariableMaker Variables;
  OriginPool &Origins;
  HiddenUses Pinned;
  History Past;
  Remarks Said;
};

/// \p Root with \p Change made; its Place must be set.
StmtRef applied(const StmtRef &Root, const Proposal &Change);

class Draft {
public:
  Draft(FunctionState &State, Site Place);

  /// A copy that takes steps without proving them, to see where they lead. A
  /// quiet one records no reasons either.
  Draft sketch(bool Quietly) const;

  FunctionState &state() const { return *State; }
  const Site &site() const { return Place; }
  const StmtRef &current() const { return Current; }
  size_t steps() const { return Steps; }
  /// The diagnostics of the steps so far.
  const std::vector<Remark> &credits() const { return Credits; }

  /// What the steps from here on take for granted.
  const RunTimeTest &test() const { return Test; }
  void suppose(const RunTimeTest &More);
  /// Of the site, with the variables that test() defines.
  const Context &context() const { return Around; }
  /// For a change of notes alone; in a sketch, for any change.
  void replace(StmtRef Root) { Current = std::move(Root); }

  /// The proposals of \p P for the loop at \p Where, each with its Place. New
  /// variables avoid the names in \p Pending, if given, too.
  Answer ask(const Pass &P, const Path &Where,
             const StmtRef &Pending = nullptr);
  /// The same, for a statement \p Part that is made of what is at \p Where.
  Answer askAbout(const Pass &P, const StmtRef &Part, const Path &Where,
                  const StmtRef &Pending = nullptr);
  void decline(const Remark &Why);

  /// Of the statement at \p Where in \p Root, a possible current().
  Estimate estimate(const StmtRef &Root, const Path &Where = {}) const;
  /// The proposal that makes the statement at \p Where in \p Root fastest.
  std::pair<const Proposal *, Estimate>
  fastest(const Answer &Offered, const StmtRef &Root, const Path &Where) const;

  /// Proves \p Result as the next step, which consists of \p Changes.
  Verdict take(llvm::StringRef Check, Witness::Rule By, const StmtRef &Result,
               llvm::ArrayRef<Proposal> Changes);
  /// Like take, but the proof waits until a later step needs it. Most chains
  /// are dropped before then.
  void takeOnCredit(const Pass &P, const Proposal &Change);
  /// Proves the steps that were taken on credit.
  Verdict settle();
  /// Ends the chain with `if (test) new code else old code`. \p Change is
  /// applied to the notes of the loops of each, with true for the old.
  Verdict close(llvm::StringRef Check, const Proposal &Credit,
                llvm::function_ref<void(LoopNote &, bool IsOld)> Change);
  /// Takes the best proposal of \p P at \p Where, if it pays. \p Needed tells
  /// how much a proposal must gain.
  bool improve(const Pass &P, const Path &Where,
               llvm::function_ref<Margin(const Proposal &)> Needed);

  /// Whether passes are told the ranges of the counters around a loop.
  bool UsesOuterRanges = true;

private:
  bool seal(const Path &Where);
  void record(llvm::StringRef Check, Witness::Rule By, const StmtRef &Result,
              llvm::ArrayRef<Proposal> Changes);

  FunctionState *State;
  Site Place;
  StmtRef Current;
  Context Around;
  RunTimeTest Test;
  /// The part of it that no step has supposed yet.
  Premise Unstated;
  /// The steps that are yet to be proved, each with whom to tell of a failure.
  std::vector<std::pair<Step, Remark>> Owed;
  /// Has a Reason once one of them has failed.
  Verdict Debt;
  /// What the steps that suppose something assume. So does their test.
  Assumptions Tested;
  size_t Steps = 0;
  std::vector<Remark> Credits;
  bool Proves = true, IsQuiet = false;
};

} // namespace loopcert::transforms

#endif
