#include "semantics/proof/Alignment.h"

#include "semantics/cminor/Arithmetic.h"
#include "semantics/cminor/WellFormed.h"
#include "semantics/obligation/Limits.h"

namespace loopcert {

static llvm::Error misfit(const llvm::Twine &Why) {
  return llvm::createStringError(llvm::inconvertibleErrorCode(), Why);
}

static FlowGraph graphOf(const Comparison &Both, const Witness &How, Side Of) {
  FlowGraph::Options Options{.IsFunction = Both.IsFunction,
                             .Outputs = Both.Outputs};
  for (const CutPoint &Point : How.CutPoints)
    Options.Marks.insert(Of == OldSide ? Point.Old : Point.New);
  for (const LoopPair &Pair : How.Loops)
    Options.Cuts[Of == OldSide ? Pair.Old : Pair.New].insert(
        Of == OldSide ? Pair.OldCut : Pair.NewCut);
  return {Both.Code[Of], Options};
}

/// The test of `while (1)`.
static bool alwaysHolds(const FlowGraph::Node &Node) {
  if (!Node.Does || Node.Does->Kind != StmtKind::If ||
      !Node.Does->Args[0]->Ty.isInt())
    return false;
  std::optional<llvm::APInt> Value = foldConstant(
      Node.Does->Args[0], [](VarId) { return std::optional<llvm::APInt>(); });
  return Value && !Value->isZero();
}

/// Whether a loop never exits, and does no more than \p Allowed statements do.
static bool spins(const FlowGraph &Graph, const FlowGraph::Loop &Loop,
                  llvm::ArrayRef<StmtKind> Allowed) {
  for (NodeId Id = Loop.Enter; Id <= Loop.Latch; ++Id) {
    const FlowGraph::Node &Node = Graph.Nodes[Id];
    if (alwaysHolds(Node) && Loop.holds(Node.Next[0]))
      continue;
    if ((Node.Does && !llvm::is_contained(Allowed, Node.Does->Kind)) ||
        !llvm::all_of(Node.Next, [&](NodeId Next) { return Loop.holds(Next); }))
      return false;
  }
  return true;
}

llvm::Error Alignment::addPair(const LoopPair &Pair, const Comparison &Both) {
  const Function &OldOwner = *Both.Owners[OldSide],
                 &NewOwner = *Both.Owners[NewSide];
  if (Pair.Old >= Graphs[OldSide].Loops.size() ||
      Pair.New >= Graphs[NewSide].Loops.size())
    return misfit("the witness names a loop that does not exist");
  const FlowGraph::Loop &Old = loopOf(Pair, OldSide),
                        &New = loopOf(Pair, NewSide);
  if (!Old.Cuts.count(Pair.OldCut) || !New.Cuts.count(Pair.NewCut))
    return misfit("the witness cuts a loop where it has no statement");
  if (Pair.Stride == 0 || Pair.Stride > limits::Stride ||
      Pair.Peeled > limits::Stride || Pair.TripBits > limits::TripBits)
    return misfit("the witness has a stride out of range");
  if (New.Code->MustProgress && !Old.Code->MustProgress)
    return misfit(
        "a compiler may assume that the new loop ends, but not the old one");
  if (Pair.Silent && !(spins(Graphs[OldSide], Old,
                             {StmtKind::Assign, StmtKind::Unset, StmtKind::If,
                              StmtKind::Switch}) &&
                       spins(Graphs[NewSide], New, {})))
    return misfit("the loop may exit or have an effect");
  for (const CellClaim &Claimed : Pair.Cells) {
    if (!Claimed.Address || !Claimed.Address->Ty.isPtr() ||
        Claimed.Var >= NewOwner.Vars.size())
      return misfit("the witness has a malformed cell");
    if (llvm::Error Malformed = checkWellFormed(Claimed.Address, NewOwner))
      return Malformed;
  }
  for (const auto &[Var, Value, IsNew] : Pair.Values) {
    const std::vector<Variable> &Vars = (IsNew ? NewOwner : OldOwner).Vars;
    if (!Value || Var >= Vars.size() || Value->Ty.Kind != Vars[Var].Ty.Kind)
      return misfit("the witness has a malformed value");
    if (llvm::Error Malformed = checkWellFormed(Value, NewOwner))
      return Malformed;
  }
  CutPoints.push_back(
      {{Old.Cuts.at(Pair.OldCut), New.Cuts.at(Pair.NewCut)}, &Pair});
  unsigned &Iterations = PairedIterations[Old.Latch];
  Iterations = std::max(Iterations, Pair.Stride + Pair.Peeled);
  return llvm::Error::success();
}

llvm::Error Alignment::addCutPoint(const CutPoint &Point) {
  const FlowGraph::Span *Old = Graphs[OldSide].spanAt(Point.Old),
                        *New = Graphs[NewSide].spanAt(Point.New);
  if (!Old || !New)
    return misfit("the witness names a statement that does not exist");
  CutPoints.push_back({.At = {Old->First, New->First}, .OnlyEqualities = true});
  return llvm::Error::success();
}

llvm::Error Alignment::cutAtBranches() {
  constexpr unsigned BranchesPerSegment = 6;
  BothSides<std::vector<NodeId>> Branches;
  for (Side Of : {OldSide, NewSide})
    for (NodeId Id = 0; Id < Graphs[Of].Nodes.size(); ++Id)
      if (Graphs[Of].Nodes[Id].Next.size() > 1)
        Branches[Of].push_back(Id);
  if (Branches[OldSide].size() != Branches[NewSide].size())
    return llvm::createStringError("the branches differ");
  for (size_t I = BranchesPerSegment; I < Branches[OldSide].size();
       I += BranchesPerSegment)
    CutPoints.push_back({{Branches[OldSide][I], Branches[NewSide][I]}});
  return llvm::Error::success();
}

/// A label that a goto jumps back to is the head of a loop too.
llvm::Error Alignment::addLabels(llvm::DenseMap<NodeId, NodeId> &LastReturn) {
  const FlowGraph &New = Graphs[NewSide];
  for (NodeId Id = 0; Id < New.Nodes.size(); ++Id)
    for (NodeId Next : New.Nodes[Id].Next)
      if (Next <= Id)
        LastReturn[Next] = Id;
  std::set<NodeId> Heads;
  for (const auto &[Name, Id] : New.Labels) {
    if (!LastReturn.count(Id))
      continue;
    auto Twin = Graphs[OldSide].Labels.find(Name);
    if (Twin == Graphs[OldSide].Labels.end())
      return misfit("the old code has no label '" + Name + "'");
    CutPoints.push_back({{Twin->second, Id}});
    Heads.insert(Twin->second);
  }
  const std::vector<FlowGraph::Node> &Old = Graphs[OldSide].Nodes;
  for (NodeId Id = 0; Id < Old.size(); ++Id)
    if (Old[Id].Next.size() == 1 && Heads.count(Old[Id].Next[0]))
      PairedIterations[Id] = 1;
  return llvm::Error::success();
}

llvm::Error Alignment::orderCutPoints() {
  llvm::DenseMap<NodeId, NodeId> LastReturn;
  if (llvm::Error Failure = addLabels(LastReturn))
    return Failure;
  auto NewNode = [](const AlignedCutPoint &S) { return S.At[NewSide]; };
  std::ranges::sort(CutPoints, {}, NewNode);
  for (unsigned I = CutPoints.size(); I-- > 0;) {
    AlignedCutPoint &S = CutPoints[I];
    if (!CutPointAt.try_emplace(NewNode(S), I).second)
      return misfit("the witness pairs one place twice");
    NodeId End =
        S.Pair ? loopOf(*S.Pair, NewSide).Latch : LastReturn.lookup(NewNode(S));
    S.Last = I;
    while (S.Last + 1 < CutPoints.size() &&
           NewNode(CutPoints[S.Last + 1]) <= End)
      S.Last = CutPoints[S.Last + 1].Last;
  }
  return llvm::Error::success();
}

llvm::Expected<Alignment>
Alignment::create(const Comparison &Both, const Witness &How, bool InLockstep) {
  Alignment Result({graphOf(Both, How, OldSide), graphOf(Both, How, NewSide)});
  Result.CutPoints.emplace_back();
  std::set<unsigned> Paired;
  for (const LoopPair &Pair : How.Loops) {
    if (llvm::Error Failure = Result.addPair(Pair, Both))
      return Failure;
    Paired.insert(Pair.New);
  }
  if (Paired.size() != How.Loops.size() ||
      Paired.size() != Result.Graphs[NewSide].Loops.size())
    return misfit("the witness does not pair each new loop once");
  for (const CutPoint &Point : How.CutPoints)
    if (llvm::Error Failure = Result.addCutPoint(Point))
      return Failure;
  if (InLockstep)
    if (llvm::Error Failure = Result.cutAtBranches())
      return Failure;
  if (llvm::Error Failure = Result.orderCutPoints())
    return Failure;
  if (InLockstep)
    for (AlignedCutPoint &S : Result.CutPoints) {
      S.OnlyEqualities = true;
      Result.OldStops.insert(S.At[OldSide]);
    }
  return Result;
}

} // namespace loopcert
