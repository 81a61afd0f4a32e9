#include "semantics/proof/Simulation.h"

#include "semantics/cminor/Walk.h"
#include "semantics/obligation/Limits.h"
#include "semantics/proof/Entry.h"
#include "semantics/proof/InvariantSearch.h"
#include "semantics/proof/Segment.h"

namespace loopcert {

namespace {
class Simulation {
public:
  Simulation(Prover &P, const Comparison &Both, const Alignment &Aligned);
  Verdict prove();

private:
  struct Progress {
    std::optional<InvariantSearch> Search;
    /// Null while the cut point is not reached.
    const Invariant *Holds = nullptr;
    std::vector<Segment> Segments;
    /// The segments that end here, by the cut point that they leave.
    std::map<unsigned, const Segment *> Incoming;
  };

  std::vector<Place> placesAt(const AlignedCutPoint &S) const;
  void explore(unsigned Index, Joint Start);
  void forget(unsigned Index);
  std::vector<const Joint *> arrivals(unsigned Index, bool Returning) const;
  bool isEnteredMidway(unsigned Index) const;
  bool settle(unsigned Index);
  bool settleAll(unsigned First, unsigned Last);
  Verdict check(unsigned From, const Segment &Seg);

  Prover &P;
  Terms &T;
  const Comparison &Both;
  const Alignment &Aligned;
  std::vector<Progress> CutPoints;
};
} // namespace

Simulation::Simulation(Prover &P, const Comparison &Both,
                       const Alignment &Aligned)
    : P(P), T(P.T), Both(Both), Aligned(Aligned),
      CutPoints(Aligned.CutPoints.size()) {}

std::vector<Place> Simulation::placesAt(const AlignedCutPoint &S) const {
  std::vector<Place> Places = {{Place::Memory}, {Place::Trace}};
  for (Side Of : {OldSide, NewSide})
    for (VarId Var : Aligned.Graphs[Of].Nodes[S.At[Of]].LiveIn)
      if (Var != ResultVar)
        for (Place::Part What : {Place::Value, Place::IsSet})
          Places.push_back({What, Of, Var, &Both.Owners[Of]->Vars[Var]});
  Places.push_back({Place::Lifetimes});
  return Places;
}

void Simulation::explore(unsigned Index, Joint Start) {
  const LoopPair *Pair = Aligned.CutPoints[Index].Pair;
  if (Pair && Pair->Silent)
    return;
  // Whatever term describes a variable, its value fits its type.
  if (P.Level != Effort::Syntactic)
    for (Side Of : {OldSide, NewSide})
      for (const auto &[Var, Held] : Start.Sides[Of].Vars)
        if (Type Ty = Both.Owners[Of]->Vars[Var].Ty; Ty.isInt() || Ty.isPtr())
          Start.Given.add(
              Held.IsSet,
              T.inRange(Ty.isPtr() ? T.address(Held.Value) : Held.Value, Ty));
  CutPoints[Index].Segments = exploreSegments(P, Both, Aligned, Index, Start);
  for (const Segment &Seg : CutPoints[Index].Segments)
    if (Seg.To && Seg.Arrives)
      CutPoints[*Seg.To].Incoming[Index] = &Seg;
}

void Simulation::forget(unsigned Index) {
  for (const Segment &Seg : CutPoints[Index].Segments)
    if (Seg.To)
      CutPoints[*Seg.To].Incoming.erase(Index);
  CutPoints[Index].Segments.clear();
  CutPoints[Index].Holds = nullptr;
}

std::vector<const Joint *> Simulation::arrivals(unsigned Index,
                                                bool Returning) const {
  std::vector<const Joint *> Ends;
  for (const auto &[From, Seg] : CutPoints[Index].Incoming)
    if ((From >= Index) == Returning)
      Ends.push_back(&Seg->End);
  return Ends;
}

/// A goto into the loop: what held on entry to its head need not hold inside.
bool Simulation::isEnteredMidway(unsigned Index) const {
  for (unsigned Inner = Index + 1; Inner <= Aligned.CutPoints[Index].Last;
       ++Inner)
    if (!CutPoints[Inner].Incoming.empty() &&
        CutPoints[Inner].Incoming.begin()->first < Index)
      return true;
  return false;
}

/// Finds the invariants of a cut point and of those inside its loop.
bool Simulation::settle(unsigned Index) {
  const AlignedCutPoint &S = Aligned.CutPoints[Index];
  Progress &Here = CutPoints[Index];
  if (!Here.Search)
    Here.Search.emplace(P, Index, placesAt(S), S.Pair ? *S.Pair : LoopPair());
  Here.Search->restart();
  if (S.OnlyEqualities || isEnteredMidway(Index))
    Here.Search->forgetContext();

  std::vector<const Joint *> Entries = arrivals(Index, false);
  Joint Seed;
  for (unsigned Round = 0; Round < limits::InvariantRounds && !P.exhausted();
       ++Round) {
    for (unsigned Inner = Index; Inner <= S.Last; ++Inner)
      forget(Inner);
    if (!Entries.empty()) {
      Here.Holds = &Here.Search->propose(Entries);
      explore(Index, Here.Holds->At);
    }
    if (!settleAll(Index + 1, S.Last))
      return false;
    std::vector<const Joint *> Returns = arrivals(Index, true);
    if (Entries.empty() && !Returns.empty()) {
      // Entered only midway: the first return suggests the invariant.
      Seed = *Returns.front();
      Entries = {&Seed};
    } else if (!Here.Search->weaken(Returns)) {
      return true;
    }
  }
  return false;
}

bool Simulation::settleAll(unsigned First, unsigned Last) {
  for (unsigned Index = First; Index <= Last;
       Index = Aligned.CutPoints[Index].Last + 1)
    if (!settle(Index))
      return false;
  return true;
}

Verdict Simulation::check(unsigned From, const Segment &Seg) {
  std::vector<Claim> Goals = Seg.Goals;
  if (Seg.To && Seg.Arrives) {
    const Invariant *Next = CutPoints[*Seg.To].Holds;
    if (!Next || (*Seg.To <= From && From > Aligned.CutPoints[*Seg.To].Last))
      return Verdict::rejected(
          "the witness cuts a loop where it cannot be followed");
    llvm::append_range(Goals, Next->goalsFor(Seg.End, *Seg.To > From, P));
  }
  const Claim *Failed = P.findUnproved(Seg.End.Given, Goals);
  if (!Failed)
    return Verdict::proved();
  return {.Reason = Failed->Otherwise,
          .Near = Failed->Near ? Failed->Near : Goals.front().Near};
}

Verdict Simulation::prove() {
  Verdict TooLarge =
      Verdict::rejected("the proof is past the validator's limits");
  explore(0, initialState(P, Both));
  if (!settleAll(1, CutPoints.size() - 1))
    return TooLarge;
  for (unsigned From = 0; From < CutPoints.size(); ++From)
    for (const Segment &Seg : CutPoints[From].Segments)
      if (Verdict Result = check(From, Seg); !Result.Proved)
        return P.exhausted() ? TooLarge : Result;
  return P.exhausted() ? TooLarge : Verdict::proved();
}

static bool returnsOneType(const Comparison &Both) {
  std::optional<Type> Seen;
  bool Agree = true;
  for (const StmtRef &Code : Both.Code)
    forEachStmt(Code, [&](const StmtRef &S) {
      if (S->Kind != StmtKind::Return || S->Args.empty())
        return;
      Agree &= !Seen || *Seen == S->Args[0]->Ty;
      Seen = S->Args[0]->Ty;
    });
  return Agree;
}

/// Whether a step has given a loop a pointer of its own to move along, which
/// no invariant of equalities can describe. Finding that out by trying is slow.
static bool addsPointer(const Alignment &Aligned) {
  for (const AlignedCutPoint &S : Aligned.CutPoints) {
    if (!S.Pair)
      continue;
    auto IsLive = [&](Side Of, VarId Var) {
      return std::ranges::binary_search(
          Aligned.Graphs[Of].Nodes[S.At[Of]].LiveIn, Var);
    };
    const FlowGraph::Loop &Loop = Aligned.loopOf(*S.Pair, NewSide);
    for (NodeId Id = Loop.Enter; Id <= Loop.Latch; ++Id)
      if (const Stmt *Does = Aligned.Graphs[NewSide].Nodes[Id].Does;
          Does && Does->Kind == StmtKind::Assign &&
          Does->Args[0]->Kind == Op::PtrAdd && IsLive(NewSide, *Does->Var) &&
          !IsLive(OldSide, *Does->Var))
        return true;
  }
  return false;
}

Verdict proveSimulation(const Comparison &Both, const Witness &How, Effort Most,
                        Solver &Smt) {
  if (!returnsOneType(Both))
    return Verdict::rejected("the two versions return different types");
  std::set<std::string> Private = privateObjects(Both);
  unsigned PointerBits = Both.Owners[OldSide]->Target.PointerBits;

  // Printing and lowering again nearly always keeps each branch.
  if (Both.IsFunction)
    if (std::optional<Alignment> Aligned =
            llvm::expectedToStdOptional(Alignment::create(Both, How, true))) {
      Prover P(Smt, Effort::Syntactic, PointerBits, How.Assumes, Private);
      // Longer segments would only be further past the limits.
      if (Verdict Result = Simulation(P, Both, *Aligned).prove();
          Result.Proved || P.exhausted())
        return Result;
    }

  llvm::Expected<Alignment> Aligned = Alignment::create(Both, How, false);
  if (!Aligned)
    return Verdict::rejected(llvm::toString(Aligned.takeError()));
  // The last effort adds nothing but stronger invariants.
  if (Aligned->CutPoints.size() == 1)
    Most = std::min(Most, Effort::Inductive);
  Verdict Result;
  for (Effort Level :
       {Effort::Syntactic, Effort::Inductive, Effort::Exhaustive}) {
    if (Level == Effort::Syntactic && !Both.IsFunction && addsPointer(*Aligned))
      continue;
    // A closed form needs the last value of each counter, so its bound.
    bool HasRanges = llvm::any_of(
        How.Loops, [](const LoopPair &Pair) { return Pair.TripBits > 0; });
    if (Level < Most && HasRanges)
      continue;
    unsigned QueriesBefore = Smt.queries();
    Prover P(Smt, Level, PointerBits, How.Assumes, Private);
    P.HasRanges = HasRanges;
    Result = Simulation(P, Both, *Aligned).prove();
    Result.UsedSolver = Smt.queries() != QueriesBefore;
    if (Result.Proved || Level == Most || P.exhausted())
      break;
  }
  return Result;
}

} // namespace loopcert
