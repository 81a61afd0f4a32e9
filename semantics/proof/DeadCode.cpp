#include "semantics/proof/DeadCode.h"

#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

static bool onlyComputes(const Stmt &S, unsigned Blocks,
                         const Context &Around) {
  switch (S.Kind) {
  case StmtKind::Store:
  case StmtKind::Fresh:
  case StmtKind::Call:
  case StmtKind::Return:
  case StmtKind::Label:
  case StmtKind::Goto:
    return false;
  case StmtKind::Exit:
    return S.Depth < Blocks;
  default:
    return !S.Barrier && !(S.Var && Around.Outputs.count(*S.Var)) &&
           llvm::all_of(S.Kids, [&](const StmtRef &Kid) {
             return onlyComputes(*Kid, Blocks + (S.Kind == StmtKind::Block),
                                 Around);
           });
  }
}

static bool isVariable(const ExprRef &E, VarId Var) {
  return E->Kind == Op::Var && E->Var == Var;
}

/// Whether repeating `Step` ends the loop or goes wrong, given how often the
/// loop writes each variable.
static bool makesProgress(const Stmt &Step, const ExprRef &Condition,
                          const std::map<VarId, unsigned> &Writes,
                          bool Stores) {
  if (Step.Kind == StmtKind::Seq)
    return llvm::any_of(Step.Kids, [&](const StmtRef &Kid) {
      return makesProgress(*Kid, Condition, Writes, Stores);
    });
  if (Step.Kind != StmtKind::Assign || Writes.at(*Step.Var) != 1)
    return false;
  const Expr &Next = *Step.Args[0];
  bool Moves =
      Next.Kind == Op::PtrAdd ||
      (Next.Ty.isInt() && (Next.Kind == Op::Add || Next.Kind == Op::Sub));
  if (!Moves || !isVariable(Next.Args[0], *Step.Var) ||
      !llvm::all_of(llvm::drop_begin(Next.Args), [](const ExprRef &By) {
        return By->Kind == Op::Const && !By->Value.isZero();
      }))
    return false;
  if (Next.Ty.isPtr() || (Next.Ty.Signed && !Next.Wraps))
    return true;

  // A wrapping step of one meets every value, and so any fixed bound.
  if (!Next.Args[1]->Value.isOne() || !Condition ||
      !llvm::is_contained({Op::Lt, Op::Gt, Op::Ne}, Condition->Kind) ||
      !isVariable(Condition->Args[0], *Step.Var))
    return false;
  bool Fixed = true;
  forEachExpr(Condition->Args[1], [&](const ExprRef &E) {
    Fixed &= E->Kind == Op::Load ? Condition->Kind != Op::Ne || !Stores
                                 : E->Kind != Op::Var || !Writes.count(E->Var);
  });
  return Fixed;
}

static bool ends(const StmtRef &Loop, const LoopShape &Shape) {
  std::map<VarId, unsigned> Writes;
  forEachStmt(Loop, [&](const StmtRef &S) {
    if (S->Var)
      ++Writes[*S->Var];
  });
  return makesProgress(*Shape.Step, Shape.Condition, Writes,
                       writesMemory(Loop));
}

bool loopsEnd(const StmtRef &S) {
  size_t Ending = 0;
  forEachStmt(S, [&](const StmtRef &Part) {
    if (std::optional<LoopShape> Shape = matchLoop(Part))
      Ending += ends(Part->Kids[1], *Shape);
  });
  return Ending == loopsOf(S).size();
}

bool isDeadCode(const StmtRef &S, const Context &Around) {
  return onlyComputes(*S, 0, Around) && loopsEnd(S);
}

} // namespace loopcert
