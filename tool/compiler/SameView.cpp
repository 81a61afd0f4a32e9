#include "tool/compiler/SameView.h"

#include "semantics/cminor/Arithmetic.h"

#include "llvm/ADT/STLExtras.h"

#include <algorithm>

namespace loopcert {

static std::optional<llvm::APInt> valueOf(const Expr &E) {
  if (E.Kind == Op::Const)
    return E.Value;
  if (!isArithmetic(E))
    return std::nullopt;
  llvm::SmallVector<llvm::APInt, 2> Operands;
  for (const ExprRef &Operand : E.Args) {
    std::optional<llvm::APInt> Bits = valueOf(*Operand);
    if (!Bits)
      return std::nullopt;
    Operands.push_back(*Bits);
  }
  return foldArithmetic(E, Operands);
}

/// Made of literals alone.
static bool isClosed(const ExprRef &E) {
  if (E->Kind == Op::Addr)
    return E->Obj->Kind == Object::Literal;
  return E->Kind != Op::Var && E->Kind != Op::Load &&
         llvm::all_of(E->Args, isClosed);
}

static bool isSameObject(const Object &Clangs, const Object &Real) {
  // The proof does not know what __FILE__ holds.
  if (Clangs.Kind == Object::Literal && !Clangs.Size)
    return Real.Kind == Object::Literal;
  return Clangs.Name == Real.Name && Clangs.Kind == Real.Kind &&
         Clangs.Size == Real.Size && Clangs.ReadOnly == Real.ReadOnly &&
         Clangs.Aliased == Real.Aliased && Clangs.Contents == Real.Contents;
}

static bool isSameExpr(const ExprRef &Clangs, const ExprRef &Real) {
  if (Clangs->Ty != Real->Ty)
    return false;
  std::optional<llvm::APInt> Value = valueOf(*Clangs), Other = valueOf(*Real);
  if (Value && Other)
    return *Value == *Other;
  // GCC's <float.h> spells the limits of IEEE formats as long doubles.
  if (isClosed(Clangs) && isClosed(Real) &&
      (Clangs->Ty.isFloat() || Clangs->Name.starts_with("__LINE__")))
    return true;
  return Clangs->Kind == Real->Kind && Clangs->Var == Real->Var &&
         Clangs->Mem == Real->Mem && Clangs->Name == Real->Name &&
         Clangs->Wraps == Real->Wraps &&
         (!Clangs->Obj || isSameObject(*Clangs->Obj, *Real->Obj)) &&
         std::ranges::equal(Clangs->Args, Real->Args, isSameExpr);
}

static void flatten(const StmtRef &S, std::vector<StmtRef> &Items) {
  if (S->Kind == StmtKind::Seq)
    for (const StmtRef &Kid : S->Kids)
      flatten(Kid, Items);
  else if (S->Kind != StmtKind::Skip)
    Items.push_back(S);
}

static bool isSameSequence(const StmtRef &Clangs, const StmtRef &Real);

static bool isSameItem(const StmtRef &Clangs, const StmtRef &Real) {
  bool IsCall = Clangs->Kind == StmtKind::Call;
  auto IsSameOperand = [&](const ExprRef &A, const ExprRef &B) {
    return (IsCall && isClosed(A) && isClosed(B)) || isSameExpr(A, B);
  };
  auto IsSameCase = [](const Case &A, const Case &B) {
    return A.IsDefault == B.IsDefault && A.Ranges == B.Ranges;
  };
  return Clangs->Kind == Real->Kind && Clangs->Var == Real->Var &&
         Clangs->Depth == Real->Depth &&
         Clangs->MustProgress == Real->MustProgress &&
         (IsCall || (Clangs->Name == Real->Name && Clangs->Mem == Real->Mem)) &&
         std::ranges::equal(Clangs->Args, Real->Args, IsSameOperand) &&
         std::ranges::equal(Clangs->Cases, Real->Cases, IsSameCase) &&
         std::ranges::equal(Clangs->Kids, Real->Kids, isSameSequence);
}

static bool isSameSequence(const StmtRef &Clangs, const StmtRef &Real) {
  std::vector<StmtRef> First, Second;
  flatten(Clangs, First);
  flatten(Real, Second);
  return std::ranges::equal(First, Second, isSameItem);
}

bool isSameView(const Function &Clangs, const Function &Real) {
  return std::ranges::equal(Clangs.Vars, Real.Vars,
                            [](const Variable &A, const Variable &B) {
                              return A.Ty == B.Ty && A.Restrict == B.Restrict;
                            }) &&
         isSameSequence(Clangs.Body, Real.Body);
}

} // namespace loopcert
