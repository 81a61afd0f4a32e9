#include "transforms/framework/Tuner.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/syntax/Size.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// A larger nest is not proved as a whole for the sake of its inner loops.
/// Where counters may wrap around, each takes the solver.
static constexpr unsigned MaxNestSize = 400, MaxWrappingNestSize = 100;
/// A failed proof is the slowest kind, and each covers the whole site.
static constexpr unsigned MaxFailures = 2;

static bool isInnermost(const StmtRef &Loop) {
  return loopsOf(Loop).size() == 1;
}

static bool startsWith(const Path &Place, const Path &Prefix) {
  return llvm::ArrayRef(Place).take_front(Prefix.size()).equals(Prefix);
}

namespace {
/// What has taken the place of one loop: its guard, its preheader, and the
/// loop or loops.
struct Region {
  Path Place;
  std::optional<Estimate> Cost;
};

class Tuner {
public:
  Tuner(Draft &Chain, const std::vector<Path> &Loops);
  void run(Phase Tune);

private:
  std::vector<Path> loopsIn(const Region &Part) const;
  void propose(Phase Passes, Region &Part, StmtRef &Next,
               std::vector<Proposal> &Changes);
  bool step(Phase Passes, llvm::MutableArrayRef<Region> Parts);

  StmtRef settled(StmtRef Root) const;

  Draft &Chain;
  std::vector<Region> Regions;
};
} // namespace

Tuner::Tuner(Draft &Chain, const std::vector<Path> &Loops) : Chain(Chain) {
  for (const Path &Place : Loops)
    Regions.push_back({Place, {}});
}

/// The outermost ones.
std::vector<Path> Tuner::loopsIn(const Region &Part) const {
  std::vector<Path> Found = outermostLoops(stmtAt(Chain.current(), Part.Place));
  for (Path &Place : Found)
    Place.insert(Place.begin(), Part.Place.begin(), Part.Place.end());
  return Found;
}

/// Makes in \p Next the changes of the first of \p Passes that gain in \p Part.
void Tuner::propose(Phase Passes, Region &Part, StmtRef &Next,
                    std::vector<Proposal> &Changes) {
  const Pass &P = *Passes.front();
  FunctionState &State = Chain.state();
  for (const Path &Place : loopsIn(Part)) {
    Answer Offered = Chain.ask(P, Place, Next);
    if (Offered.Proposals.empty())
      continue;
    if (!Part.Cost)
      Part.Cost = Chain.estimate(Next, Part.Place);
    auto [Best, After] = Chain.fastest(Offered, Next, Part.Place);
    std::string Why = State.Cost.whyNotPay(
        *Part.Cost, After, State.Checks.marginFor(P.Check.Name, Margin::Step));
    if (!Why.empty()) {
      Chain.decline({Best->Loop, P.Check.Name.str(), Why, true});
      continue;
    }
    StmtRef Changed = applied(Next, *Best);
    // A value that is kept in a variable may keep the loop from being packed.
    auto Tuned = [&](const StmtRef &Root) {
      return estimateOnceTuned(Chain, Root, Part.Place, Passes.drop_front());
    };
    if (P.MayHideLoop && State.Cost.vectorizes() &&
        gainOf(Tuned(Changed), Tuned(Next)) > 1.02)
      continue;
    Next = Changed;
    Part.Cost = After;
    Changes.push_back(*Best);
  }
}

/// A loop that a second run is told to leave alone is left alone by the later
/// rounds of this run too. Otherwise the two would end in different places.
StmtRef Tuner::settled(StmtRef Root) const {
  for (const Region &Part : Regions) {
    StmtRef Code = stmtAt(Root, Part.Place);
    if (llvm::all_of(loopsOf(Code), isInnermost))
      Root =
          replaceAt(Root, {{Part.Place, changeNotes(Code, [](LoopNote &Note) {
                              Note.IsFinal |= Note.Sealed;
                            })}});
  }
  return Root;
}

/// One step of the first of \p Passes, for all of \p Parts. False if the
/// validator rejects it.
bool Tuner::step(Phase Passes, llvm::MutableArrayRef<Region> Parts) {
  const Pass &P = *Passes.front();
  StmtRef Next = Chain.current();
  std::vector<Proposal> Changes;
  for (Region &Part : Parts)
    propose(Passes, Part, Next, Changes);
  if (Changes.empty())
    return true;
  Verdict Outcome =
      Chain.take(P.Check.Name, P.ProvedBy, settled(Next), Changes);
  if (Outcome.Proved)
    return true;
  for (Region &Part : Parts)
    Part.Cost.reset();
  if (Parts.size() == 1)
    Chain.state().Said.rejected(
        {Changes[0].Loop, P.Check.Name.str(), Outcome.Reason});
  return false;
}

void Tuner::run(Phase Tune) {
  for (; !Tune.empty(); Tune = Tune.drop_front()) {
    if (!Chain.state().Checks.runs(*Tune.front()) || step(Tune, Regions) ||
        Regions.size() == 1)
      continue;
    unsigned Failures = 0;
    for (Region &Alone : Regions)
      if (!step(Tune, Alone) && ++Failures == MaxFailures)
        break;
  }
}

void tuneInnermostLoops(Draft &Chain, Phase Tune, const Path &Within) {
  std::vector<Path> Loops = rewritableLoops(Chain.current());
  llvm::erase_if(Loops, [&](const Path &Place) {
    return !startsWith(Place, Within) ||
           !isInnermost(stmtAt(Chain.current(), Place));
  });
  Tuner(Chain, Loops).run(Tune);
}

Estimate estimateOnceTuned(const Draft &Chain, const StmtRef &Root,
                           const Path &Where, Phase Tune) {
  Draft Sketch = Chain.sketch(true);
  Sketch.replace(Root);
  tuneInnermostLoops(Sketch, Tune, Where);
  return Chain.estimate(Sketch.current(), Where);
}

/// Whether an innermost loop stores to an array, and touches it again at a
/// distance that varies.
static bool worksInPlace(const StmtRef &Nest) {
  std::vector<NestAccess> All = accessesOf(Nest);
  for (const NestAccess &Store : All)
    for (const NestAccess &Other : All)
      if (Store.Writes && Store.Innermost == Other.Innermost && Store.Offset &&
          Other.Offset && sameExpr(Store.Base, Other.Base) &&
          (*Store.Offset - *Other.Offset).degree() > 0)
        return true;
  return false;
}

/// In a triangular nest, the outer counters tell the rows of one array apart.
static bool outerRangesHelp(const Draft &Start, Phase Tune) {
  const FunctionState &State = Start.state();
  bool Wraps = State.Options.Language.SignedOverflowWraps;
  if (State.Cost.limits().IsForPeople ||
      sizeOf(Start.current()) > (Wraps ? MaxWrappingNestSize : MaxNestSize) ||
      !worksInPlace(Start.current()))
    return false;
  Draft With = Start.sketch(true), Without = With;
  Without.UsesOuterRanges = false;
  tuneInnermostLoops(With, Tune);
  if (With.steps() == 0)
    return false;
  tuneInnermostLoops(Without, Tune);
  return gainOf(Start.estimate(Without.current()),
                Start.estimate(With.current())) > 1.01;
}

std::optional<Draft> tuneSite(const Draft &Start, Phase Tune) {
  FunctionState &State = Start.state();
  bool IsLeaf = isInnermost(Start.current());
  bool TunesInside = !IsLeaf && outerRangesHelp(Start, Tune);
  // The time of an outer loop goes in its inner ones.
  if (!IsLeaf && !TunesInside && !State.Cost.limits().IsExhaustive)
    return std::nullopt;

  // The sketch spares the proofs of a chain that would not be kept.
  Draft Chain = Start;
  for (Draft Next : {Start.sketch(false), Start}) {
    if (TunesInside)
      tuneInnermostLoops(Next, Tune);
    else
      Tuner(Next, {Path()}).run(Tune);
    if (Next.steps() == 0)
      return std::nullopt;
    Remark First = Next.credits().front();
    First.Text = State.Cost.whyNotPay(
        Start.estimate(Start.current()), Start.estimate(Next.current()),
        State.Checks.marginFor(First.Check, Margin::Chain));
    if (!First.Text.empty()) {
      Next.decline(First);
      return std::nullopt;
    }
    Chain = std::move(Next);
  }
  return Chain;
}

} // namespace loopcert::transforms
