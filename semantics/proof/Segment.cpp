#include "semantics/proof/Segment.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/obligation/Limits.h"
#include "semantics/proof/AccessOrder.h"
#include "semantics/proof/Executor.h"

namespace loopcert {

static constexpr unsigned LookaheadStatements = 400, RememberedCells = 32;
/// How many iterations of one loop the solver is asked to rule out.
static constexpr unsigned QuestionedIterations = 8;

namespace {
using Signal = Executor::Signal;

class Explorer {
public:
  Explorer(Prover &P, const Comparison &Both, const Alignment &Aligned,
           unsigned From, const Joint &Start)
      : P(P), T(P.T), Both(Both), Aligned(Aligned), From(From),
        Origin(Aligned.CutPoints[From]), Start(Start) {}

  std::vector<Segment> run();

private:
  Executor executor(Side Of, Term Assumed, Demands &Out) {
    return {P, Aligned.Graphs[Of], Both.Owners[Of]->Vars, Assumed, Out};
  }
  std::map<NodeId, Route> runNew(Term Assumed, Demands &Out);
  Segment complete(NodeId Stop, Term Pruning, Route New, Demands NewDemands);
  std::optional<std::vector<NodeId>> itinerary(NodeId Stop) const;
  std::optional<Route> runOld(Segment &Seg, Term Pruning,
                              llvm::ArrayRef<NodeId> Stops);
  void lookAhead(Segment &Seg, NodeId At, Route Old);
  void compareOutputs(Segment &Seg, NodeId Exit);
  void unifyVariables(Segment &Seg);
  Term findEqual(const Joint &End, VarId NewVar, Term Slot::*Part);

  Prover &P;
  Terms &T;
  const Comparison &Both;
  const Alignment &Aligned;
  unsigned From;
  const AlignedCutPoint &Origin;
  const Joint &Start;
  /// Those of the segment that is being completed, and then Ahead more.
  std::vector<MadeAccess> OldAccesses;
  size_t Ahead = 0;
};

/// Decides how far the old code is followed round loops on its way to a node.
class IterationCounter {
public:
  IterationCounter(Prover &P, const Alignment &Aligned, const Hypotheses &Given)
      : P(P), Aligned(Aligned), Given(Given) {}

  bool mayRepeat(NodeId Latch, Term Guard) {
    Endless |= ++Total > limits::UnrolledIterations;
    if (P.T.both(Guard, Given.Path) == P.T.truth(false))
      return false;
    // Until its bound is known, such a loop may seem to run on for ever.
    if (P.HasRanges && Aligned.PairedIterations.contains(Latch))
      return false;
    auto &[Previous, Uncertain] = Iterations[Latch];
    if (std::exchange(Previous, Guard) == Guard)
      return true;
    ++Uncertain;
    auto Paired = Aligned.PairedIterations.find(Latch);
    unsigned Slack = P.Level == Effort::Syntactic ? 1 : QuestionedIterations;
    Endless |= Uncertain > limits::UncertainIterations;
    if (Paired != Aligned.PairedIterations.end() &&
        Uncertain > Paired->second + Slack)
      return false;
    return P.Level == Effort::Syntactic || Uncertain > QuestionedIterations ||
           !P.followsLinearly(Given, Guard, P.T.truth(false));
  }
  void enter(NodeId Latch, Term Guard) { Iterations[Latch] = {Guard, 0}; }

  /// Some loop showed no sign of ending.
  bool Endless = false;

private:
  Prover &P;
  const Alignment &Aligned;
  const Hypotheses &Given;
  unsigned Total = 0;
  llvm::DenseMap<NodeId, std::pair<Term, unsigned>> Iterations;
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
             return Aligned.CutPointAt.count(Id) ? Signal::Stop : Signal::Pass;
           });
}

/// The nodes that the old code passes in turn while the new goes to \p Stop.
/// It stands still only while the new code moves forward, which cannot last,
/// so neither side diverges without the other.
std::optional<std::vector<NodeId>> Explorer::itinerary(NodeId Stop) const {
  auto Found = Aligned.CutPointAt.find(Stop);
  if (Found == Aligned.CutPointAt.end()) {
    for (const auto &[Name, Exit] : Aligned.Graphs[NewSide].Exits)
      if (Exit == Stop && Aligned.Graphs[OldSide].Exits.count(Name))
        return {{Aligned.Graphs[OldSide].Exits.at(Name)}};
    return std::nullopt;
  }
  unsigned To = Found->second;
  NodeId Goal = Aligned.CutPoints[To].At[OldSide];
  const LoopPair *Pair = Aligned.CutPoints[To].Pair;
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
std::optional<Route> Explorer::runOld(Segment &Seg, Term Pruning,
                                      llvm::ArrayRef<NodeId> Stops) {
  const FlowGraph &Graph = Aligned.Graphs[OldSide];
  // While the new loop goes round, the old must stay in its own.
  std::optional<NodeId> Barred;
  if (Seg.To && *Seg.To <= From && Aligned.CutPoints[*Seg.To].Pair)
    Barred = Aligned.loopOf(*Aligned.CutPoints[*Seg.To].Pair, OldSide).Enter;

  Route Old{T.truth(true), Start.Sides[OldSide]};
  NodeId At = Origin.At[OldSide];
  for (NodeId Goal : Stops) {
    Demands Met;
    // The iteration that leads to the goal is not one to skip.
    std::optional<NodeId> GoalLatch;
    if (Seg.To && Aligned.CutPoints[*Seg.To].Pair &&
        Goal == Aligned.CutPoints[*Seg.To].At[OldSide])
      GoalLatch =
          Aligned.loopOf(*Aligned.CutPoints[*Seg.To].Pair, OldSide).Latch;
    IterationCounter Counter(P, Aligned, Seg.End.Given);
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
                if (T.both(Guard, Seg.End.Given.Path) == T.truth(false))
                  return Signal::Abandon;
                Counter.enter(Graph.Loops[*Node.Enters].Latch, Guard);
              }
              return Node.Next[0] <= Id && Id != GoalLatch &&
                             !Counter.mayRepeat(Id, Guard)
                         ? Signal::Abandon
                         : Signal::Pass;
            });
    assume(Seg.End.Given, Met);
    llvm::append_range(OldAccesses, Met.Accesses);
    if (!Reached.count(Goal))
      return std::nullopt;
    Old = std::move(Reached[Goal]);
    At = Goal;
  }
  if (Seg.To && P.Level != Effort::Syntactic)
    lookAhead(Seg, At, Old);
  return Old;
}

/// If the old code is about to go wrong before its next event, the new code may
/// do anything already.
void Explorer::lookAhead(Segment &Seg, NodeId At, Route Old) {
  Demands Met;
  unsigned Executed = 0;
  const FlowGraph &Graph = Aligned.Graphs[OldSide];
  executor(OldSide, Seg.End.Given.Path, Met)
      .run(At, std::move(Old), [&](NodeId Id, Term) {
        bool Repeats = Graph.Nodes[Id].Next[0] <= Id;
        return Repeats || ++Executed > LookaheadStatements ? Signal::Abandon
                                                           : Signal::Pass;
      });
  assume(Seg.End.Given, Met);
  llvm::append_range(OldAccesses, Met.Accesses);
  Ahead = Met.Accesses.size();
}

void Explorer::compareOutputs(Segment &Seg, NodeId Exit) {
  const auto &[Old, New] = Seg.End.Sides;
  Seg.Goals.push_back({Old.Alive, P.Equal(Old.Mem, New.Mem),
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
    Seg.Goals.push_back({T.both(Old.Alive, Wanted->second.IsSet), Holds,
                         Name + " may differ afterwards"});
  }
}

/// Gives each new variable the very term of an old one that it is proved to
/// equal, so that the search for an invariant can compare terms by identity.
void Explorer::unifyVariables(Segment &Seg) {
  auto &[Old, New] = Seg.End.Sides;
  for (Side Of : {OldSide, NewSide}) {
    const VarSet &Live =
        Aligned.Graphs[Of].Nodes[Aligned.CutPoints[*Seg.To].At[Of]].LiveIn;
    std::erase_if(Seg.End.Sides[Of].Vars, [&](const auto &Entry) {
      return !std::ranges::binary_search(Live, Entry.first);
    });
  }
  llvm::DenseSet<Term> OldTerms;
  for (const Slot &Held : llvm::make_second_range(Old.Vars))
    for (Term Part : {Held.Value, Held.IsSet})
      OldTerms.insert(Part);

  // What only the old code steps has a closed form, and no equal.
  std::set<VarId> Stepped =
      P.HasRanges ? assignedVariables(Both.Code[NewSide]) : std::set<VarId>();
  for (auto &[Var, Held] : New.Vars)
    for (Term Slot::*Part : {&Slot::IsSet, &Slot::Value})
      if (!OldTerms.count(Held.*Part) &&
          (!P.HasRanges || Stepped.contains(Var)))
        Held.*Part = findEqual(Seg.End, Var, Part);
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
    if (Stem(OldDecl) != Stem(NewDecl) && P.Level == Effort::Exhaustive &&
        !P.HasRanges) {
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

Segment Explorer::complete(NodeId Stop, Term Pruning, Route New,
                           Demands NewDemands) {
  Segment Seg{.End = {.Given = Start.Given, .Loaded = Start.Loaded}};
  if (auto Found = Aligned.CutPointAt.find(Stop);
      Found != Aligned.CutPointAt.end())
    Seg.To = Found->second;
  Seg.End.Given.Path = T.both(Pruning, New.Guard);

  OldAccesses.clear();
  Ahead = 0;
  std::optional<std::vector<NodeId>> Stops = itinerary(Stop);
  std::optional<Route> Old =
      Stops ? runOld(Seg, Pruning, *Stops) : std::nullopt;
  // Neither this goal nor the next may count on calls returning.
  Seg.Goals.push_back({T.truth(true), Old ? Old->Guard : T.truth(false),
                       "the two versions may take different paths"});
  if (!Old)
    return Seg;
  Seg.Goals.push_back(
      {T.truth(true), P.Equal(Old->Now.Trace, New.Now.Trace),
       "the two versions may make different calls or volatile accesses"});
  llvm::append_range(Seg.Goals, NewDemands.Conditions);
  llvm::append_range(Seg.Goals, compareAccesses(P, Start, OldAccesses, Ahead,
                                                NewDemands.Accesses));
  Seg.Goals.push_back({Old->Now.Alive,
                       P.Equal(Old->Now.Lifetimes, New.Now.Lifetimes),
                       "the lifetime of a local may differ"});

  Seg.Arrives = true;
  Seg.End.Sides = {std::move(Old->Now), std::move(New.Now)};
  if (!Seg.To) {
    compareOutputs(Seg, Stop);
    return Seg;
  }
  unifyVariables(Seg);
  for (const Cell &Where :
       llvm::ArrayRef(NewDemands.Loaded).take_back(RememberedCells))
    if (!llvm::is_contained(Seg.End.Loaded, Where))
      Seg.End.Loaded.push_back(Where);
  Seg.End.Loaded =
      llvm::ArrayRef(Seg.End.Loaded).take_back(RememberedCells).vec();
  return Seg;
}

std::vector<Segment> Explorer::run() {
  Demands Everywhere;
  std::map<NodeId, Route> Arrivals = runNew(Start.Given.Path, Everywhere);
  std::vector<Segment> Segments;
  for (auto &[Stop, Arrival] : Arrivals) {
    if (Arrivals.size() == 1) {
      Segments.push_back(
          complete(Stop, Start.Given.Path, std::move(Arrival), Everywhere));
      break;
    }
    // Run again, knowing where this segment ends: the old code will be run with
    // that knowledge, and the same pruning gives the same terms.
    Term Pruning = T.both(Start.Given.Path, Arrival.Guard);
    Demands OnTheWay;
    std::map<NodeId, Route> Again = runNew(Pruning, OnTheWay);
    if (Again.count(Stop))
      Segments.push_back(
          complete(Stop, Pruning, std::move(Again[Stop]), std::move(OnTheWay)));
  }
  for (Segment &Seg : Segments)
    for (Claim &Goal : Seg.Goals)
      if (!Goal.Near)
        Goal.Near = Aligned.Graphs[NewSide].Nodes[Origin.At[NewSide]].Near;
  return Segments;
}

std::vector<Segment> exploreSegments(Prover &P, const Comparison &Both,
                                     const Alignment &Aligned, unsigned From,
                                     const Joint &Start) {
  return Explorer(P, Both, Aligned, From, Start).run();
}

} // namespace loopcert
