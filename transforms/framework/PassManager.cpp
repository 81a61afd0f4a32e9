#include "transforms/framework/PassManager.h"

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/framework/AdjacentLoops.h"
#include "transforms/framework/Payoff.h"
#include "transforms/framework/Planner.h"
#include "transforms/framework/Tuner.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Size.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static constexpr unsigned MaxRounds = 160, MaxTidyRounds = 24;
/// Every round finds the facts of the whole function, in time that is cubic in
/// its depth.
static constexpr unsigned MaxDepth = 32;

/// Their addresses name these phases in PassManager::Tried.
static const char PlanKey = 0, TuneKey = 0;

static bool sameFacts(const Context &A, const Context &B) {
  auto SameInput = [](const auto &X, const auto &Y) {
    return X.first == Y.first && X.second.IsSet == Y.second.IsSet &&
           X.second.Constant == Y.second.Constant &&
           X.second.From.Kind == Y.second.From.Kind;
  };
  return A.Outputs == B.Outputs && A.Private == B.Private &&
         std::ranges::equal(A.Inputs, B.Inputs, SameInput);
}

PassManager::PassManager(FunctionProof &Proof, const PipelineOptions &Options,
                         llvm::ArrayRef<CheckInfo> Checks,
                         std::vector<const Origin *> Losers,
                         OriginPool &Origins)
    : State(Proof, Options, Checks, Origins), Losers(std::move(Losers)),
      IsTooDeep(nests::depthOf(Proof.function().Body) > MaxDepth) {
  if (IsTooDeep)
    for (const StmtRef &Loop : loopsOf(Proof.function().Body))
      State.Said.obstacle(Loop->Source.From,
                          "its function has loops nested more than " +
                              std::to_string(MaxDepth) + " deep");
  for (const CheckInfo &Check : Checks)
    if (State.Checks.isOnly(Check.Name) && State.Cost.excludes(Check.Name))
      for (const StmtRef &Loop : loopsOf(Proof.function().Body))
        State.Said.declined({Loop->Source.From, Check.Name.str(),
                             "it does not run" + State.Cost.limits().Source +
                                 "; --profile=eager allows it"});
}

void PassManager::keep(const Draft &Chain, const Origin *Loop) {
  for (const Remark &What : Chain.credits())
    State.Said.rewrote(What, {State.Proof.rounds().size(), Pending.size()});
  State.Past.watch(Loop, Chain.site().context().Mentioned);
  State.Variables.keep(Chain.current());
  Pending.push_back(Chain.site());
}

bool PassManager::commit() {
  if (Pending.empty())
    return false;
  llvm::cantFail(State.Proof.commit(std::exchange(Pending, {})));
  State.Variables.startRound();
  return true;
}

bool PassManager::mayRewrite(const StmtRef &Loop, bool InText) {
  auto [Known, IsNew] = Untouchable.try_emplace(Loop);
  if (IsNew)
    Known->second = whyUntouchable(Loop, InText);
  LoopShape Shape = *matchLoop(Loop);
  if (!Known->second.empty())
    State.Said.obstacle(Shape.Written, Known->second);
  return Known->second.empty() && !noteOf(Shape).Fallback &&
         !noteOf(Shape).IsFinal && !isSealedInText(Loop);
}

bool PassManager::trySite(const Sweep &How, const StmtRef &S,
                          const Path &Place) {
  const Origin *Written = loopsOf(S).front()->Source.From;
  Site Here = llvm::cantFail(State.Proof.open(Place));
  if (Here.context().EnteredByGoto) {
    State.Said.obstacle(Written, "a 'goto' from outside jumps into it");
    return false;
  }
  std::vector<Context> &Earlier = Tried[{How.Key, S}];
  if (llvm::any_of(Earlier, [&](const Context &Old) {
        return sameFacts(Old, Here.context());
      }))
    return false;
  Earlier.push_back(Here.context());
  std::optional<Draft> Chain = How.Build(Draft(State, std::move(Here)));
  if (Chain)
    keep(*Chain, Written);
  return Chain.has_value();
}

/// Whether a loop in \p S was rewritten.
bool PassManager::sweep(const Sweep &How, const StmtRef &S, Path &Place,
                        bool InText) {
  if (isSealedInText(S)) {
    for (const StmtRef &Loop : loopsOf(S))
      State.Said.obstacle(
          Loop->Source.From,
          "an earlier run optimized it, as the comment before it says");
    return false;
  }
  std::optional<LoopShape> Shape = matchLoop(S);
  if (Shape && noteOf(*Shape).Fallback)
    return false;
  if (How.TakesGroups && isGroup(S) &&
      Paired.contains({S->Kids[0], S->Kids[1]}) && trySite(How, S, Place))
    return true;
  auto TryLoop = [&] {
    return Shape && mayRewrite(S, InText) && trySite(How, S, Place);
  };
  if (How.OuterFirst && TryLoop())
    return true;
  bool Changed = false, KidsInText = childrenAreInText(S, InText);
  for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
    Place.push_back(Index);
    Changed |= sweep(How, Kid, Place, KidsInText);
    Place.pop_back();
  }
  return Changed || (!How.OuterFirst && TryLoop());
}

bool PassManager::mayGoOn() const {
  return !IsTooDeep && State.Proof.rounds().size() < MaxRounds;
}

bool PassManager::runRound(const Sweep &How) {
  if (!mayGoOn())
    return false;
  Path Top;
  sweep(How, State.Proof.function().Body, Top, false);
  return commit();
}

/// Makes one statement of each two adjacent loops for which \p P has a
/// proposal, so that a site can hold both.
void PassManager::group(const Pass &P, const StmtRef &S, Path &Place,
                        bool InText) {
  if (isSealedInText(S) || noteOf(*S).Fallback || isGroup(S))
    return;
  InText = childrenAreInText(S, InText);
  auto Choose = [&](const StmtRef &First, const StmtRef &Second,
                    const Path &Within) {
    if (!mayRewrite(First, InText) || !mayRewrite(Second, InText) ||
        !Paired.emplace(First, Second).second)
      return false;
    Path Whole = Place;
    llvm::append_range(Whole, Within);
    return !Draft(State, llvm::cantFail(State.Proof.open(Whole)))
                .sketch(true)
                .askAbout(P, makeSeq({First, Second}), {})
                .Proposals.empty();
  };
  bool HoldsList =
      isWritten(S, Origin::Kind::Compound) || (!InText && isList(S));
  if (StmtRef Grouped = HoldsList ? groupPairs(S, Choose) : S; Grouped != S) {
    Site Here = llvm::cantFail(State.Proof.open(Place));
    if (Here.advance({"fold", Grouped, pairInOrder(S, Grouped)}).Proved)
      return Pending.push_back(std::move(Here));
  }
  for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
    Place.push_back(Index);
    group(P, Kid, Place, InText);
    Place.pop_back();
  }
}

bool PassManager::isLoser(const StmtRef &S) const {
  const Origin *Loop = firstWrittenLoop(S);
  return Loop && llvm::any_of(Losers, [&](const Origin *Nest) {
           return Nest->Begin <= Loop->Begin && Loop->End <= Nest->End;
         });
}

/// Whether \p Result holds a loop that later phases could take, or makes the
/// loop around it an innermost one.
static bool leavesWorkForLater(const Draft &Start, const StmtRef &Result) {
  if (nests::obstacleIn(Result))
    return false;
  bool IsInLoop = false;
  StmtRef Outer = Start.state().Proof.function().Body;
  for (unsigned Index : Start.site().chain().Place) {
    IsInLoop |= Outer->Kind == StmtKind::Loop;
    Outer = Outer->Kids[Index];
  }
  return IsInLoop || nests::depthOf(Result) > 0;
}

bool PassManager::runPass(const Pass &P) {
  auto Build = [&](const Draft &Start) -> std::optional<Draft> {
    bool IsTentative = false;
    auto Needed = [&](const Proposal &Change) {
      if (sizeOf(Change.Result) <= sizeOf(Start.current()))
        return State.Checks.marginFor(P.Check.Name, Margin::None);
      IsTentative = !State.Cost.limits().IsForPeople &&
                    !isLoser(Start.current()) &&
                    leavesWorkForLater(Start, Change.Result);
      return State.Checks.marginFor(P.Check.Name,
                                    IsTentative ? Margin::None : Margin::Chain);
    };
    Draft Chain = Start;
    if (!Chain.improve(P, {}, Needed))
      return std::nullopt;
    if (IsTentative)
      Tentative.insert(firstWrittenLoop(Start.current()));
    return Chain;
  };
  return runRound({&P, Build, P.Visits == Pass::Input::OuterLoopsFirst});
}

bool PassManager::runFunctionPass(const Pass &P) {
  Draft Whole(State, llvm::cantFail(State.Proof.open({})));
  for (Proposal &Change : Whole.sketch(true).ask(P, {}).Proposals) {
    Draft Chain(State, llvm::cantFail(State.Proof.open(*Change.Place)));
    if (Chain.take(P.Check.Name, P.ProvedBy, Change.Result, Change).Proved)
      keep(Chain, Change.Loop);
  }
  return commit();
}

bool PassManager::normalize(Phase Normalize) {
  return llvm::any_of(Normalize, [&](const Pass *P) {
    return State.Checks.runs(*P) && runPass(*P);
  });
}

bool PassManager::plan(PlanPhases Phases) {
  for (const Pass *P : Phases.Plan) {
    if (Path Top; P->Visits == Pass::Input::LoopPairs &&
                  State.Checks.runs(*P) && mayGoOn())
      group(*P, State.Proof.function().Body, Top, false);
    if (commit())
      return true;
  }
  auto Build = [&](const Draft &Start) -> std::optional<Draft> {
    std::optional<PlannedChain> Planned =
        planSite(Start, Phases, !isLoser(Start.current()));
    if (!Planned)
      return std::nullopt;
    Draft &Chain = Planned->Chain;
    if (Planned->IsTentative)
      Tentative.insert(firstWrittenLoop(Start.current()));
    if (const StmtRef &Group = Start.site().original();
        isGroup(Group) && !Chain
                               .take("fold", Witness::Rule::Simulation,
                                     inPlaceOfGroup(Group, Chain.current()), {})
                               .Proved)
      return std::nullopt;
    return Chain;
  };
  auto Reorders = [&](const Pass *P) {
    return P->ProvedBy != Witness::Rule::Simulation && State.Checks.runs(*P);
  };
  auto Matters = [&](const Pass *P) {
    return P->Visits == Pass::Input::Nest && !P->Check.Summary.empty() &&
           State.Checks.runs(*P);
  };
  return (llvm::any_of(Phases.Plan, Reorders) ||
          llvm::any_of(Phases.Canonicalize, Matters)) &&
         runRound({.Key = &PlanKey, .Build = Build, .TakesGroups = true});
}

bool PassManager::tune(Phase Tune) {
  auto Build = [&](const Draft &Start) { return tuneSite(Start, Tune); };
  return llvm::any_of(Tune,
                      [&](const Pass *P) { return State.Checks.runs(*P); }) &&
         runRound({&TuneKey, Build});
}

bool PassManager::tidy(Phase Tidy) {
  auto Runs = [&](const Pass *P) {
    return State.Checks.runs(*P) &&
           (P->Visits == Pass::Input::Function
                ? !State.Past.watchesNothing() && runFunctionPass(*P)
                : runPass(*P));
  };
  unsigned Before = TidyRounds;
  while (TidyRounds < MaxTidyRounds && llvm::any_of(Tidy, Runs))
    ++TidyRounds;
  return TidyRounds > Before;
}

void PassManager::runOnce(Phase Passes) {
  for (const Pass *P : Passes)
    if (State.Checks.runs(*P) && !IsTooDeep)
      runFunctionPass(*P);
}

std::vector<const Origin *> PassManager::findLosers() {
  return Tentative.empty() ? std::vector<const Origin *>()
                           : nestsThatDoNotPay(State, Tentative);
}

} // namespace loopcert::transforms
