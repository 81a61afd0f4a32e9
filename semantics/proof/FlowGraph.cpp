#include "semantics/proof/FlowGraph.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Origin.h"
#include "semantics/cminor/Walk.h"

#include "llvm/Support/SaveAndRestore.h"

#include <algorithm>

namespace loopcert {

class FlowGraph::Builder {
public:
  Builder(FlowGraph &Graph, const Options &How) : Graph(Graph), How(How) {
    for (VarId Param = 0; Param < How.ParamCount; ++Param)
      Declared.push_back(Param);
  }

  void run(const StmtRef &Code) {
    add(nullptr);
    Graph.Whole = build(*Code);
    jump(Leaving[How.IsFunction ? "return" : "end"]);
    for (auto &[Label, From] : Gotos) {
      if (auto Found = Graph.Labels.find(Label); Found != Graph.Labels.end())
        connect(From, Found->second);
      else
        Leaving["goto " + Label] = From;
    }
    if (HiddenJumps > 0)
      for (NodeId Label : llvm::make_second_range(Graph.Labels))
        Graph.Nodes[Label].FollowsHiddenCode = true;
    for (auto &[Name, From] : Leaving) {
      Open = From;
      Graph.Exits[Name] = add(nullptr, 0);
    }
  }

private:
  /// Edges that have no destination yet.
  using Edges = std::vector<std::pair<NodeId, unsigned>>;

  void connect(const Edges &From, NodeId To) {
    for (auto [Source, Index] : From)
      Graph.Nodes[Source].Next[Index] = To;
  }

  NodeId add(const Stmt *Does, unsigned Successors = 1) {
    NodeId Id = Graph.Nodes.size();
    Graph.Nodes.push_back(
        {Does, llvm::SmallVector<NodeId, 2>(Successors), Near});
    connect(Open, Id);
    Open.clear();
    if (Successors == 1)
      Open.emplace_back(Id, 0);
    return Id;
  }

  void jump(Edges &To) {
    llvm::append_range(To, Open);
    Open.clear();
  }

  /// Only a context heeds other builds. A construct is an event in every graph.
  FlowGraph::Node *addBarrier(const Stmt &S) {
    if (!S.Barrier || (!How.MarkAll && S.Name.empty()))
      return nullptr;
    HiddenJumps += How.MarkAll && S.MayJump;
    FlowGraph::Node &Added = Graph.Nodes[add(&S)];
    Added.FollowsHiddenCode = true;
    return &Added;
  }

  void buildBlock(const Stmt &S, Span &Into) {
    unsigned JumpsBefore = HiddenJumps;
    Blocks.emplace_back();
    buildKid(S, Into);
    llvm::append_range(Open, Blocks.back());
    Blocks.pop_back();
    if (HiddenJumps > JumpsBefore)
      Graph.Nodes[add(nullptr)].FollowsHiddenCode = true;
  }

  void buildKid(const Stmt &Parent, Span &Into) {
    Here.push_back(Into.Kids.size());
    Into.Kids.push_back(build(*Parent.Kids[Here.back()]));
    Here.pop_back();
  }

  void buildSeq(const Stmt &S, Span &Into,
                std::optional<unsigned> IterationOf) {
    size_t Outer = Declared.size();
    auto Cuts = IterationOf ? How.Cuts.find(*IterationOf) : How.Cuts.end();
    for (unsigned I = 0; I < S.Kids.size(); ++I) {
      if (I > 0 && Cuts != How.Cuts.end() && Cuts->second.count(I))
        Graph.Loops[*IterationOf].Cuts[I] = add(nullptr);
      buildKid(S, Into);
    }
    const Origin *From = S.Source.From;
    if (!From || (From->What != Origin::Kind::Declaration &&
                  From->What != Origin::Kind::Declarator))
      Declared.resize(Outer);
  }

  void buildIf(const Stmt &S, Span &Into) {
    NodeId Test = add(&S, 2);
    Edges After;
    for (unsigned Arm : {0, 1}) {
      Open = {{Test, Arm}};
      buildKid(S, Into);
      jump(After);
    }
    Open = After;
  }

  void buildSwitch(const Stmt &S, Span &Into) {
    // With no arm, the single successor is open already.
    NodeId Test = add(&S, S.Kids.size() + 1);
    for (unsigned Arm = 0; Arm < S.Kids.size(); ++Arm) {
      Open.emplace_back(Test, Arm);
      buildKid(S, Into);
    }
    if (!S.Kids.empty())
      Open.emplace_back(Test, S.Kids.size());
  }

  void buildLoop(const Stmt &S, Span &Into) {
    unsigned Number = Graph.Loops.size();
    NodeId Enter = add(nullptr), Head = add(nullptr);
    Graph.Loops.push_back({&S, Enter, {{0, Head}}});
    Graph.Nodes[Enter].Enters = Number;
    NextIsIterationOf = Number;
    buildKid(S, Into);
    Graph.Loops[Number].Latch = add(nullptr);
    connect(Open, Head);
    Open.clear();
  }

  void buildExit(unsigned Depth) {
    if (Depth < Blocks.size())
      jump(Blocks[Blocks.size() - 1 - Depth]);
    else
      jump(Leaving["exit " + std::to_string(Depth - Blocks.size())]);
  }

  Span build(const Stmt &S) {
    std::optional<unsigned> IterationOf =
        std::exchange(NextIsIterationOf, std::nullopt);
    Span Result{NodeId(Graph.Nodes.size())};
    llvm::SaveAndRestore Enclosing(Near, S.Source.From ? S.Source.From : Near);
    if (How.MarkAll || How.Marks.count(Here))
      add(nullptr);
    switch (S.Kind) {
    case StmtKind::Skip:
      if (FlowGraph::Node *Barrier = addBarrier(S); Barrier && How.MarkAll)
        Barrier->InScope = Declared;
      break;
    case StmtKind::Unset:
      Declared.push_back(*S.Var);
      [[fallthrough]];
    case StmtKind::Assign:
    case StmtKind::Store:
    case StmtKind::Fresh:
    case StmtKind::Call:
      add(&S);
      if (neverReturns(S))
        jump(Leaving["stop"]);
      break;
    case StmtKind::Seq:
      addBarrier(S);
      buildSeq(S, Result, IterationOf);
      if (FlowGraph::Node *End = addBarrier(S))
        End->EndsBarrier = true;
      break;
    case StmtKind::If:
      buildIf(S, Result);
      break;
    case StmtKind::Switch:
      buildSwitch(S, Result);
      break;
    case StmtKind::Loop:
      buildLoop(S, Result);
      break;
    case StmtKind::Block:
      buildBlock(S, Result);
      break;
    case StmtKind::Exit:
      buildExit(S.Depth);
      break;
    case StmtKind::Return:
      if (!S.Args.empty())
        add(&S);
      jump(Leaving["return"]);
      break;
    case StmtKind::Label:
      Graph.Labels[S.Name] = add(nullptr);
      break;
    case StmtKind::Goto:
      add(nullptr);
      jump(Gotos[S.Name]);
      break;
    }
    Result.End = Graph.Nodes.size();
    return Result;
  }

  FlowGraph &Graph;
  const Options &How;
  Edges Open;
  std::vector<Edges> Blocks;
  std::map<std::string, Edges> Gotos, Leaving;
  Path Here;
  const Origin *Near = nullptr;
  VarSet Declared;
  std::optional<unsigned> NextIsIterationOf;
  unsigned HiddenJumps = 0;
};

FlowGraph::FlowGraph(const StmtRef &Code, const Options &How) {
  Builder(*this, How).run(Code);
  findLiveVariables(How.Outputs);
}

const FlowGraph::Span *FlowGraph::spanAt(const Path &Place) const {
  const Span *Here = &Whole;
  for (unsigned Index : Place) {
    if (Index >= Here->Kids.size())
      return nullptr;
    Here = &Here->Kids[Index];
  }
  return Here;
}

static VarSet liveBefore(const FlowGraph::Node &N, VarSet Live) {
  if (N.Does) {
    std::optional<VarId> Written =
        N.Does->Kind == StmtKind::Return ? ResultVar : N.Does->Var;
    if (Written)
      llvm::erase(Live, *Written);
    Live.append(N.InScope);
    llvm::ArrayRef<ExprRef> Read = N.Does->Args;
    for (const ExprRef &Arg :
         N.EndsBarrier ? Read.take_front(N.Does->Depth) : Read)
      forEachExpr(Arg, [&](const ExprRef &E) {
        if (E->Kind == Op::Var)
          Live.push_back(E->Var);
      });
  }
  if (!llvm::is_sorted(Live))
    llvm::sort(Live);
  Live.erase(std::unique(Live.begin(), Live.end()), Live.end());
  return Live;
}

void FlowGraph::findLiveVariables(const VarSet &Outputs) {
  for (const auto &[Name, Exit] : Exits)
    Nodes[Exit].LiveIn = Name == "return" ? VarSet{ResultVar}
                         : Name == "stop" ? VarSet()
                                          : Outputs;
  for (bool Changed = true; Changed;) {
    Changed = false;
    for (Node &N : llvm::reverse(Nodes)) {
      if (N.Next.empty())
        continue;
      VarSet Live;
      for (NodeId Next : N.Next)
        Live.append(Nodes[Next].LiveIn);
      Live = liveBefore(N, std::move(Live));
      Changed |= Live != N.LiveIn;
      N.LiveIn = std::move(Live);
    }
  }
}

} // namespace loopcert
