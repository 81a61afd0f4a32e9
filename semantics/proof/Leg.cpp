#include "semantics/proof/Leg.h"

#include "semantics/obligation/Limits.h"
#include "semantics/proof/AccessOrder.h"
#include "semantics/proof/Executor.h"

namespace loopcert {

static constexpr unsigned LookaheadStatements = 400, RememberedCells = 32;
/// How many iterations of one loop the solver is asked to rule out.
static constexpr unsigned QuestionedLaps = 8;

namespace {
using Signal = Executor::Signal;

class Explorer {
public:
  Explorer(Prover &P, const Comparison &Both, const Alignment &Aligned,
           unsigned From, const Joint &Start)
      : P(P), T(P.T), Both(Both), Aligned(Aligned), From(From),
        Origin(Aligned.Stations[From]), Start(Start) {}

  std::vector<Leg> run();

private:
  Executor executor(Side Of, Term Assumed, Demands &Out) {
    return {P, Aligned.Graphs[Of], Both.Owners[Of]->Vars, Assumed, Out};
  }
  std::map<NodeId, Route> runNew(Term Assumed, Demands &Out);
  Leg complete(NodeId Stop, Term Pruning, Route New, Demands NewDemands);
  std::optional<std::vector<NodeId>> itinerary(NodeId Stop) const;
  std::optional<Route> runOld(Leg &L, Term Pruning,
                              llvm::ArrayRef<NodeId> Stops);
  void lookAhead(Leg &L, NodeId At, Route Old);
  void compareOutputs(Leg &L, NodeId Exit);
  void unifyVariables(Leg &L);
  Term findEqual(const Joint &End, VarId NewVar, Term Slot::*Part);

  Prover &P;
  Terms &T;
  const Comparison &Both;
  const Alignment &Aligned;
  unsigned From;
  const Station &Origin;
  const Joint &Start;
  /// Those of the leg that is being completed, and then Ahead more.
  std::vector<MadeAccess> OldAccesses;
  size_t Ahead = 0;
};

/// Decides how far the old code is followed round loops on its way to a node.
class LapCounter {
public:
  LapCounter(Prover &P, const Alignment &Aligned, const Hypotheses &Given)
      : P(P), Aligned(Aligned), Given(Given) {}

  bool mayRepeat(NodeId Latch, Term Guard) {
    Endless |= ++Total > limits::UnrolledLaps;
    if (P.T.both(Guard, Given.Path) == P.T.truth(false))
      return false;
    auto &[Previous, Uncertain] = Laps[Latch];
    if (std::exchange(Previous, Guard) == Guard)
      return true;
    ++Uncertain;
    auto Paired = Aligned.PairedLaps.find(Latch);
    unsigned Slack = P.Level == Effort::Syntactic ? 1 : QuestionedLaps;
    Endless |= Uncertain > limits::UncertainLaps;
    if (Paired != Aligned.PairedLaps.end() &&
        Uncertain > Paired->second + Slack)
      return false;
    return P.Level == Effort::Syntactic || Uncertain > QuestionedLaps ||
           !P.followsLinearly(Given, Guard, P.T.truth(false));
  }
  void enter(NodeId Latch, Term Guard) { Laps[Latch] = {Guard, 0}; }

  /// Some loop showed no sign of ending.
  bool Endless = false;

private:
  Prover &P;
  const Alignment &Aligned;
  const Hypotheses &Given;
  unsigned Total = 0;
  llvm::DenseMap<NodeId, std::pair<Term, unsigned>> Laps;
};
} // namespace

static void assume(Hypotheses &Given, const Demands &Met) {
  for (const Claim &Fact :
       llvm::concat<const Claim>(Met.Conditions, Met.Granted))
    Given.add(Fact.When, Fact.Holds);
}

std::map<NodeId, Route> Explorer::runNew(Term Assumed, Demands &Out) {
  return executor(NewSide, Assumed, Out)
      .run(Origin.At[NewSide], {T.truth(true), Start.Sides[NewSide]},
           [&](NodeId Id, Term) {
             return Aligned.StationAt.count(Id) ? Signal::Stop : Signal::Pass;
           });
}

/// The nodes that the old code passes in turn while the new goes to \p Stop.
/// It stands still only while the new code moves forward, which cannot last,
/// so neither side diverges without the other.
std::optional<std::vector<NodeId>> Explorer::itinerary(NodeId Stop) const {
  auto Found = Aligned.StationAt.find(Stop);
  if (Found == Aligned.StationAt.end()) {
    for (const auto &[Name, Exit] : Aligned.Graphs[NewSide].Exits)
      if (Exit == Stop && Aligned.Graphs[OldSide].Exits.count(Name))
        return {{Aligned.Graphs[OldSide].Exits.at(Name)}};
    return std::nullopt;
  }
  unsigned To = Found->second;
  NodeId Goal = Aligned.Stations[To].At[OldSide];
  const LoopPair *Pair = Aligned.Stations[To].Pair;
  if (!Pair || To <= From)
    return std::vector<NodeId>(Pair && To == From ? Pair->Stride : 1, Goal);

  std::vector<NodeId> Stops(Pair->Peeled, Goal);
  if (!Pair->Resumes || Origin.At[OldSide] != Goal)
    Stops.push_back(Goal);
  const FlowGraph::Loop &Old = Aligned.loopOf(*Pair, OldSide);
  if (!Pair->Resumes && Old.holds(Origin.At[OldSide]) &&
      !Aligned.loopOf(*Pair, NewSide).holds(Origin.At[NewSide]))
    Stops.insert(Stops.begin(), Old.Enter);
  return Stops;
}

/// Paths that are abandoned are missing from the guard of the result, which
/// the caller must prove.
std::optional<Route> Explorer::runOld(Leg &L, Term Pruning,
                                      llvm::ArrayRef<NodeId> Stops) {
  const FlowGraph &Graph = Aligned.Graphs[OldSide];
  // While the new loop goes round, the old must stay in its own.
  std::optional<NodeId> Barred;
  if (L.To && *L.To <= From && Aligned.Stations[*L.To].Pair)
    Barred = Aligned.loopOf(*Aligned.Stations[*L.To].Pair, OldSide).Enter;

  Route Old{T.truth(true), Start.Sides[OldSide]};
  NodeId At = Origin.At[OldSide];
  for (NodeId Goal : Stops) {
    Demands Met;
    // The lap that leads to the goal is not one to skip.
    std::optional<NodeId> GoalLatch;
    if (L.To && Aligned.Stations[*L.To].Pair &&
        Goal == Aligned.Stations[*L.To].At[OldSide])
      GoalLatch = Aligned.loopOf(*Aligned.Stations[*L.To].Pair, OldSide).Latch;
    LapCounter Counter(P, Aligned, L.End.Given);
    std::map<NodeId, Route> Reached =
        executor(OldSide, Pruning, Met)
            .run(At, std::move(Old), [&](NodeId Id, Term Guard) {
              const FlowGraph::Node &Node = Graph.Nodes[Id];
              if (Counter.Endless)
                return Signal::Quit;
              if (Id == Goal)
                return Signal::Stop;
              if (Id == Barred || Aligned.OldStops.contains(Id))
                return Signal::Abandon;
              if (Node.Enters) {
                if (T.both(Guard, L.End.Given.Path) == T.truth(false))
                  return Signal::Abandon;
                Counter.enter(Graph.Loops[*Node.Enters].Latch, Guard);
              }
              return Node.Next[0] <= Id && Id != GoalLatch &&
                             !Counter.mayRepeat(Id, Guard)
                         ? Signal::Abandon
                         : Signal::Pass;
            });
    assume(L.End.Given, Met);
    llvm::append_range(OldAccesses, Met.Accesses);
    if (!Reached.count(Goal))
      return std::nullopt;
    Old = std::move(Reached[Goal]);
    At = Goal;
  }
  if (L.To && P.Level != Effort::Syntactic)
    lookAhead(L, At, Old);
  return Old;
}

/// If the old code is about to go wrong before its next event, the new code may
/// do anything already.
void Explorer::lookAhead(Leg &L, NodeId At, Route Old) {
  Demands Met;
  unsigned Executed = 0;
  const FlowGraph &Graph = Aligned.Graphs[OldSide];
  executor(OldSide, L.End.Given.Path, Met)
      .run(At, std::move(Old), [&](NodeId Id, Term) {
        bool Repeats = Graph.Nodes[Id].Next[0] <= Id;
        return Repeats || ++Executed > LookaheadStatements ? Signal::Abandon
                                                           : Signal::Pass;
      });
  assume(L.End.Given, Met);
  llvm::append_range(OldAccesses, Met.Accesses);
  Ahead = Met.Accesses.size();
}

void Explorer::compareOutputs(Leg &L, NodeId Exit) {
  const auto &[Old, New] = L.End.Sides;
  L.Goals.push_back({Old.Alive, P.Equal(Old.Mem, New.Mem),
                     "the two versions may leave memory different"});
  for (VarId Var : Aligned.Graphs[NewSide].Nodes[Exit].LiveIn) {
    auto Wanted = Old.Vars.find(Var), Got = New.Vars.find(Var);
    if (Wanted == Old.Vars.end())
      continue;
    Term Holds = Got == New.Vars.end()
                     ? T.truth(false)
                     : T.both(Got->second.IsSet,
                              P.Equal(Wanted->second.Value, Got->second.Value));
    std::string Name = Var == ResultVar
                           ? "the result"
                           : "'" + Both.Owners[OldSide]->Vars[Var].Name + "'";
    L.Goals.push_back({T.both(Old.Alive, Wanted->second.IsSet), Holds,
                       Name + " may differ afterwards"});
  }
}

/// Gives each new variable the very term of an old one that it is proved to
/// equal, so that the search for an invariant can compare terms by identity.
void Explorer::unifyVariables(Leg &L) {
  auto &[Old, New] = L.End.Sides;
  for (Side Of : {OldSide, NewSide}) {
    const VarSet &Live =
        Aligned.Graphs[Of].Nodes[Aligned.Stations[*L.To].At[Of]].LiveIn;
    std::erase_if(L.End.Sides[Of].Vars, [&](const auto &Entry) {
      return !std::ranges::binary_search(Live, Entry.first);
    });
  }
  llvm::DenseSet<Term> OldTerms;
  for (const Slot &Held : llvm::make_second_range(Old.Vars))
    for (Term Part : {Held.Value, Held.IsSet})
      OldTerms.insert(Part);

  for (auto &[Var, Held] : New.Vars)
    for (Term Slot::*Part : {&Slot::IsSet, &Slot::Value})
      if (!OldTerms.count(Held.*Part))
        Held.*Part = findEqual(L.End, Var, Part);
}

/// The same part of an old variable that equals this one's; else its own.
Term Explorer::findEqual(const Joint &End, VarId NewVar, Term Slot::*Part) {
  const auto &[Old, New] = End.Sides;
  const Slot &Held = New.Vars.at(NewVar);
  const Variable &NewDecl = Both.Owners[NewSide]->Vars[NewVar];
  Term When = Part == &Slot::Value ? T.both(Old.Alive, Held.IsSet) : Old.Alive;
  auto Stem = [](const Variable &V) {
    return llvm::StringRef(V.Name).split('.').first;
  };
  std::vector<std::pair<Term, Term>> Unlikely;
  Term AnyHolds = T.truth(false);
  for (const auto &[OldVar, OldSlot] : Old.Vars) {
    const Variable &OldDecl = Both.Owners[OldSide]->Vars[OldVar];
    if (OldDecl.Ty != NewDecl.Ty)
      continue;
    Term Holds = P.Equal(OldSlot.*Part, Held.*Part);
    if (Stem(OldDecl) == Stem(NewDecl)
            ? P.followsLinearly(End.Given, When, Holds)
            : P.isEvident(End.Given, When, Holds))
      return OldSlot.*Part;
    if (Stem(OldDecl) != Stem(NewDecl) && P.Level == Effort::Exhaustive) {
      Unlikely.emplace_back(OldSlot.*Part, Holds);
      AnyHolds = T.either(AnyHolds, Holds);
    }
  }
  // One query nearly always rules them all out.
  if (!Unlikely.empty() && P.followsLinearly(End.Given, When, AnyHolds))
    for (auto [OldTerm, Holds] : Unlikely)
      if (P.followsLinearly(End.Given, When, Holds))
        return OldTerm;
  return Held.*Part;
}

Leg Explorer::complete(NodeId Stop, Term Pruning, Route New,
                       Demands NewDemands) {
  Leg L{.End = {.Given = Start.Given, .Loaded = Start.Loaded}};
  if (auto Found = Aligned.StationAt.find(Stop);
      Found != Aligned.StationAt.end())
    L.To = Found->second;
  L.End.Given.Path = T.both(Pruning, New.Guard);

  OldAccesses.clear();
  Ahead = 0;
  std::optional<std::vector<NodeId>> Stops = itinerary(Stop);
  std::optional<Route> Old = Stops ? runOld(L, Pruning, *Stops) : std::nullopt;
  // Neither this goal nor the next may count on calls returning.
  L.Goals.push_back({T.truth(true), Old ? Old->Guard : T.truth(false),
                     "the two versions may take different paths"});
  if (!Old)
    return L;
  L.Goals.push_back(
      {T.truth(true), P.Equal(Old->Now.Trace, New.Now.Trace),
       "the two versions may make different calls or volatile accesses"});
  llvm::append_range(L.Goals, NewDemands.Conditions);
  llvm::append_range(L.Goals, compareAccesses(P, Start, OldAccesses, Ahead,
                                              NewDemands.Accesses));
  L.Goals.push_back({Old->Now.Alive,
                     P.Equal(Old->Now.Lifetimes, New.Now.Lifetimes),
                     "the lifetime of a local may differ"});

  L.Arrives = true;
  L.End.Sides = {std::move(Old->Now), std::move(New.Now)};
  if (!L.To) {
    compareOutputs(L, Stop);
    return L;
  }
  unifyVariables(L);
  for (const Cell &Where :
       llvm::ArrayRef(NewDemands.Loaded).take_back(RememberedCells))
    if (!llvm::is_contained(L.End.Loaded, Where))
      L.End.Loaded.push_back(Where);
  L.End.Loaded = llvm::ArrayRef(L.End.Loaded).take_back(RememberedCells).vec();
  return L;
}

std::vector<Leg> Explorer::run() {
  Demands Everywhere;
  std::map<NodeId, Route> Arrivals = runNew(Start.Given.Path, Everywhere);
  std::vector<Leg> Legs;
  for (auto &[Stop, Arrival] : Arrivals) {
    if (Arrivals.size() == 1) {
      Legs.push_back(
          complete(Stop, Start.Given.Path, std::move(Arrival), Everywhere));
      break;
    }
    // Run again, knowing where this leg ends: the old code will be run with
    // that knowledge, and the same pruning gives the same terms.
    Term Pruning = T.both(Start.Given.Path, Arrival.Guard);
    Demands OnTheWay;
    std::map<NodeId, Route> Again = runNew(Pruning, OnTheWay);
    if (Again.count(Stop))
      Legs.push_back(
          complete(Stop, Pruning, std::move(Again[Stop]), std::move(OnTheWay)));
  }
  for (Leg &L : Legs)
    for (Claim &Goal : L.Goals)
      if (!Goal.Near)
        Goal.Near = Aligned.Graphs[NewSide].Nodes[Origin.At[NewSide]].Near;
  return Legs;
}

std::vector<Leg> exploreLegs(Prover &P, const Comparison &Both,
                             const Alignment &Aligned, unsigned From,
                             const Joint &Start) {
  return Explorer(P, Both, Aligned, From, Start).run();
}

} // namespace loopcert
