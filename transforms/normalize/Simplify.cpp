// Gives a nest its plain form, and writes out the variables that merely name a
// subscript or a row. Pure expressions only move to where they are used.

#include "semantics/cminor/Build.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/framework/Pass.h"
#include "transforms/rewrite/Plain.h"
#include "transforms/rewrite/Propagate.h"
#include "transforms/syntax/ControlFlow.h"

namespace loopcert::transforms {

/// The assignments that stand beside an inner loop, and keep it from moving.
static size_t countBesideLoops(const StmtRef &Nest) {
  size_t Count = 0;
  forEachStmt(Nest, [&](const StmtRef &S) {
    if (std::optional<LoopShape> Shape = matchLoop(S);
        Shape && contains(Shape->Body, StmtKind::Loop))
      Count += llvm::count_if(plainStatements(Shape->Body), assignmentIn);
  });
  return Count;
}

static Answer simplifyNest(const StmtRef &Nest, const PassContext &Ctx) {
  bool IsConfigured = false;
  forEachStmt(Nest, [&](const StmtRef &S) {
    IsConfigured |= llvm::any_of(S->Args, isConfigured);
    for (VarId Var : variablesOf(withKids(S, {})))
      IsConfigured |=
          isSetting(Ctx.F.Vars[Var]) ||
          (Ctx.F.Vars[Var].From && Ctx.F.Vars[Var].From->Configured);
  });
  StmtRef Plain = IsConfigured ? nullptr : toPlain(Nest, Ctx);
  if (!Plain)
    return {};
  StmtRef Result = toPlain(propagateCopies(Plain, Ctx), Ctx);
  if (!Result || !hasPlainHeads(Result) ||
      (Plain == Nest && sameStmt(Result, Nest)))
    return {};
  bool Matters = countBesideLoops(Result) < countBesideLoops(Plain);
  return Answer::propose(
      {Result, Matters ? "loop can have its subscripts written out" : ""});
}

extern const Pass SimplifyPass = {.Check = {"simplify", ""},
                                  .Run = simplifyNest,
                                  .Visits = Pass::Input::Nest,
                                  .OnlyPrepares = true};

} // namespace loopcert::transforms
