#include "semantics/proof/Executor.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Text.h"

namespace loopcert {

/// The result does not depend on the order of the routes, nor on what their
/// guards share, so that both sides arrive at the same term.
Term Executor::select(std::vector<std::pair<Term, Term>> ValuesAndGuards) {
  Term Result = ValuesAndGuards.front().first;
  if (llvm::all_of(ValuesAndGuards,
                   [&](const auto &Entry) { return Entry.first == Result; }))
    return Result;
  std::map<unsigned, std::pair<Term, Term>> ByValue;
  for (auto [Value, Guard] : ValuesAndGuards) {
    auto &Entry =
        ByValue.try_emplace(Value->Id, Value, T.truth(false)).first->second;
    Entry.second = T.either(Entry.second, Guard);
  }
  Term Covered = nullptr;
  for (auto [Value, Guard] : llvm::make_second_range(ByValue)) {
    if (!Covered) {
      std::tie(Result, Covered) = std::pair(Value, Guard);
      continue;
    }
    Covered = T.either(Covered, Guard);
    Result = T.choose(T.simplify(Guard, Covered), Value, Result);
  }
  return Result;
}

Route Executor::merge(std::vector<Route> Routes, const VarSet &Live) {
  if (Routes.size() == 1)
    return std::move(Routes.front());
  Route Merged{T.truth(false)};
  for (const Route &R : Routes)
    Merged.Guard = T.either(Merged.Guard, R.Guard);
  for (Term State::*Part :
       {&State::Mem, &State::Trace, &State::Alive, &State::Lifetimes}) {
    std::vector<std::pair<Term, Term>> Options;
    Options.reserve(Routes.size());
    for (const Route &R : Routes)
      Options.emplace_back(R.Now.*Part, R.Guard);
    Merged.Now.*Part = select(std::move(Options));
  }
  for (VarId Var : Live) {
    std::vector<std::pair<Term, Term>> Values, Flags;
    for (const Route &R : Routes) {
      auto Found = R.Now.Vars.find(Var);
      bool Present = Found != R.Now.Vars.end();
      Flags.emplace_back(Present ? Found->second.IsSet : T.truth(false),
                         R.Guard);
      if (Flags.back().first != T.truth(false))
        Values.emplace_back(Found->second.Value, R.Guard);
    }
    if (!Values.empty())
      Merged.Now.Vars[Var] = {select(std::move(Values)),
                              select(std::move(Flags))};
  }
  return Merged;
}

void Executor::perform(const Stmt &S, Route &Here, Evaluator &Eval) {
  State &Now = Here.Now;
  switch (S.Kind) {
  case StmtKind::Assign:
  case StmtKind::Return: {
    Term Value = Eval.value(*S.Args[0], Here.Guard);
    if (S.Var)
      Value = P.Pointers.assigned(Vars[*S.Var], Value);
    Now.Vars[S.Kind == StmtKind::Assign ? *S.Var : ResultVar] = {Value,
                                                                 T.truth(true)};
    break;
  }
  case StmtKind::Unset:
    Now.Vars.erase(*S.Var);
    break;
  case StmtKind::Store:
    Now.Mem = Eval.store(S, Here.Guard);
    break;
  case StmtKind::Fresh:
    P.Pointers.refresh(Now, S.Args[0]->Obj);
    break;
  case StmtKind::Call: {
    std::string Name;
    llvm::SmallVector<Term> Operands;
    for (const ExprRef &Arg : S.Args) {
      Name += toText(Arg->Ty) + " ";
      Operands.push_back(Eval.value(*Arg, Here.Guard));
    }
    if (CallEffect Effect = effectOf(S, P.M.assumptions());
        Effect != CallEffect::Any) {
      Term Outcome = Eval.quietCall(S, Name, Operands, Effect, Here.Guard);
      if (setsErrno(Effect))
        Now.Mem = P.M.setErrno(Now.Mem, Outcome);
      if (S.Var) {
        Type Ty = Vars[*S.Var].Ty;
        Term Result = T.apply(sortOf(Ty), Ty, "result", {Outcome});
        Now.Vars[*S.Var] = {P.Pointers.assigned(Vars[*S.Var], Result),
                            T.truth(true)};
      }
      break;
    }
    // The result of a volatile load tells how many bytes it reads.
    if (S.Var && S.Name != "call" && transferOf(S).empty())
      Name += "-> " + toText(Vars[*S.Var].Ty);
    Now.Mem = Now.Trace = P.M.event(Now.Mem, Name + ":" + S.Name, Operands);
    Eval.leaveUnordered("event", S.Mem.Tag, T.null(), Here.Guard);
    Eval.promiseOfEvent(S.Mem.Promise, Here.Guard);
    Now.Alive =
        T.both(Now.Alive, T.apply(Sort::Bool, {}, "returns", {Now.Trace}));
    if (S.Var) {
      Type Ty = Vars[*S.Var].Ty;
      Term Result = T.apply(sortOf(Ty), Ty, "result", {Now.Trace});
      Now.Vars[*S.Var] = {P.Pointers.assigned(Vars[*S.Var], Result),
                          T.truth(true)};
    }
    break;
  }
  default:
    llvm_unreachable("not an action");
  }
}

/// A variable that the event does not read still bears on its own new value.
void Executor::synchronize(const FlowGraph::Node &Barrier, Route &Here,
                           Evaluator &Eval) {
  const Stmt &S = *Barrier.Does;
  State &Now = Here.Now;
  auto ValueOf = [&](const Expr &Arg) {
    if (Arg.Kind != Op::Var)
      return Eval.value(Arg, Here.Guard);
    Term Filler = Evaluator::filler(T, Arg.Ty);
    auto Found = Now.Vars.find(Arg.Var);
    return Found == Now.Vars.end()
               ? Filler
               : T.choose(Found->second.IsSet, Found->second.Value, Filler);
  };
  std::string Name = Barrier.EndsBarrier ? "end " : "begin ";
  llvm::SmallVector<Term> Operands;
  for (const ExprRef &Arg : llvm::ArrayRef(S.Args).take_front(
           Barrier.EndsBarrier ? S.Depth : S.Args.size())) {
    Name += toText(Arg->Ty) + " ";
    Operands.push_back(ValueOf(*Arg));
  }
  Now.Mem = Now.Trace = P.M.event(Now.Mem, Name + ":" + S.Name, Operands);
  Now.Alive =
      T.both(Now.Alive, T.apply(Sort::Bool, {}, "returns", {Now.Trace}));
  for (auto [Index, Arg] : llvm::enumerate(S.Args))
    if (Arg->Kind == Op::Var) {
      Term Value =
          T.apply(sortOf(Arg->Ty), Arg->Ty, "shared." + std::to_string(Index),
                  {Now.Trace, ValueOf(*Arg)});
      Now.Vars[Arg->Var] = {Value, T.truth(true)};
    }
}

void Executor::follow(NodeId To, const Route &From, Term Condition) {
  if (Term Guard = T.both(From.Guard, Condition); Guard != T.truth(false))
    Pending[To].push_back({Guard, From.Now});
}

void Executor::dispatch(const FlowGraph::Node &Switch, const Route &Here,
                        Evaluator &Eval) {
  const Stmt &S = *Switch.Does;
  Term Value = Eval.value(*S.Args[0], Here.Guard), Unmatched = T.truth(true);
  size_t Default = S.Cases.size();
  for (size_t Arm = 0; Arm < S.Cases.size(); ++Arm) {
    Term Matches = T.truth(false);
    for (const auto &[Low, High] : S.Cases[Arm].Ranges) {
      Term From = T.atMost(Evaluator::constant(T, S.Args[0]->Ty, Low), Value);
      Term To = T.atMost(Value, Evaluator::constant(T, S.Args[0]->Ty, High));
      Matches = T.either(Matches, T.both(From, To));
    }
    follow(Switch.Next[Arm], Here,
           Eval.narrow(T.both(Unmatched, Matches), Here.Guard));
    Unmatched = T.both(Unmatched, T.negate(Matches));
    if (S.Cases[Arm].IsDefault)
      Default = Arm;
  }
  follow(Switch.Next[Default], Here, Eval.narrow(Unmatched, Here.Guard));
}

void Executor::step(NodeId Id, Route Here) {
  const FlowGraph::Node &Node = Graph.Nodes[Id];
  if (const Stmt *S = Node.Does) {
    Evaluator Eval(P, Here.Now, Assumed, Out, Node.Near);
    if (S->Kind == StmtKind::Switch)
      return dispatch(Node, Here, Eval);
    if (S->Kind == StmtKind::If) {
      Term Test = Eval.condition(*S->Args[0], Here.Guard);
      follow(Node.Next[0], Here, Test);
      return follow(Node.Next[1], Here, T.negate(Test));
    }
    if (S->Barrier)
      synchronize(Node, Here, Eval);
    else
      perform(*S, Here, Eval);
  }
  Pending[Node.Next[0]].push_back(std::move(Here));
}

std::map<NodeId, Route> Executor::run(NodeId From, Route Start, Policy Ask) {
  std::map<NodeId, std::vector<Route>> Arrived;
  Pending.clear();
  step(From, std::move(Start));
  // Lowest first: all routes to a node meet before it runs, and a loop ends
  // before what follows it starts.
  while (!Pending.empty() && P.spend()) {
    auto Next = Pending.extract(Pending.begin());
    const FlowGraph::Node &Node = Graph.Nodes[Next.key()];
    Route Here = merge(std::move(Next.mapped()), Node.LiveIn);
    Signal Order =
        Node.Next.empty() ? Signal::Stop : Ask(Next.key(), Here.Guard);
    if (Order == Signal::Quit)
      return {};
    if (Order == Signal::Pass)
      step(Next.key(), std::move(Here));
    else if (Order == Signal::Stop)
      Arrived[Next.key()].push_back(std::move(Here));
  }
  std::map<NodeId, Route> Result;
  for (auto &[Id, Routes] : Arrived)
    Result[Id] = merge(std::move(Routes), Graph.Nodes[Id].LiveIn);
  return Result;
}

} // namespace loopcert
