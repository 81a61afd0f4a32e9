#include "semantics/proof/Anticipation.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/DeadCode.h"
#include "semantics/proof/Entry.h"
#include "semantics/proof/Executor.h"
#include "semantics/proof/Roots.h"

namespace loopcert {

namespace {

/// Follows a statement into the first iteration of each loop, and past each
/// loop that must end.
class Lookahead {
public:
  Lookahead(Prover &P, const Function &F, std::vector<Cell> Watched)
      : P(P), T(P.T), F(F), Watched(std::move(Watched)) {}

  /// The route to the end of \p S; empty if none is known.
  std::optional<Route> follow(const StmtRef &S, const Route &Start);

  Demands Met;

private:
  std::optional<Route> execute(const StmtRef &S, const Route &Start);
  bool isSureToEnd(const StmtRef &S) const;
  Term unknown(Sort Is, Type Ty) {
    return T.symbol(Is, Ty, "later " + std::to_string(++Unknowns), 0);
  }
  bool mayWrite(const StmtRef &S, Term Mem, const Cell &At);
  Route skip(const StmtRef &S, Route Here);

  Prover &P;
  Terms &T;
  const Function &F;
  /// The cells whose values are worth keeping across a loop.
  std::vector<Cell> Watched;
  unsigned Unknowns = 0;
};

} // namespace

/// \p S has no loop.
std::optional<Route> Lookahead::execute(const StmtRef &S, const Route &Start) {
  FlowGraph::Options How;
  std::set<VarId> Kept = assignedVariables(S);
  for (VarId Var : llvm::make_first_range(Start.Now.Vars))
    Kept.insert(Var);
  How.Outputs.assign(Kept.begin(), Kept.end());
  FlowGraph Graph(S, How);
  std::map<NodeId, Route> Ends = Executor(P, Graph, F.Vars, Start.Guard, Met)
                                     .run(0, Start, [&](NodeId Id, Term) {
                                       return Graph.Nodes[Id].Next[0] <= Id
                                                  ? Executor::Signal::Abandon
                                                  : Executor::Signal::Pass;
                                     });
  auto End = Ends.find(Graph.Exits.at("end"));
  return End == Ends.end() ? std::nullopt : std::optional(End->second);
}

bool Lookahead::isSureToEnd(const StmtRef &S) const {
  bool IsPlain = true;
  forEachStmt(S, [&](const StmtRef &Part) {
    IsPlain &= Part->Kind != StmtKind::Call && Part->Kind != StmtKind::Goto &&
               Part->Kind != StmtKind::Fresh;
  });
  return IsPlain && noexit(S) && loopsEnd(S);
}

/// Judges by types and private objects, as if each store could go anywhere.
bool Lookahead::mayWrite(const StmtRef &S, Term Mem, const Cell &At) {
  bool Writes = false;
  forEachStmt(S, [&](const StmtRef &Part) {
    if (Part->Kind != StmtKind::Store)
      return;
    const Expr &Base = baseOf(*Part->Args[0]);
    Term Pointer = Base.Kind == Op::Addr
                       ? T.advance(P.M.object(Base.Obj), unknown(Sort::Int, {}))
                       : unknown(Sort::Ptr, Base.Ty);
    Type Ty = Part->Args[1]->Ty;
    Term After =
        P.M.store(Mem, {Pointer, Ty, Part->Mem.Tag}, unknown(sortOf(Ty), Ty));
    Writes |= P.M.load(After, At) != P.M.load(Mem, At);
  });
  return Writes;
}

/// The state after \p S, of which only what it leaves alone is known.
Route Lookahead::skip(const StmtRef &S, Route Here) {
  for (VarId Var : assignedVariables(S))
    Here.Now.Vars[Var] = {unknown(sortOf(F.Vars[Var].Ty), F.Vars[Var].Ty),
                          unknown(Sort::Bool, {})};
  if (!writesMemory(S))
    return Here;
  Term Before = std::exchange(Here.Now.Mem, unknown(Sort::Memory, {}));
  for (const Cell &At : Watched)
    if (!mayWrite(S, Before, At))
      Here.Now.Mem = P.M.known(Here.Now.Mem, At, P.M.load(Before, At));
  return Here;
}

std::optional<Route> Lookahead::follow(const StmtRef &S, const Route &Start) {
  if (loopsOf(S).empty())
    return execute(S, Start);
  if (S->Barrier || P.exhausted())
    return std::nullopt;
  if (S->Kind == StmtKind::Seq) {
    std::optional<Route> Here = Start;
    for (const StmtRef &Kid : S->Kids)
      if (Here = follow(Kid, *Here); !Here)
        break;
    return Here;
  }
  if (S->Kind == StmtKind::If) {
    Term Test = Evaluator(P, Start.Now, Start.Guard, Met)
                    .condition(*S->Args[0], Start.Guard);
    for (unsigned Arm : {0, 1})
      if (Term Guard = T.both(Start.Guard, Arm == 0 ? Test : T.negate(Test));
          Guard != T.truth(false))
        follow(S->Kids[Arm], {Guard, Start.Now});
  } else if (S->Kind != StmtKind::Switch) {
    follow(S->Kids[0], Start);
  }
  // loopsEnd knows a loop by the Seq around its Block.
  StmtRef Whole = S->Kind == StmtKind::Block ? makeSeq({makeSkip(), S}) : S;
  return S->Kind != StmtKind::Loop && isSureToEnd(Whole)
             ? std::optional(skip(S, Start))
             : std::nullopt;
}

Verdict proveAnticipated(const Function &F, const Context &Around,
                         const StmtRef &Prefix, const StmtRef &Code,
                         const Assumptions &Assumes, Solver &Smt) {
  Comparison Both{{&F, &F}, {Code, Prefix}, Around.Inputs, {}, Around.Private};
  Prover P(Smt, Effort::Inductive, F.Target.PointerBits, Assumes,
           privateObjects(Both));
  Joint Entry = initialState(P, Both);
  Route Start{P.T.truth(true), Entry.Sides[OldSide]};
  Lookahead New(P, F, {});
  if (!New.follow(Prefix, Start))
    return Verdict::rejected("the definitions do not end");
  Lookahead Old(P, F, New.Met.Loaded);
  Old.follow(Code, Start);
  for (const Claim &Fact :
       llvm::concat<const Claim>(Old.Met.Conditions, Old.Met.Granted))
    Entry.Given.add(Fact.When, Fact.Holds);
  const Claim *Failed = P.findUnproved(Entry.Given, New.Met.Conditions);
  if (P.exhausted())
    return Verdict::rejected("the proof is past the validator's limits");
  return Failed ? Verdict::rejected(Failed->Otherwise) : Verdict::proved();
}

} // namespace loopcert
