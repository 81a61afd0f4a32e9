// What a pass is: a function from a loop to proposals for its replacement. It
// neither proves them nor decides whether they pay. docs/architecture.md says
// how to add one.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_PASS_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_PASS_H

#include "semantics/nests/Rules.h"
#include "transforms/analysis/Algebra.h"
#include "transforms/analysis/HiddenUses.h"
#include "transforms/analysis/Surroundings.h"
#include "transforms/cost/CostModel.h"
#include "transforms/framework/History.h"
#include "transforms/framework/Variables.h"
#include "transforms/syntax/Respell.h"

namespace loopcert::transforms {

/// What a proposal takes for granted, and how the chain's last step tests that.
struct RunTimeTest {
  Premise Given;
  /// The conjuncts beside Given.Holds: they keep ranges of addresses apart.
  std::vector<ExprRef> Gaps;
  RowScan Scan;
  /// It may well fail, so the loop as written is worth optimizing too.
  bool IsGuess = false;

  void append(const RunTimeTest &More);
  /// Without repeats, and with only the tightest bounds on each variable. Null
  /// if there is nothing to test.
  ExprRef condition(const Function &F) const;
};

/// `Var >= Least`, `Var < Limit` or `Var == Least`, as a premise holds it.
struct VariableBound {
  VarId Var = 0;
  std::optional<int64_t> Least, Limit;
};
std::optional<VariableBound> matchBound(const ExprRef &Test);

struct Proposal {
  /// What takes the loop's place. syntax/Edit.h says how to make nodes that can
  /// be printed. The witness is read off their notes.
  StmtRef Result;
  /// The diagnostic: "loop can be unswitched on 'mode'".
  std::string Message;
  Assumptions Assumes;
  /// Other written loops that count as rewritten.
  std::vector<const Origin *> Others;
  /// What Result replaces in PassContext::Nest, if that is not the loop.
  std::optional<Path> Place;
  /// The written loop that Message is about, if not the first one replaced.
  const Origin *Loop = nullptr;
  /// Another check, whose work it does too, and which must be enabled.
  llvm::StringRef Needs;
  /// What it and later steps take for granted.
  RunTimeTest Test;
  /// From a pass that is proved by Inlining.
  std::vector<InlinedCall> Calls;
  /// The loops that it leaves are optimized one by one, so the chain ends here.
  bool EndsChain = false;
};

/// What a pass makes of one loop.
struct Answer {
  /// Alternatives, of which the cost model picks one. Of equals it takes the
  /// first, so the smallest change goes first.
  std::vector<Proposal> Proposals;
  /// If there are none: what stands in the way, or "" for nothing worth saying.
  std::string Reason;
  /// The reason goes without saying, so it is given only if there is no other.
  bool IsObvious = false;
  /// It declines because of a note, which a second run of loopcert will not
  /// have. The loop is then sealed.
  bool NeedsSeal = false;

  static Answer propose(Proposal Only) { return {{std::move(Only)}}; }
  static Answer decline(std::string Why) { return {.Reason = std::move(Why)}; }
  static Answer doesNotApply(std::string Why) {
    return {.Reason = std::move(Why), .IsObvious = true};
  }
  /// Adds an alternative, unless it repeats an earlier one.
  void add(Proposal Another);
  /// Adds an alternative, or keeps the first reason why there is none.
  void add(llvm::Expected<Proposal> Another);
};

/// All that a pass may know beside the loop itself.
struct PassContext : Surroundings {
  /// The statement that is being rewritten, its context, and the place of the
  /// loop in it. Each step is proved for this statement as a whole.
  const StmtRef &Nest;
  const Context &AroundNest;
  const Path &Place;
  /// What the premise and the loops around this one say of their variables.
  const Algebra &Ranges;
  /// Given is its premise.
  const RunTimeTest &Tested;

  const CDialect &Language;
  const CostModel &Cost;
  VariableMaker &Variables;
  OriginPool &Origins;
  /// Variables that the text names where Cminor does not show it, as under
  /// sizeof or in a branch of an #if. Their declarations must stay.
  const HiddenUses &Pinned;
  const History &Past;

  const Limits &limits() const { return Cost.limits(); }
  Respeller respeller() const { return {F, Origins}; }
  /// The same, for a statement whose context is \p Other.
  PassContext within(const Context &Other) const;
};

struct Pass {
  /// The check that it belongs to. Without a Summary, the name is only that of
  /// its steps, and users cannot turn it off.
  CheckInfo Check;
  Answer (*Run)(const StmtRef &Loop, const PassContext &Ctx);

  /// What Run is given. A loop is a statement that matchLoop accepts and whose
  /// text may be replaced.
  enum class Input {
    OuterLoopsFirst,
    InnerLoopsFirst,
    /// A Seq of two adjacent loops.
    LoopPairs,
    /// A whole nest in the form of rewrite/Plain.h, which need not be a loop.
    Nest,
    /// The function's body. Each proposal has a Place, and all are taken.
    Function,
  };
  Input Visits = Input::OuterLoopsFirst;
  Witness::Rule ProvedBy = Witness::Rule::Simulation;
  /// It only removes code, so the cost model is not asked.
  bool AlwaysPays = false;
  /// It changes nothing that later passes could not cope with.
  bool OnlyPrepares = false;
  /// No later step builds on it, so it must gain by itself.
  bool MustPay = false;
  /// Its result may keep the later passes of its phase from doing better.
  bool MayHideLoop = false;
};

/// Passes, in the order in which they run.
using Phase = llvm::ArrayRef<const Pass *>;

} // namespace loopcert::transforms

#endif
