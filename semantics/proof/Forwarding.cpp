#include "semantics/proof/Forwarding.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Clobbers.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

ExprRef loadIn(const ExprRef &Value) {
  const ExprRef &Load = Value->Kind == Op::Select ? Value->Args[1] : Value;
  return Load->Kind == Op::Load ? Load : nullptr;
}

static StmtRef forward(const StmtRef &Code, const ExprRef &Load, VarId Var) {
  ExprRef Copy = makeVar(Load->Ty, Var);
  StmtRef Reads = mapExprs(Code, [&](const ExprRef &E) {
    return E->Kind == Op::Load &&
                   nests::isAccessTo(*Load, E->Args[0], E->Ty, E->Mem)
               ? Copy
               : E;
  });
  return mapStmts(Reads, [&](const StmtRef &S) {
    if (S->Kind != StmtKind::Store ||
        !nests::isAccessTo(*Load, S->Args[0], S->Args[1]->Ty, S->Mem))
      return S;
    return makeSeq(
        {makeAssign(Var, S->Args[1]), withArgs(S, {S->Args[0], Copy})});
  });
}

llvm::Expected<ForwardedCells> forwardCells(const StmtRef &Code,
                                            llvm::ArrayRef<Definition> Cells) {
  ForwardedCells Result{Code};
  for (const auto &[Var, Value] : Cells) {
    if (Value->Kind == Op::Select)
      llvm::append_range(Result.Guards, conjunctsOf(Value->Args[0]));
    ExprRef Load = loadIn(Value);
    // A store in between would leave one of two variables behind.
    if (llvm::any_of(Result.Loads, [&](const ExprRef &Earlier) {
          return sameExpr(Earlier->Args[0], Load->Args[0]);
        }))
      return llvm::createStringError("a cell is forwarded twice");
    Result.Code = forward(Result.Code, Load, Var);
    Result.Loads.push_back(Load);
  }
  std::set<VarId> Assigned = assignedVariables(Result.Code);
  for (const ExprRef &Load : Result.Loads)
    if (readsMemory(Load->Args[0]) ||
        llvm::any_of(readVariables(Load),
                     [&](VarId Var) { return Assigned.contains(Var); }))
      return llvm::createStringError(
          "the address of a forwarded cell may change");
  return Result;
}

} // namespace loopcert
