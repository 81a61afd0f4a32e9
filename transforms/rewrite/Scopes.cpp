#include "transforms/rewrite/Scopes.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Liveness.h"
#include "transforms/rewrite/Plain.h"
#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Statements.h"

namespace loopcert::transforms {

static bool mentions(const StmtRef &S, VarId Var) {
  return variablesOf(S).contains(Var);
}

static bool isLiveIn(const StmtRef &S, VarId Var) {
  // Nothing is read after a jump out of S, which is the variable's scope.
  StmtRef Whole = makeBlock(makeBlock(S));
  return contextWithin({}, makeSeq({Whole}), {0}).Inputs.contains(Var);
}

static StmtRef declareIn(const StmtRef &S, VarId Var, const Function &F);

/// Null if the scope must be wider than the inside of \p S.
static StmtRef declareInside(const StmtRef &S, VarId Var, const Function &F) {
  if (S->Source.From && S->Kind == StmtKind::Seq)
    return nullptr;
  if (std::optional<LoopShape> Shape = matchLoop(S)) {
    std::vector<StmtRef> Init = plainStatements(Shape->Init);
    if (Init.size() == 1 && Init[0]->Kind == StmtKind::Assign &&
        Init[0]->Var == Var) {
      Shape->Init = declareIn(Shape->Init, Var, F)->Kids[0];
      return buildLoop(*Shape);
    }
    StmtRef Body = std::exchange(Shape->Body, makeSkip());
    if (mentions(buildLoop(*Shape), Var) || isLiveIn(Body, Var))
      return nullptr;
    Shape->Body = declareIn(Body, Var, F);
    return buildLoop(*Shape);
  }
  auto Holds = [&](const StmtRef &Kid) { return mentions(Kid, Var); };
  if (isDeclaration(S) || Holds(withKids(S, {})) ||
      llvm::count_if(S->Kids, Holds) != 1)
    return nullptr;
  std::vector<StmtRef> Kids = S->Kids;
  StmtRef &Own = *llvm::find_if(Kids, Holds);
  Own = declareIn(Own, Var, F);
  return withKids(S, std::move(Kids));
}

static StmtRef declareIn(const StmtRef &S, VarId Var, const Function &F) {
  std::vector<StmtRef> List = plainStatements(S);
  auto Holds = [&](const StmtRef &Kid) { return mentions(Kid, Var); };
  auto First = llvm::find_if(List, Holds);
  if (StmtRef Inside = llvm::count_if(List, Holds) == 1
                           ? declareInside(*First, Var, F)
                           : nullptr)
    *First = Inside;
  else if ((*First)->Kind == StmtKind::Assign &&
           !readVariables(*First).contains(Var))
    *First = makeSeq({makeUnset(Var), *First});
  else
    List.insert(First, declare(Var, nullptr));
  return List.size() == 1 && matchLoop(S) ? List[0] : makeSeq(std::move(List));
}

StmtRef withDeclarations(const StmtRef &Nest, const PassContext &Ctx) {
  // An earlier round may have declared some around the site.
  std::set<VarId> Inside;
  forEachStmt(Ctx.Nest, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Unset)
      Inside.insert(*S->Var);
  });
  StmtRef Result = Nest;
  for (VarId Var : variablesOf(Nest)) {
    const Variable &Own = Ctx.F.Vars[Var];
    bool IsLocal = Inside.contains(Var) || (Var >= Ctx.Around.FirstFresh &&
                                            !Ctx.Around.Inputs.contains(Var));
    bool IsDeclared = false;
    forEachStmt(Result, [&](const StmtRef &S) {
      IsDeclared |= S->Kind == StmtKind::Unset && S->Var == Var;
    });
    if (IsLocal && !IsDeclared && !Own.From && !isTemporary(Own))
      Result = declareIn(Result, Var, Ctx.F);
  }
  return Result;
}

} // namespace loopcert::transforms
