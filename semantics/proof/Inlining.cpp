// A call means what its callee's body does, so this only unfolds a definition.
// The callee's variables become new ones, all unset at the start, and promise
// nothing: a `restrict` parameter becomes a plain pointer.

#include "semantics/proof/Inlining.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Context.h"
#include "semantics/proof/Roots.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

namespace {

/// A callee's body, without its copies of the structs that it is passed.
struct Unfolding {
  StmtRef Body;
  /// The address of the operand that stands for each copy, by the copy's name.
  std::map<std::string, ExprRef> Originals;
  std::set<VarId> Parameters;
};

} // namespace

/// The lowering starts a body with `fresh &copy; *&copy = parameter` for each.
static Unfolding unfold(const Stmt &Call) {
  const Function &Callee = *calleeOf(Call)->Definition;
  Unfolding Result;
  llvm::ArrayRef<StmtRef> Rest = Callee.Body->Kids;
  for (; Rest.size() > 1 && Rest[0]->Kind == StmtKind::Fresh &&
         Rest[1]->Kind == StmtKind::Store;
       Rest = Rest.drop_front(2)) {
    const Stmt &Copy = *Rest[1];
    const Expr &Parameter = *Copy.Args[1];
    if (!sameExpr(Copy.Args[0], Rest[0]->Args[0]) ||
        Parameter.Kind != Op::Var || Parameter.Var >= Callee.ParamCount)
      break;
    const Expr &Operand = *Call.Args[Parameter.Var + 1];
    if (Operand.Kind != Op::Load || Operand.Ty.Kind != Type::Blob ||
        Operand.Mem != Copy.Mem || readsMemory(Operand.Args[0]))
      break;
    Result.Originals[Copy.Args[0]->Obj->Name] = Operand.Args[0];
    Result.Parameters.insert(Parameter.Var);
  }
  Result.Body = withKids(Callee.Body, Rest);
  return Result;
}

/// Which of two failing assertions is reported is not worth keeping.
static bool reportsBug(const Object &Callee) {
  return Callee.Name == "abort" || Callee.Name.starts_with("__assert");
}

bool isInlinable(const Stmt &Call, const Function &Caller,
                 const std::set<std::string> &Private) {
  const Object *Named = calleeOf(Call);
  const Function *Callee = Named ? Named->Definition : nullptr;
  if (!Callee ||
      !std::ranges::equal(
          llvm::drop_begin(Call.Args),
          llvm::ArrayRef(Callee->Vars).take_front(Callee->ParamCount), {},
          &Expr::Ty, &Variable::Ty))
    return false;
  Unfolding Code = unfold(Call);
  std::set<std::string> Exposed = exposedObjects(Code.Body);
  // Labels and local objects would need new names.
  bool Fits = true, Reads = false, Writes = false, MayWrite = false,
       Exits = false;
  forEachStmt(Code.Body, [&](const StmtRef &S) {
    bool Calls = S->Kind == StmtKind::Call && !neverReturns(*S);
    Writes |= S->Kind == StmtKind::Store ||
              (Calls && effectOf(*S) == CallEffect::Any);
    Reads |= Calls && effectOf(*S) != CallEffect::None;
    MayWrite |= Writes || Calls;
    Exits |= neverReturns(*S) && !reportsBug(*calleeOf(*S));
    Fits &= !S->Barrier && S->Kind != StmtKind::Label &&
            S->Kind != StmtKind::Goto && S->Kind != StmtKind::Fresh;
    if (const ObjectRef &Target =
            S->Kind == StmtKind::Store ? baseOf(*S->Args[0]).Obj : nullptr)
      Fits &= Target->Kind != Object::Local;
    if (S->Kind == StmtKind::Return && Call.Var && !S->Args.empty())
      Fits &= S->Args[0]->Ty == Caller.Vars[*Call.Var].Ty;
  });
  forEachExpr(Code.Body, [&](const ExprRef &E) {
    if (E->Obj && E->Obj->Kind == Object::Local)
      Fits &= Code.Originals.contains(E->Obj->Name) &&
              !Exposed.contains(E->Obj->Name);
    Fits &= E->Kind != Op::Var || !Code.Parameters.contains(E->Var);
    Reads |= E->Kind == Op::Load;
  });
  // The original serves for its copy only if nothing can change it meanwhile.
  for (const ExprRef &Address : llvm::make_second_range(Code.Originals))
    if (const ObjectRef &Whole = baseOf(*Address).Obj; MayWrite)
      Fits &= Whole && Private.contains(Whole->Name);
  // The compiler may have chosen another order than the lowering.
  llvm::StringRef Unordered = Call.Mem.Tag;
  return Fits && (Unordered.empty() ||
                  (!Writes && !(Reads && Unordered.contains("store")) &&
                   !(Exits && Unordered.contains("event"))));
}

/// \p S is in \p Blocks blocks of the callee.
static StmtRef expand(const StmtRef &S, llvm::ArrayRef<VarId> Variables,
                      const Unfolding &Code, std::optional<VarId> Result,
                      unsigned Blocks) {
  Stmt Copy = *S;
  if (Copy.Var)
    Copy.Var = Variables[*Copy.Var];
  for (ExprRef &Arg : Copy.Args)
    Arg = mapExprs(Arg, [&](const ExprRef &E) {
      if (E->Obj && E->Obj->Kind == Object::Local) {
        const ExprRef &Original = Code.Originals.at(E->Obj->Name);
        return withSource(Original, {Original->Source.From, E->Source.From});
      }
      return E->Kind == Op::Var
                 ? withSource(makeVar(E->Ty, Variables[E->Var]), E->Source)
                 : E;
    });
  for (StmtRef &Kid : Copy.Kids)
    Kid = expand(Kid, Variables, Code, Result,
                 Blocks + (S->Kind == StmtKind::Block));
  if (S->Kind != StmtKind::Return)
    return make(std::move(Copy));
  if (!Result || Copy.Args.empty())
    return makeExit(Blocks);
  return makeSeq({makeAssign(*Result, Copy.Args[0]), makeExit(Blocks)});
}

StmtRef expandCall(const Stmt &Call, llvm::ArrayRef<VarId> Variables) {
  Unfolding Code = unfold(Call);
  std::vector<StmtRef> List;
  for (auto [Index, Var] : llvm::enumerate(Variables))
    if (!Code.Parameters.contains(Index))
      List.push_back(
          makeSeq({makeUnset(Var), Index + 1 < Call.Args.size()
                                       ? makeAssign(Var, Call.Args[Index + 1])
                                       : makeSkip()}));
  List.push_back(makeBlock(expand(Code.Body, Variables, Code, Call.Var, 0)));
  return makeSeq(std::move(List));
}

StmtRef expandCalls(const StmtRef &S, Function &F,
                    llvm::function_ref<bool(const Stmt &)> Picks,
                    bool KeepsCalls, unsigned Depth) {
  constexpr unsigned MaxDepth = 5;
  std::set<std::string> Locals;
  forEachExpr(S, [&](const ExprRef &E) {
    if (E->Obj && E->Obj->Kind == Object::Local)
      Locals.insert(E->Obj->Name);
  });
  return mapStmts(S, [&](const StmtRef &Part) {
    if (Depth == MaxDepth || Part->Kind != StmtKind::Call)
      return Part;
    Stmt Call = *Part;
    Call.Mem.Tag.clear();
    if (!isInlinable(Call, F, Locals) || !Picks(Call))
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
    return isInlinable(Call, Goal.F, Goal.Around.Private) &&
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
