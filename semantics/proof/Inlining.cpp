// A call means what its callee's body does, so this only unfolds a definition.
// The callee's variables become new ones, all unset at the start, and promise
// nothing: a `restrict` parameter becomes a plain pointer.

#include "semantics/proof/Inlining.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

bool isInlinable(const Stmt &Call, const Function &Caller) {
  const Object *Named = calleeOf(Call);
  const Function *Callee = Named ? Named->Definition : nullptr;
  if (!Callee ||
      !std::ranges::equal(
          llvm::drop_begin(Call.Args),
          llvm::ArrayRef(Callee->Vars).take_front(Callee->ParamCount), {},
          &Expr::Ty, &Variable::Ty))
    return false;
  // Labels and local objects would need new names.
  bool Fits = true, Reads = false, Writes = false;
  forEachStmt(Callee->Body, [&](const StmtRef &S) {
    Fits &=
        !S->Barrier && S->Kind != StmtKind::Label && S->Kind != StmtKind::Goto;
    Writes |= S->Kind == StmtKind::Store ||
              (S->Kind == StmtKind::Call && effectOf(*S) == CallEffect::Any &&
               !neverReturns(*S));
    Reads |= S->Kind == StmtKind::Call && effectOf(*S) != CallEffect::None &&
             !neverReturns(*S);
    if (S->Kind == StmtKind::Return && Call.Var && !S->Args.empty())
      Fits &= S->Args[0]->Ty == Caller.Vars[*Call.Var].Ty;
  });
  forEachExpr(Callee->Body, [&](const ExprRef &E) {
    Fits &= !E->Obj || E->Obj->Kind != Object::Local;
    Reads |= E->Kind == Op::Load;
  });
  // The compiler may have chosen another order than the lowering.
  llvm::StringRef Unordered = Call.Mem.Tag;
  return Fits && (Unordered.empty() ||
                  (!Writes && !(Reads && Unordered.contains("store"))));
}

/// \p S is in \p Blocks blocks of the callee.
static StmtRef expand(const StmtRef &S, llvm::ArrayRef<VarId> Variables,
                      std::optional<VarId> Result, unsigned Blocks) {
  Stmt Copy = *S;
  if (Copy.Var)
    Copy.Var = Variables[*Copy.Var];
  for (ExprRef &Arg : Copy.Args)
    Arg = mapExprs(Arg, [&](const ExprRef &E) {
      return E->Kind == Op::Var
                 ? withSource(makeVar(E->Ty, Variables[E->Var]), E->Source)
                 : E;
    });
  for (StmtRef &Kid : Copy.Kids)
    Kid = expand(Kid, Variables, Result, Blocks + (S->Kind == StmtKind::Block));
  if (S->Kind != StmtKind::Return)
    return make(std::move(Copy));
  if (!Result || Copy.Args.empty())
    return makeExit(Blocks);
  return makeSeq({makeAssign(*Result, Copy.Args[0]), makeExit(Blocks)});
}

StmtRef expandCall(const Stmt &Call, llvm::ArrayRef<VarId> Variables) {
  const Function &Callee = *calleeOf(Call)->Definition;
  std::vector<StmtRef> List;
  for (auto [Index, Var] : llvm::enumerate(Variables))
    List.push_back(
        makeSeq({makeUnset(Var), Index < Callee.ParamCount
                                     ? makeAssign(Var, Call.Args[Index + 1])
                                     : makeSkip()}));
  if (Call.Var)
    List.push_back(makeUnset(*Call.Var));
  List.push_back(makeBlock(expand(Callee.Body, Variables, Call.Var, 0)));
  return makeSeq(std::move(List));
}

StmtRef expandCalls(const StmtRef &S, Function &F,
                    llvm::function_ref<bool(const Stmt &)> Picks,
                    bool KeepsCalls, unsigned Depth) {
  constexpr unsigned MaxDepth = 5;
  return mapStmts(S, [&](const StmtRef &Part) {
    if (Depth == MaxDepth || Part->Kind != StmtKind::Call)
      return Part;
    Stmt Call = *Part;
    Call.Mem.Tag.clear();
    if (!isInlinable(Call, F) || !Picks(Call))
      return Part;
    std::vector<VarId> Variables;
    for (const Variable &Own : calleeOf(Call)->Definition->Vars)
      Variables.push_back(F.addVariable(Own));
    StmtRef Body = expandCalls(expandCall(Call, Variables), F, Picks,
                               KeepsCalls, Depth + 1);
    return KeepsCalls ? makeSeq({makeCall({}, "call", {Call.Args[0]}), Body})
                      : Body;
  });
}

namespace {

class Expander {
public:
  explicit Expander(const Obligation &Goal)
      : Goal(Goal), Used(variablesOf(Goal.Old)), Calls(Goal.How.Calls) {}

  bool isDone() const { return Calls.empty(); }

  /// A call that does not fit its witness stays, and so does the witness.
  StmtRef walk(const StmtRef &S) {
    bool IsNext = !Calls.empty() && Calls.front().Position == Position;
    ++Position;
    if (IsNext && fits(*S, Calls.front().Variables))
      return expandCall(
          *S, std::exchange(Calls, Calls.drop_front()).front().Variables);
    std::vector<StmtRef> Kids = S->Kids;
    for (StmtRef &Kid : Kids)
      Kid = walk(Kid);
    return withKids(S, std::move(Kids));
  }

private:
  bool fits(const Stmt &Call, llvm::ArrayRef<VarId> Variables) {
    auto IsNew = [&](VarId Var, const Variable &Own) {
      return Var >= Goal.Around.FirstFresh && Var < Goal.F.Vars.size() &&
             Goal.F.Vars[Var].Ty == Own.Ty && Used.insert(Var).second;
    };
    return isInlinable(Call, Goal.F) &&
           Goal.How.Assumes.contains(assumptionAbout(*calleeOf(Call))) &&
           std::ranges::equal(Variables, calleeOf(Call)->Definition->Vars,
                              IsNew);
  }

  const Obligation &Goal;
  std::set<VarId> Used;
  llvm::ArrayRef<InlinedCall> Calls;
  unsigned Position = 0;
};

} // namespace

Verdict proveInlining(const Obligation &Goal) {
  Expander Calls(Goal);
  StmtRef Expanded = Calls.walk(Goal.Old);
  if (!Calls.isDone())
    return Verdict::rejected("the witness names a call that cannot be inlined");
  return sameStmt(Expanded, Goal.New)
             ? Verdict::proved()
             : Verdict::rejected("the new code is not the callee's definition");
}

} // namespace loopcert
