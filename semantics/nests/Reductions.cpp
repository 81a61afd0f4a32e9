#include "semantics/nests/Reductions.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Polynomial.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

namespace {

class Updates {
public:
  Updates(VarId Var, Type Ty, bool MayOverflow)
      : Var(Var), Ty(Ty), MayOverflow(MayOverflow) {}

  bool check(const StmtRef &S);

private:
  bool reads(const ExprRef &E) const { return readVariables(E).contains(Var); }
  bool uses(Op Combiner) {
    return std::exchange(Seen, Combiner).value_or(Combiner) == Combiner;
  }
  bool combines(const ExprRef &E);
  bool picks(const Expr &Test, const ExprRef &Then, const ExprRef &Else);
  ExprRef assignedBy(const StmtRef &S, const ExprRef &Otherwise) const;

  VarId Var;
  Type Ty;
  bool MayOverflow;
  /// Lt stands for a minimum, and Gt for a maximum.
  std::optional<Op> Seen;
};

} // namespace

/// Whether the low bits of \p E are those of the variable, combined with
/// others.
bool Updates::combines(const ExprRef &E) {
  if (!E->Ty.isInt() || E->Ty.Bits < Ty.Bits)
    return false;
  if (E->Kind == Op::Var)
    return E->Var == Var;
  if (E->Kind == Op::Cast)
    return combines(E->Args[0]);
  bool IsSum = E->Kind == Op::Add || E->Kind == Op::Sub;
  if (IsSum ? !MayOverflow && !mayWrap(*E)
            : E->Kind < Op::BitAnd || E->Kind > Op::BitXor)
    return false;
  unsigned Own = E->Kind != Op::Sub && reads(E->Args[1]);
  return uses(IsSum ? Op::Add : E->Kind) && !reads(E->Args[1 - Own]) &&
         combines(E->Args[Own]);
}

/// \p E without the conversions that keep every value.
static ExprRef unwidened(const ExprRef &E) {
  return E->Kind == Op::Cast && E->Ty.isInt() && E->Args[0]->Ty.isInt() &&
                 !mayWrap(*E)
             ? unwidened(E->Args[0])
             : E;
}

/// Whether `Test ? Then : Else` is the lesser or the greater of the variable
/// and a value of its type.
bool Updates::picks(const Expr &Test, const ExprRef &Then,
                    const ExprRef &Else) {
  if (Test.Kind < Op::Lt || Test.Kind > Op::Ge || !Then || !Else)
    return false;
  ExprRef A = unwidened(Then), B = unwidened(Else);
  ExprRef Left = unwidened(Test.Args[0]), Right = unwidened(Test.Args[1]);
  bool InOrder = sameExpr(Left, A) && sameExpr(Right, B);
  auto IsOwn = [&](const ExprRef &E) {
    return E->Kind == Op::Var && E->Var == Var;
  };
  const ExprRef &Other = IsOwn(A) ? B : A;
  return (InOrder || (sameExpr(Left, B) && sameExpr(Right, A))) &&
         (IsOwn(A) || IsOwn(B)) && !reads(Other) && isCountable(Other->Ty) &&
         minOf(Ty) <= minOf(Other->Ty) && maxOf(Other->Ty) <= maxOf(Ty) &&
         uses((Test.Kind <= Op::Le) == InOrder ? Op::Lt : Op::Gt);
}

/// The value that \p S gives the variable, if it does nothing else; \p
/// Otherwise if it does nothing at all.
ExprRef Updates::assignedBy(const StmtRef &S, const ExprRef &Otherwise) const {
  if (S->Kind == StmtKind::Seq && S->Kids.size() == 1)
    return assignedBy(S->Kids[0], Otherwise);
  if (S->Kind == StmtKind::Skip)
    return Otherwise;
  return S->Kind == StmtKind::Assign && S->Var == Var ? S->Args[0] : nullptr;
}

bool Updates::check(const StmtRef &S) {
  if (S->Var == Var) {
    if (S->Kind != StmtKind::Assign)
      return false;
    // A minimum of narrow values is taken in a wider type.
    ExprRef Value =
        S->Args[0]->Kind == Op::Cast ? S->Args[0]->Args[0] : S->Args[0];
    return Value->Kind == Op::Select
               ? picks(*Value->Args[0], Value->Args[1], Value->Args[2])
               : combines(S->Args[0]);
  }
  if (llvm::none_of(S->Args, [&](const ExprRef &Arg) { return reads(Arg); }))
    return llvm::all_of(S->Kids,
                        [&](const StmtRef &Kid) { return check(Kid); });
  ExprRef Own = makeVar(Ty, Var);
  return S->Kind == StmtKind::If &&
         picks(*S->Args[0], assignedBy(S->Kids[0], Own),
               assignedBy(S->Kids[1], Own));
}

bool isReduction(const StmtRef &Code, VarId Var, Type Ty, bool MayOverflow) {
  return isCountable(Ty) && Updates(Var, Ty, MayOverflow).check(Code);
}

} // namespace loopcert::nests
