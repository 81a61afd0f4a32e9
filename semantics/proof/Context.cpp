#include "semantics/proof/Context.h"

#include "semantics/cminor/Arithmetic.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/FlowGraph.h"
#include "semantics/proof/Roots.h"

namespace loopcert {

namespace {
struct SetVariable {
  VarId Var = 0;
  std::optional<llvm::APInt> Constant;
};
/// The live variables that are set on every path, in order.
using SetVariables = std::vector<SetVariable>;
} // namespace

static const SetVariable *find(const SetVariables &Known, VarId Var) {
  auto Found = std::ranges::lower_bound(Known, Var, {}, &SetVariable::Var);
  return Found != Known.end() && Found->Var == Var ? &*Found : nullptr;
}

struct FunctionFacts::Impl {
  StmtRef Body;
  FlowGraph Graph;
  /// Variables that have a value from their declaration on, in any build.
  std::vector<bool> Initialized;
  /// Empty for a node that is never reached.
  std::vector<std::optional<SetVariables>> Before;
  /// For each node, the first and the last node that lead to it.
  std::vector<std::pair<NodeId, NodeId>> Predecessors;
  bool HasBarrier = false;
  std::vector<Root> Roots;
  std::set<std::string> Exposed;
  VarId FirstFresh = 0;

  explicit Impl(const Function &F);
  SetVariables after(NodeId Id) const;
  bool flowInto(NodeId Id, const SetVariables &Incoming);
  void propagate(const Function &F);
};

FunctionFacts::Impl::Impl(const Function &F)
    : Body(F.Body),
      Graph(F.Body,
            {.ParamCount = F.ParamCount, .IsFunction = true, .MarkAll = true}),
      Initialized(F.Vars.size()), Before(Graph.Nodes.size()),
      Predecessors(Graph.Nodes.size(), {~0U, 0}),
      Exposed(exposedObjects(F.Body)) {
  std::fill_n(Initialized.begin(), F.ParamCount, true);
  forEachStmt(Body, [&](const StmtRef &S) {
    HasBarrier |= S->Barrier;
    if (S->Kind == StmtKind::Seq && S->Kids.size() > 1 &&
        S->Kids[0]->Kind == StmtKind::Unset &&
        S->Kids.back()->Var == S->Kids[0]->Var)
      Initialized[*S->Kids[0]->Var] = true;
  });
  Roots = findRoots(F, HasBarrier);
  std::set<VarId> Used = variablesOf(Body);
  FirstFresh =
      std::max<VarId>(F.ParamCount, Used.empty() ? 0 : *Used.rbegin() + 1);
  for (NodeId Id = 0; Id < Graph.Nodes.size(); ++Id)
    for (NodeId Next : Graph.Nodes[Id].Next)
      Predecessors[Next] = {std::min(Predecessors[Next].first, Id), Id};
  propagate(F);
}

SetVariables FunctionFacts::Impl::after(NodeId Id) const {
  SetVariables Known = *Before[Id];
  const Stmt *S = Graph.Nodes[Id].Does;
  if (Graph.Nodes[Id].FollowsHiddenCode) {
    std::erase_if(Known,
                  [&](const SetVariable &V) { return !Initialized[V.Var]; });
    for (SetVariable &V : Known)
      V.Constant.reset();
  }
  if (!S || !S->Var)
    return Known;
  SetVariable Written{*S->Var};
  if (S->Kind == StmtKind::Assign && !S->Args[0]->Ty.isPtr())
    Written.Constant = foldConstant(S->Args[0], [&](VarId Var) {
      const SetVariable *Found = find(Known, Var);
      return Found ? Found->Constant : std::nullopt;
    });
  std::erase_if(Known,
                [&](const SetVariable &V) { return V.Var == Written.Var; });
  if (S->Kind != StmtKind::Unset)
    Known.insert(
        std::ranges::lower_bound(Known, Written.Var, {}, &SetVariable::Var),
        Written);
  return Known;
}

/// Returns whether that changed what is known at the node.
bool FunctionFacts::Impl::flowInto(NodeId Id, const SetVariables &Incoming) {
  if (!Before[Id]) {
    Before[Id].emplace();
    for (const SetVariable &V : Incoming)
      if (std::ranges::binary_search(Graph.Nodes[Id].LiveIn, V.Var))
        Before[Id]->push_back(V);
    return true;
  }
  bool Changed = std::erase_if(*Before[Id], [&](const SetVariable &V) {
                   return !find(Incoming, V.Var);
                 }) > 0;
  for (SetVariable &V : *Before[Id])
    if (V.Constant && V.Constant != find(Incoming, V.Var)->Constant) {
      V.Constant.reset();
      Changed = true;
    }
  return Changed;
}

void FunctionFacts::Impl::propagate(const Function &F) {
  SetVariables Parameters;
  for (VarId Param = 0; Param < F.ParamCount; ++Param) {
    const Argument *Passed = F.Vars[Param].Passed.get();
    Parameters.push_back({Param, Passed ? Passed->Constant : std::nullopt});
  }
  flowInto(0, Parameters);
  std::set<NodeId> Todo = {0};
  // Another build may lack the jump that keeps this one from getting there.
  for (auto [Id, Node] : llvm::enumerate(Graph.Nodes)) {
    if (!Node.FollowsHiddenCode)
      continue;
    SetVariables Unknown;
    for (VarId Var : Node.LiveIn)
      if (Var < Initialized.size() && Initialized[Var])
        Unknown.push_back({Var});
    flowInto(Id, Unknown);
    Todo.insert(Id);
  }
  while (!Todo.empty()) {
    NodeId Id = Todo.extract(Todo.begin()).value();
    SetVariables Known = after(Id);
    for (NodeId Next : Graph.Nodes[Id].Next)
      if (flowInto(Next, Known))
        Todo.insert(Next);
  }
}

FunctionFacts::FunctionFacts(const Function &F)
    : Self(std::make_unique<Impl>(F)) {}

FunctionFacts::~FunctionFacts() = default;

Context FunctionFacts::contextAt(const Path &Place) const {
  const FlowGraph::Span &Span = *Self->Graph.spanAt(Place);
  const std::vector<FlowGraph::Node> &Nodes = Self->Graph.Nodes;
  StmtRef Code = stmtAt(Self->Body, Place);
  Context Around{.Mentioned = variablesOf(Code),
                 .FirstFresh = Self->FirstFresh};

  const std::optional<SetVariables> &Known = Self->Before[Span.First];
  for (VarId Var : Around.Mentioned) {
    if (!std::ranges::binary_search(Nodes[Span.First].LiveIn, Var))
      continue;
    const SetVariable *Set = Known ? find(*Known, Var) : nullptr;
    Around.Inputs[Var] = {Set != nullptr, Set ? Set->Constant : std::nullopt,
                          Self->Roots[Var]};
  }

  auto IsOutside = [&](NodeId Id) { return Id < Span.First || Id >= Span.End; };
  for (NodeId Id = Span.First; Id < Span.End; ++Id) {
    auto [Lowest, Highest] = Self->Predecessors[Id];
    if (Id != Span.First && Lowest <= Highest &&
        (IsOutside(Lowest) || IsOutside(Highest)))
      Around.EnteredByGoto = true;
    for (NodeId Next : Nodes[Id].Next)
      if (IsOutside(Next))
        for (VarId Var : Nodes[Next].LiveIn)
          if (Around.Mentioned.count(Var))
            Around.Outputs.insert(Var);
  }

  forEachExpr(Code, [&](const ExprRef &E) {
    if (E->Kind == Op::Addr && E->Obj->Kind == Object::Local &&
        !Self->HasBarrier && !Self->Exposed.count(E->Obj->Name))
      Around.Private.insert(E->Obj->Name);
  });
  return Around;
}

} // namespace loopcert
