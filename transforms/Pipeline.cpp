#include "transforms/Pipeline.h"

#include "transforms/tidy/Fold.h"
#include "transforms/framework/AdjacentLoops.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Edit.h"
#include "transforms/analysis/HiddenUses.h"

#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace loopcert {

std::vector<CheckInfo> allChecks() {
  std::vector<CheckInfo> Checks;
  for (const Pass &P : allPasses())
    for (const CheckInfo &Check : P.Checks)
      if (llvm::none_of(Checks, [&](const CheckInfo &Listed) {
            return Listed.Name == Check.Name;
          }))
        Checks.push_back(Check);
  return Checks;
}

static bool sameFacts(const Context &A, const Context &B) {
  auto SameInput = [](const auto &X, const auto &Y) {
    return X.first == Y.first && X.second.IsSet == Y.second.IsSet &&
           X.second.Constant == Y.second.Constant &&
           X.second.From.Kind == Y.second.From.Kind;
  };
  return A.Outputs == B.Outputs && A.Private == B.Private &&
         std::ranges::equal(A.Inputs, B.Inputs, SameInput);
}

namespace {
/// Each round applies one pass to every loop that it can, so the number of
/// rounds follows the depth of the nests and not the number of loops.
class Pipeline {
public:
  Pipeline(FunctionProof &Proof, const PipelineOptions &Options)
      : Shop{Proof, Options, VariableMaker(Proof, Options),
             variablesWithHiddenUses(Proof.function())},
        Tidier(Shop) {
    for (const StmtRef &Loop : loopsOf(Proof.function().Body))
      if (Loop->Source.From)
        Outcomes[Loop->Source.From];
  }

  LoopOutcomes run() && {
    constexpr unsigned MaxRounds = 160;
    while (Shop.Proof.rounds().size() < MaxRounds &&
           (llvm::any_of(allPasses(),
                         [&](const Pass &P) { return runRound(P); }) ||
            runFollowUp()))
      continue;
    for (auto &[Loop, Outcome] : Outcomes)
      if (Outcome.Rewrites.empty())
        Outcome.Reason = reasonFor(Loop);
    return std::move(Outcomes);
  }

private:
  bool isEnabled(const Pass &P) const {
    const auto &IsEnabled = Shop.Options.IsEnabled;
    return P.Checks.empty() ||
           llvm::any_of(P.Checks, [&](const CheckInfo &Check) {
             return !IsEnabled || IsEnabled(Check.Name);
           });
  }

  bool runRound(const Pass &P) {
    Path Top;
    if (!isEnabled(P))
      return false;
    if (P.Joins)
      group(P, Shop.Proof.function().Body, Top, false);
    if (Pending.empty())
      sweep(P, Shop.Proof.function().Body, Top, false);
    return commit();
  }

  bool runFollowUp() {
    bool Changed = false;
    constexpr unsigned MaxRounds = 24;
    for (; FollowUpRounds < MaxRounds; ++FollowUpRounds) {
      for (FollowUp::Tidied &Step : Tidier.nextRound()) {
        creditChain(Step.Cause);
        Pending.push_back(std::move(Step.Proved));
      }
      if (!commit())
        break;
      Changed = true;
    }
    return Changed;
  }

  bool commit() {
    if (Pending.empty())
      return false;
    llvm::cantFail(Shop.Proof.commit(std::exchange(Pending, {})));
    return true;
  }

  /// Groups the adjacent loops that \p P wants together, once.
  void group(const Pass &P, const StmtRef &S, Path &Place, bool InText) {
    if (isSealedInText(S) || (S->Note && S->Note->Fallback) || isGroup(S))
      return;
    InText = childrenAreInText(S, InText);
    auto Choose = [&](const StmtRef &First, const StmtRef &Second,
                      const Path &Within) {
      if (!mayRewrite(First, InText) || !mayRewrite(Second, InText) ||
          !Paired.emplace(First, Second).second)
        return false;
      Path Whole = Place;
      llvm::append_range(Whole, Within);
      Site Here = llvm::cantFail(Shop.Proof.open(Whole));
      return P.Joins(First, Second, Workbench(Here, Shop).context());
    };
    bool HoldsList =
        isWritten(S, Origin::Kind::Compound) || (!InText && isList(S));
    if (StmtRef Grouped = HoldsList ? groupPairs(S, Choose) : S; Grouped != S) {
      Site Here = llvm::cantFail(Shop.Proof.open(Place));
      if (Here.advance({"fold", Grouped, pairInOrder(S, Grouped)}).Proved)
        return Pending.push_back(std::move(Here));
    }
    for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
      Place.push_back(Index);
      group(P, Kid, Place, InText);
      Place.pop_back();
    }
  }

  bool mayRewrite(const StmtRef &Loop, bool InText) {
    auto [Known, IsNew] = Untouchable.try_emplace(Loop);
    if (IsNew)
      Known->second = whyUntouchable(Loop, InText);
    LoopShape Shape = *matchLoop(Loop);
    if (!Known->second.empty())
      Obstacles[Shape.Written] = Known->second;
    return Known->second.empty() && !noteOf(Shape).Fallback &&
           !isSealedInText(Loop);
  }

  /// Whether a loop in \p S was rewritten.
  bool sweep(const Pass &P, const StmtRef &S, Path &Place, bool InText) {
    if (isSealedInText(S)) {
      for (const StmtRef &Loop : loopsOf(S))
        Obstacles[Loop->Source.From] =
            "an earlier run optimized it, as the comment before it says";
      return false;
    }
    std::optional<LoopShape> Shape = matchLoop(S);
    if (Shape && noteOf(*Shape).Fallback)
      return false;
    if (P.Joins && isGroup(S) && Paired.contains({S->Kids[0], S->Kids[1]}) &&
        trySite(P, S, Place))
      return true;
    if (Shape && P.Visits == Pass::Order::OuterFirst &&
        tryLoop(P, S, Place, InText))
      return true;
    bool Changed = false, KidsInText = childrenAreInText(S, InText);
    for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
      Place.push_back(Index);
      Changed |= sweep(P, Kid, Place, KidsInText);
      Place.pop_back();
    }
    return Changed || (Shape && P.Visits == Pass::Order::InnerFirst &&
                       tryLoop(P, S, Place, InText));
  }

  bool tryLoop(const Pass &P, const StmtRef &Loop, const Path &Place,
               bool InText) {
    return mayRewrite(Loop, InText) && trySite(P, Loop, Place);
  }

  bool trySite(const Pass &P, const StmtRef &Loop, const Path &Place) {
    const Origin *Written = loopsOf(Loop).front()->Source.From;
    Site Here = llvm::cantFail(Shop.Proof.open(Place));
    if (Here.context().EnteredByGoto) {
      Obstacles[Written] = "a 'goto' from outside jumps into it";
      return false;
    }
    std::vector<Context> &Earlier = Tried[{&P, Loop}];
    if (llvm::any_of(Earlier, [&](const Context &Old) {
          return sameFacts(Old, Here.context());
        }))
      return false;

    Workbench Bench(Here, Shop);
    Bench.run(P);
    record(Bench);
    if (Here.chain().Steps.empty()) {
      Earlier.push_back(Here.context());
      return false;
    }
    Tidier.watch(Written, Here.context().Mentioned);
    Pending.push_back(std::move(Here));
    return true;
  }

  /// The chain that is about to join Pending bears on \p Loop.
  void creditChain(const Origin *Loop) {
    std::pair<unsigned, unsigned> Chain(Shop.Proof.rounds().size(),
                                        Pending.size());
    auto Found = Outcomes.find(Loop);
    if (Found != Outcomes.end() &&
        (Found->second.Chains.empty() || Found->second.Chains.back() != Chain))
      Found->second.Chains.push_back(Chain);
  }

  void record(const Workbench &Bench) {
    for (const Workbench::Remark &Remark : Bench.declines())
      Reasons[Remark.Loop][Remark.Check] = Remark;
    for (const Workbench::Remark &Remark : Bench.rejections()) {
      Reasons[Remark.Loop][Remark.Check] = {.Text =
                                                "not proved: " + Remark.Text};
      if (Remark.Loop)
        Outcomes[Remark.Loop].Unproved = true;
    }
    for (const Workbench::Remark &Remark : Bench.rewrites()) {
      creditChain(Remark.Loop);
      if (!Remark.Loop || !llvm::StringRef(Remark.Check).starts_with("loop-"))
        continue;
      auto &Rewrites = Outcomes[Remark.Loop].Rewrites;
      if (llvm::none_of(Rewrites, [&](const LoopOutcome::Applied &Earlier) {
            return Earlier.Check == Remark.Check;
          }))
        Rewrites.push_back({Remark.Check, Remark.Text});
    }
  }

  std::string reasonFor(const Origin *Loop) {
    if (auto Found = Obstacles.find(Loop); Found != Obstacles.end())
      return Found->second;
    bool AllObvious = llvm::all_of(Reasons[Loop], [](const auto &Entry) {
      return Entry.second.IsObvious || Entry.second.Text.empty();
    });
    // Checks that meet the same obstacle share it.
    std::vector<std::pair<std::string, std::string>> ChecksByText;
    for (const CheckInfo &Check : allChecks()) {
      const Workbench::Remark &Said = Reasons[Loop][Check.Name.str()];
      std::string Text = AllObvious || !Said.IsObvious ? Said.Text : "";
      auto Same = llvm::find_if(
          ChecksByText, [&](const auto &Entry) { return Entry.first == Text; });
      if (Same != ChecksByText.end())
        Same->second += ", " + Check.Name.str();
      else if (!Text.empty())
        ChecksByText.emplace_back(Text, Check.Name);
    }
    std::vector<std::string> Parts;
    Parts.reserve(ChecksByText.size());
    for (const auto &[Text, Checks] : ChecksByText)
      Parts.push_back((llvm::Twine(Checks) + ": " + Text).str());
    return Parts.empty() ? "no enabled check applies" : llvm::join(Parts, "; ");
  }

  Workshop Shop;
  FollowUp Tidier;
  unsigned FollowUpRounds = 0;
  LoopOutcomes Outcomes;
  /// The sites of the round under way.
  std::vector<Site> Pending;
  std::map<StmtRef, std::string> Untouchable;
  /// The adjacent loops that have been offered to a pass.
  std::set<std::pair<StmtRef, StmtRef>> Paired;
  /// The contexts in which a pass has left a loop alone.
  std::map<std::pair<const Pass *, StmtRef>, std::vector<Context>> Tried;
  /// By written loop: what stops every pass, and what stops each check.
  std::map<const Origin *, std::string> Obstacles;
  std::map<const Origin *, std::map<std::string, Workbench::Remark>> Reasons;
};
} // namespace

static bool nestsDeeperThan(const StmtRef &S, unsigned Depth) {
  bool IsLoop = S->Kind == StmtKind::Loop;
  return (IsLoop && Depth == 0) ||
         llvm::any_of(S->Kids, [&](const StmtRef &Kid) {
           return nestsDeeperThan(Kid, Depth - IsLoop);
         });
}

LoopOutcomes runPipeline(FunctionProof &Proof, const PipelineOptions &Options) {
  // Every round finds the facts of the whole function, in time that is cubic in
  // its depth.
  constexpr unsigned MaxDepth = 32;
  if (!nestsDeeperThan(Proof.function().Body, MaxDepth))
    return Pipeline(Proof, Options).run();
  LoopOutcomes Outcomes;
  for (const StmtRef &Loop : loopsOf(Proof.function().Body))
    if (Loop->Source.From)
      Outcomes[Loop->Source.From].Reason =
          "its function has loops nested more than " +
          std::to_string(MaxDepth) + " deep";
  return Outcomes;
}

} // namespace loopcert
