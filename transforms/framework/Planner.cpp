#include "transforms/framework/Planner.h"

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "semantics/nests/Rules.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Canonicalizer.h"
#include "transforms/framework/Reorderer.h"
#include "transforms/framework/Tuner.h"
#include "transforms/syntax/ControlFlow.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

using Rule = Witness::Rule;

/// How often a pass that is proved by simulation may run under one premise.
static constexpr unsigned MaxSimplifications = 48;

namespace {

/// A run-time test, and the check that it counts as.
struct Version {
  Proposal Offer;
  llvm::StringRef Check;
  /// A reordering brought it along, and it serves that reordering alone.
  bool IsBorrowed = false;
};

class Planner {
public:
  Planner(const Draft &Start, PlanPhases Phases)
      : Start(Start), State(Start.state()), Plan(Phases.Plan),
        Tune(Phases.Tune), Canonicalize(Phases.Canonicalize) {}

  std::optional<PlannedChain> run(bool MayBeTentative);

private:
  bool insistsOn(const Pass &P) const;
  std::optional<Version> findTest(Draft Chain,
                                  std::string *Obstacle = nullptr) const;
  void simplify(Draft &Chain, const Pass &P) const;
  size_t plan(Draft &Chain);
  bool close(Draft &Chain, const Version *Last, bool IsPlanned) const;
  std::optional<Draft> finish(Draft Chain, const Version *Last,
                              const Draft &Rival);
  std::optional<PlannedChain> planCanonical(bool MayBeTentative);
  std::optional<PlannedChain> planAsWritten(bool MayBeTentative);

  const Draft &Start;
  FunctionState &State;
  Phase Plan, Tune, Canonicalize;
  /// The validator refused a reordering, and not for a dependence.
  bool SizesMayHelp = false;
};

} // namespace

/// Whether \p P is the one reordering that the user wants to see. It then fires
/// even at a loss, and brings what it needs.
bool Planner::insistsOn(const Pass &P) const {
  return State.Cost.limits().IsExhaustive && P.ProvedBy == Rule::Reordering &&
         llvm::all_of(Plan, [&](const Pass *Other) {
           return Other->ProvedBy != Rule::Reordering ||
                  State.Checks.runs(*Other) == (Other == &P);
         });
}

std::optional<Version> Planner::findTest(Draft Chain,
                                         std::string *Obstacle) const {
  auto Insisted =
      llvm::find_if(Plan, [&](const Pass *P) { return insistsOn(*P); });
  for (const Pass *P : Plan) {
    bool Runs = State.Checks.runs(*P);
    if (P->ProvedBy != Rule::Versioning || (!Runs && Insisted == Plan.end()))
      continue;
    Pass Credited = *P;
    Credited.Check = (Runs ? P : *Insisted)->Check;
    Answer Offered = Chain.ask(Credited, {});
    if (!Offered.Proposals.empty())
      return Version{Offered.Proposals.front(), Credited.Check.Name, !Runs};
    if (Obstacle)
      *Obstacle = Offered.Reason;
  }
  return std::nullopt;
}

void Planner::simplify(Draft &Chain, const Pass &P) const {
  std::vector<StmtRef> Refused;
  auto Improves = [&](const Path &Place) {
    StmtRef Loop = stmtAt(Chain.current(), Place);
    if (llvm::any_of(Refused, [&](auto &Old) { return sameStmt(Old, Loop); }))
      return false;
    Refused.push_back(Loop);
    return Chain.improve(P, Place, [](auto &) { return Margin::Chain; });
  };
  // A step may move every other loop, so the search starts again after each.
  for (unsigned Count = 0; Count < MaxSimplifications; ++Count)
    if (llvm::none_of(rewritableLoops(Chain.current()), Improves))
      return;
}

/// Returns the number of reorderings. Without a premise, the other passes of
/// the phase have nothing to add to what they did while normalizing.
size_t Planner::plan(Draft &Chain) {
  Reorderer Orders(Chain, Tune);
  size_t Before = Chain.steps(), Reorderings = 0;
  for (const Pass *P : Plan) {
    if (!State.Checks.runs(*P))
      continue;
    if (P->ProvedBy == Rule::Reordering) {
      Orders.run(*P, insistsOn(*P));
      Reorderings = Chain.steps() - Before;
    } else if (P->ProvedBy == Rule::Simulation &&
               (!Chain.test().Given.empty() || Before > 0)) {
      simplify(Chain, *P);
    }
  }
  SizesMayHelp |= Orders.sizesMayHelp();
  return Reorderings;
}

/// Ends a chain that has a premise. \p Last is its overlap test, if it has one.
bool Planner::close(Draft &Chain, const Version *Last, bool IsPlanned) const {
  auto Mark = [&](LoopNote &Note, bool IsOld) {
    Note.Sealed = true;
    if (IsOld && Chain.test().IsGuess)
      Note.IsSecondChoice = true;
    else if (IsOld || IsPlanned)
      Note.IsPlanned = true;
    Note.Fallback |= IsOld && !Chain.test().IsGuess;
  };
  if (Chain.test().Given.empty()) {
    Chain.replace(changeNotes(Chain.current(),
                              [&](LoopNote &Note) { Mark(Note, false); }));
    return Chain.take("fold", Rule::Simulation, Chain.current(), {}).Proved;
  }
  Proposal Credit{.Loop = firstWrittenLoop(Start.current())};
  if (Last) {
    Credit = Last->Offer;
    Credit.Test = {};
  }
  llvm::StringRef Check = Last ? Last->Check : "fold";
  Verdict Outcome = Chain.close(Check, Credit, Mark);
  if (!Outcome.Proved)
    State.Said.rejected(
        {Credit.Loop, Last ? Check.str() : "loop-version", Outcome.Reason});
  return Outcome.Proved;
}

/// Reorders, tunes and closes \p Chain, if that beats \p Rival, which has no
/// premise.
std::optional<Draft> Planner::finish(Draft Chain, const Version *Last,
                                     const Draft &Rival) {
  bool IsCanonical = Chain.steps() > 0;
  StmtRef Subject = Chain.current();
  if (Last)
    Chain.suppose(Last->Offer.Test);
  bool Reorders = plan(Chain) > Rival.steps();
  // Without a new order, a test before each inner loop does as well as a scan.
  if (!Reorders && Last &&
      (Last->IsBorrowed || Last->Offer.Test.Scan.Code ||
       (!IsCanonical && Last->Offer.Test.Given.Apart.empty())))
    return std::nullopt;
  bool IsWanted = State.Cost.limits().IsExhaustive &&
                  (Reorders || IsCanonical || State.Checks.isOnly(Last->Check));
  std::optional<Estimate> ToBeat;
  Margin Needed = Chain.test().condition(State.Proof.function())
                      ? Margin::Versioning
                      : Margin::Chain;
  auto EndPays = [&](Draft &Next) {
    tuneInnermostLoops(Next, Tune);
    if ((Next.steps() == 0 && !IsWanted) || !Next.settle().Proved ||
        !close(Next, Last, true))
      return false;
    if (IsWanted)
      return true;
    if (!ToBeat)
      ToBeat = estimateOnceTuned(Rival, Rival.current(), {}, Tune);
    // Even where any rewrite is wanted, a test must allow one that gains.
    Estimate After = Start.estimate(Next.current());
    return gainOf(*ToBeat, After) > 1 &&
           State.Cost.whyNotPay(*ToBeat, After, Needed).empty();
  };
  // The sketch and the guard's own proof are quick beside those of the steps.
  if (Draft Sketch = Chain.sketch(true); !EndPays(Sketch))
    return std::nullopt;
  if (const Function &F = State.Proof.function(); Last) {
    Assumptions Assumes = State.Proof.allowed();
    Verdict Holds =
        proveGuard(F, Chain.context(), Chain.test().condition(F),
                   Chain.test().Given, {Subject}, Assumes, Chain.test().Scan);
    if (!Holds.Proved) {
      Chain.decline({Last->Offer.Loop, Last->Check.str(), Holds.Reason});
      return std::nullopt;
    }
  }
  return EndPays(Chain) ? std::optional(Chain) : std::nullopt;
}

/// Whether \p Nest repeats several sweeps over the same arrays, as a loop over
/// time steps does. Each sweep is then quicker to prove by itself, and long
/// enough to pay for its own test.
static bool onlyRepeatsSweeps(const StmtRef &Nest) {
  std::optional<ForLoop> Loop = asForLoop(Nest);
  auto IsSweep = [&](const StmtRef &S) {
    return nests::depthOf(S) > 1 &&
           llvm::none_of(accessesOf(S), [&](const NestAccess &Cell) {
             return Cell.variesWith(Loop->var());
           });
  };
  return Loop && llvm::count_if(Loop->body(), IsSweep) > 1;
}

/// Whether each loop of \p Nest is counted, and runs whatever the data are.
static bool isRegular(const StmtRef &Nest) {
  bool IsRegular = !nests::obstacleIn(Nest);
  forEachStmt(Nest, [&](const StmtRef &S) {
    std::optional<ForLoop> Loop = asForLoop(S);
    if (matchLoop(S))
      IsRegular &=
          Loop && Loop->Start && Loop->Bound && !exitsTo(Loop->Shape.Body, 1);
    else if (S->Kind == StmtKind::If || S->Kind == StmtKind::Switch)
      IsRegular &= nests::depthOf(S) == 0;
  });
  return IsRegular;
}

std::optional<PlannedChain> Planner::planCanonical(bool MayBeTentative) {
  std::optional<CanonicalNest> Nest = canonicalize(Start, Canonicalize);
  if (!Nest)
    return std::nullopt;
  Draft &Chain = Nest->Chain;
  if (Nest->EndsChain) {
    bool Holds = MayBeTentative &&
                 State.Cost
                     .whyNotPay(Start.estimate(Start.current()),
                                Chain.estimate(Chain.current()), Margin::None)
                     .empty() &&
                 Chain.settle().Proved && close(Chain, nullptr, false);
    return Holds ? std::optional(PlannedChain{Chain, true}) : std::nullopt;
  }
  // The inner loops of an irregular nest do better one by one.
  bool IsLeaf = nests::depthOf(Start.current()) == 1;
  if (!IsLeaf && !isRegular(Chain.current()))
    return std::nullopt;
  std::string Obstacle;
  std::optional<Version> Last;
  if (!nests::obstacleIn(Chain.current()))
    Last = findTest(Chain, &Obstacle);
  if (!IsLeaf && !Obstacle.empty())
    return std::nullopt;
  std::optional<Draft> Done = finish(Chain, Last ? &*Last : nullptr, Start);
  if (!Done && Last && IsLeaf)
    Done = finish(Chain, nullptr, Start);
  return Done ? std::optional(PlannedChain{*Done}) : std::nullopt;
}

std::optional<PlannedChain> Planner::planAsWritten(bool MayBeTentative) {
  const StmtRef &Nest = Start.current();
  Draft Plain = Start;
  if (const char *Obstacle = nests::obstacleIn(Nest)) {
    auto First = llvm::find_if(Plan, [&](const Pass *P) {
      return P->ProvedBy == Rule::Reordering &&
             P->Visits != Pass::Input::LoopPairs && State.Checks.runs(*P);
    });
    if (nests::depthOf(Nest) > 1 && First != Plan.end())
      Plain.decline(
          {firstWrittenLoop(Nest), (*First)->Check.Name.str(), Obstacle});
    return std::nullopt;
  }
  // Arrays that may overlap nearly always stand in the way; sizes seldom do.
  std::optional<Version> Last = findTest(Start);
  bool MayOverlap = Last && !Last->Offer.Test.Given.Apart.empty();
  if (auto Versioned = MayOverlap ? finish(Start, &*Last, Start) : std::nullopt)
    return PlannedChain{*Versioned};
  plan(Plain);
  if (Last && !MayOverlap && SizesMayHelp)
    if (std::optional<Draft> Versioned = finish(Start, &*Last, Plain))
      return PlannedChain{*Versioned};
  return Plain.steps() > 0 && MayBeTentative
             ? std::optional(PlannedChain{Plain, true})
             : std::nullopt;
}

std::optional<PlannedChain> Planner::run(bool MayBeTentative) {
  const StmtRef &Nest = Start.current();
  if (nests::depthOf(Nest) > nests::MaxDepth || onlyRepeatsSweeps(Nest) ||
      llvm::any_of(loopsOf(Nest), [](const StmtRef &Loop) {
        return noteOf(*Loop).IsPlanned || noteOf(*Loop).IsFinal;
      }))
    return std::nullopt;
  std::optional<PlannedChain> Canonical = planCanonical(MayBeTentative);
  return Canonical ? Canonical : planAsWritten(MayBeTentative);
}

std::optional<PlannedChain> planSite(const Draft &Start, PlanPhases Phases,
                                     bool MayBeTentative) {
  return Planner(Start, Phases).run(MayBeTentative);
}

} // namespace loopcert::transforms
