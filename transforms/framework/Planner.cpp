#include "transforms/framework/Planner.h"

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "semantics/nests/Rules.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Reorderer.h"
#include "transforms/framework/Tuner.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

using Rule = Witness::Rule;

/// How often a pass that is proved by simulation may run under one premise.
static constexpr unsigned MaxSimplifications = 48;

namespace {
class Planner {
public:
  Planner(const Draft &Start, Phase Plan, Phase Tune)
      : Start(Start), State(Start.state()), Plan(Plan), Tune(Tune) {}
  std::optional<Draft> run();

private:
  bool insistsOn(const Pass &P) const;
  std::optional<Proposal> findTest();
  void simplify(Draft &Chain, const Pass &P) const;
  size_t plan(Draft &Chain);
  bool close(Draft &Chain, const Proposal &Version) const;
  std::optional<Draft> underTest(const Proposal &Version, const Draft &Rival);

  const Draft &Start;
  FunctionState &State;
  Phase Plan, Tune;
  /// The pass that proposed the run-time test, and the check that it counts as.
  const Pass *Offerer = nullptr;
  llvm::StringRef TestCheck;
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

std::optional<Proposal> Planner::findTest() {
  auto Insisted =
      llvm::find_if(Plan, [&](const Pass *P) { return insistsOn(*P); });
  for (const Pass *P : Plan) {
    bool Runs = State.Checks.runs(*P);
    if (P->ProvedBy != Rule::Versioning || (!Runs && Insisted == Plan.end()))
      continue;
    Offerer = P;
    Pass Credited = *P;
    Credited.Check = (Runs ? P : *Insisted)->Check;
    TestCheck = Credited.Check.Name;
    Answer Offered = Draft(Start).ask(Credited, {});
    if (!Offered.Proposals.empty())
      return Offered.Proposals.front();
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
  size_t Reorderings = 0;
  for (const Pass *P : Plan) {
    if (!State.Checks.runs(*P))
      continue;
    if (P->ProvedBy == Rule::Reordering) {
      Orders.run(*P, insistsOn(*P));
      Reorderings = Chain.steps();
    } else if (P->ProvedBy == Rule::Simulation &&
               !Chain.site().chain().Given.empty()) {
      simplify(Chain, *P);
    }
  }
  SizesMayHelp |= Orders.sizesMayHelp();
  return Reorderings;
}

/// Ends the chain with `if (test) new nest else old nest`.
bool Planner::close(Draft &Chain, const Proposal &Version) const {
  auto Copied = [](const StmtRef &S, bool IsFallback) {
    return changeNotes(planned(S), [&](LoopNote &Note) {
      Note.Fallback |= IsFallback;
      Note.Copies += 1;
    });
  };
  StmtRef Result =
      makeGuard(Version.Test->Condition, Copied(Chain.current(), false),
                Copied(Chain.site().original(), true));
  Verdict Outcome = Chain.take(TestCheck, Rule::Versioning, Result, Version);
  if (!Outcome.Proved)
    State.Said.rejected({Version.Loop, TestCheck.str(), Outcome.Reason});
  return Outcome.Proved;
}

/// The versioned chain, if it beats \p Rival, which has no premise.
std::optional<Draft> Planner::underTest(const Proposal &Version,
                                        const Draft &Rival) {
  const RunTimeTest &Test = *Version.Test;
  Draft Chain = Start;
  if (!Chain.suppose(Test.Given))
    return std::nullopt;
  bool Reorders = plan(Chain) > Rival.steps();
  // A test that a reordering brought along serves that reordering alone.
  if (!Reorders &&
      (Test.Given.Apart.empty() || TestCheck != Offerer->Check.Name))
    return std::nullopt;
  bool IsWanted = State.Cost.limits().IsExhaustive &&
                  (Reorders || State.Checks.isOnly(Offerer->Check.Name));
  std::optional<Estimate> ToBeat;
  auto EndPays = [&](Draft &Next) {
    tuneInnermostLoops(Next, Tune);
    if ((Next.steps() == 0 && !IsWanted) || !close(Next, Version))
      return false;
    if (IsWanted)
      return true;
    if (!ToBeat)
      ToBeat = estimateOnceTuned(Rival, Rival.current(), {}, Tune);
    // Even where any rewrite is wanted, a test must allow one that gains.
    Estimate After = Start.estimate(Next.current());
    return gainOf(*ToBeat, After) > 1 &&
           State.Cost.whyNotPay(*ToBeat, After, Margin::Chain).empty();
  };

  // The sketch and the guard's own proof are quick beside those of the steps.
  if (Draft Sketch = Chain.sketch(true); !EndPays(Sketch))
    return std::nullopt;
  Solver Unused;
  Verdict Holds = proveGuard(State.Proof.function(), Start.site().context(),
                             Start.current(), Test.Condition, Test.Given,
                             Version.Assumes, Unused);
  if (!Holds.Proved)
    Chain.decline({Version.Loop, TestCheck.str(), Holds.Reason});
  return Holds.Proved && EndPays(Chain) ? std::optional(Chain) : std::nullopt;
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

std::optional<Draft> Planner::run() {
  const StmtRef &Nest = Start.current();
  if (nests::depthOf(Nest) > nests::MaxDepth || onlyRepeatsSweeps(Nest) ||
      llvm::any_of(loopsOf(Nest), [](const StmtRef &Loop) {
        return noteOf(*Loop).IsPlanned || noteOf(*Loop).IsFinal;
      }))
    return std::nullopt;
  Draft Plain = Start;
  if (const char *Obstacle = nests::obstacleIn(Nest)) {
    auto First = llvm::find_if(Plan, [&](const Pass *P) {
      return P->Visits == Pass::Input::InnerLoopsFirst && State.Checks.runs(*P);
    });
    if (nests::depthOf(Nest) > 1 && First != Plan.end())
      Plain.decline(
          {firstWrittenLoop(Nest), (*First)->Check.Name.str(), Obstacle});
    return std::nullopt;
  }

  // Arrays that may overlap nearly always stand in the way; sizes seldom do.
  std::optional<Proposal> Version = findTest();
  bool MayOverlap = Version && !Version->Test->Given.Apart.empty();
  if (auto Versioned = MayOverlap ? underTest(*Version, Start) : std::nullopt)
    return Versioned;
  plan(Plain);
  if (Version && !MayOverlap && SizesMayHelp)
    if (std::optional<Draft> Versioned = underTest(*Version, Plain))
      return Versioned;
  return Plain.steps() > 0 ? std::optional(Plain) : std::nullopt;
}

std::optional<Draft> planSite(const Draft &Start, Phase Plan, Phase Tune) {
  return Planner(Start, Plan, Tune).run();
}

} // namespace loopcert::transforms
