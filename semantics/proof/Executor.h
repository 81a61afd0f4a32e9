// Runs a flow graph symbolically, along all paths at once.

#ifndef LOOPCERT_SEMANTICS_PROOF_EXECUTOR_H
#define LOOPCERT_SEMANTICS_PROOF_EXECUTOR_H

#include "semantics/proof/Evaluator.h"
#include "semantics/proof/FlowGraph.h"

namespace loopcert {

/// The paths that lead to one node: when one is taken, and the state there.
struct Route {
  Term Guard = nullptr;
  State Now;
};

class Executor {
public:
  /// Abandon drops these paths; Quit drops all.
  enum class Signal { Pass, Stop, Abandon, Quit };
  /// Asked at each node that is reached, except the first and the ways out.
  using Policy = llvm::function_ref<Signal(NodeId, Term Guard)>;

  /// Branches that \p Assumed rules out are not taken.
  Executor(Prover &P, const FlowGraph &Graph, llvm::ArrayRef<Variable> Vars,
           Term Assumed, Demands &Out)
      : P(P), T(P.T), Graph(Graph), Vars(Vars), Assumed(Assumed), Out(Out) {}

  /// The routes to where \p Ask stops, and to the ways out.
  std::map<NodeId, Route> run(NodeId From, Route Start, Policy Ask);

private:
  void step(NodeId Id, Route Here);
  void perform(const Stmt &S, Route &Here, Evaluator &Eval);
  void synchronize(const FlowGraph::Node &Barrier, Route &Here,
                   Evaluator &Eval);
  void dispatch(const FlowGraph::Node &Switch, const Route &Here,
                Evaluator &Eval);
  void follow(NodeId To, const Route &From, Term Condition);
  Route merge(std::vector<Route> Routes, const VarSet &Live);
  Term select(std::vector<std::pair<Term, Term>> ValuesAndGuards);

  Prover &P;
  Terms &T;
  const FlowGraph &Graph;
  llvm::ArrayRef<Variable> Vars;
  Term Assumed;
  Demands &Out;
  std::map<NodeId, std::vector<Route>> Pending;
};

} // namespace loopcert

#endif
