#include "transforms/rewrite/RegisterVariables.h"

#include "semantics/cminor/Walk.h"
#include "transforms/rewrite/Redirect.h"
#include "transforms/syntax/Declarators.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static bool declares(const StmtRef &S, VarId Var) {
  bool Found = false;
  forEachStmt(S, [&](const StmtRef &Part) {
    Found |= Part->Kind == StmtKind::Unset && Part->Var == Var;
  });
  return Found;
}

/// Turns `T x = e, y;` into declarations of new variables, one each, and adds
/// them to \p Renamed. False if \p Declaration has another form.
static bool redeclare(const LoopEditor &Loop, const StmtRef &Declaration,
                      std::vector<StmtRef> &Out, Substitution &Renamed) {
  const Function &F = Loop.function();
  if (!isWritten(Declaration, Origin::Kind::Declaration) ||
      Declaration->Kids.empty() || !isReplaceable(Declaration))
    return false;
  for (const StmtRef &Declarator : Declaration->Kids) {
    const std::vector<StmtRef> &Parts = Declarator->Kids;
    if (Parts.empty() || Parts.size() > 2 ||
        Parts[0]->Kind != StmtKind::Unset ||
        (Parts.size() == 2 && Parts[1]->Kind != StmtKind::Assign))
      return false;
    ExprRef Old = makeVar(F, *Parts[0]->Var);
    ExprRef Value = Parts.size() == 2 ? Parts[1]->Args[0] : nullptr;
    std::string Type = declaratorOf(Old, F);
    if (Type.empty() || Loop.context().Pinned.contains(Old->Var) ||
        (Value && (!isMovable(Value, F) || hasEffectText(Value))))
      return false;
    ExprRef New =
        Loop.makeVariable(nameOf(F.Vars[Old->Var]) + "_r", Old->Ty, Type);
    Renamed[Old->Var] = New;
    Out.push_back(declare(New->Var, Value ? lifted(Value) : nullptr));
  }
  return true;
}

static bool rename(LoopEditor &Loop, VarId Old, const ExprRef &New) {
  const Function &F = Loop.function();
  auto Rename = [&](const StmtRef &S) {
    return renameVariable(S, Old, New, F);
  };
  StmtRef Init = Rename(Loop.Shape.Init);
  if (!Init || !Loop.rewrite(Rename))
    return false;
  Loop.Shape.Init = Init;
  return true;
}

static bool renameAll(LoopEditor &Loop, const Substitution &Renamed) {
  return llvm::all_of(Renamed, [&](const auto &Entry) {
    return rename(Loop, Entry.first, Entry.second);
  });
}

/// For a variable that the loop's Init declares.
static bool moveCounter(LoopEditor &Loop) {
  std::vector<StmtRef> Declarations, Assignments;
  Substitution Renamed;
  if (!redeclare(Loop, Loop.Shape.Init, Declarations, Renamed))
    return false;
  for (const StmtRef &S : Declarations) {
    Loop.declareBefore(makeVar(Loop.function(), *S->Kids[0]->Var), nullptr);
    Assignments.push_back(S->Kids[1]);
  }
  Loop.Shape.Init = makeSeq(std::move(Assignments));
  return renameAll(Loop, Renamed);
}

/// For a variable that a statement of the body declares.
static bool moveLocal(LoopEditor &Loop, VarId Var) {
  std::vector<StmtRef> List = Loop.statements(), Declarations;
  auto Own =
      llvm::find_if(List, [&](const StmtRef &S) { return declares(S, Var); });
  Substitution Renamed;
  if (Own == List.end() || !redeclare(Loop, *Own, Declarations, Renamed))
    return false;
  List.insert(List.erase(Own), Declarations.begin(), Declarations.end());
  Loop.setStatements(std::move(List));
  return renameAll(Loop, Renamed);
}

static bool copyInAndOut(LoopEditor &Loop, VarId Var) {
  const Function &F = Loop.function();
  PassContext Ctx = Loop.context();
  ExprRef Old = makeVar(F, Var);
  auto Input = Ctx.Around.Inputs.find(Var);
  bool GoesIn = Input != Ctx.Around.Inputs.end();
  bool GoesOut = Ctx.Around.Outputs.contains(Var) &&
                 assignedVariables(Loop.loop()).contains(Var);
  std::string Type = declaratorOf(Old, F);
  if (Type.empty() || (GoesIn && !Input->second.IsSet) ||
      (GoesOut && jumpsAway(Loop.Shape.Body, false)))
    return false;
  ExprRef New = Loop.makeVariable(nameOf(F.Vars[Var]) + "_r", Old->Ty, Type);
  Loop.declareBefore(New, GoesIn ? Old : nullptr);
  if (GoesOut)
    Loop.addAfter(makeAssign(Var, New));
  return rename(Loop, Var, New);
}

bool moveToRegister(LoopEditor &Loop, VarId Var) {
  PassContext Ctx = Loop.context();
  const Variable &Declared = Ctx.F.Vars[Var];
  if (Ctx.Pinned.contains(Var) || (Declared.From && Declared.From->Configured))
    return false;
  if (declares(Loop.Shape.Init, Var))
    return moveCounter(Loop);
  return declares(Loop.Shape.Body, Var) ? moveLocal(Loop, Var)
                                        : copyInAndOut(Loop, Var);
}

} // namespace loopcert::transforms
