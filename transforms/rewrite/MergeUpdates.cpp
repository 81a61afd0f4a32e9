#include "transforms/rewrite/MergeUpdates.h"

#include "semantics/cminor/Walk.h"
#include "transforms/rewrite/Redirect.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// A longer expression would make a simple compiler spill.
static constexpr unsigned MaxMergedSize = 64;

/// The assignment or the store that \p S is, perhaps with its declaration.
static StmtRef onlyEffect(const StmtRef &S) {
  if (S->Kind == StmtKind::Assign || S->Kind == StmtKind::Store)
    return S;
  bool IsNewDeclaration = isDeclaration(S) && !S->Source.From;
  bool IsExpression = isWritten(S, Origin::Kind::Expression);
  return S->Kids.size() == size_t(1 + IsNewDeclaration) &&
                 (IsNewDeclaration || IsExpression)
             ? onlyEffect(S->Kids.back())
             : nullptr;
}

static unsigned countReads(const StmtRef &S, VarId Var) {
  unsigned Count = 0;
  forEachExpr(S, [&](const ExprRef &E) {
    Count += E->Kind == Op::Var && E->Var == Var;
  });
  return Count;
}

static bool mentions(const StmtRef &S, VarId Var) {
  return countReads(S, Var) > 0 || assignedVariables(S).contains(Var);
}

/// In a sum, a compiler might fuse it.
static bool isFloatProduct(const Expr &E) {
  return E.Kind == Op::Neg ? isFloatProduct(*E.Args[0])
                           : E.Kind == Op::Mul && E.Ty.isFloat();
}

/// Whether \p Value is the same after \p S, which always reaches its end.
static bool leavesAlone(const StmtRef &S, const ExprRef &Value) {
  StmtRef Effect = onlyEffect(S);
  if (!Effect)
    return isDeclaration(S) && !S->Source.From;
  return Effect->Var ? !readVariables(Value).contains(*Effect->Var)
                     : !readsMemory(Value);
}

/// \p Reader with \p Value in place of \p Var; null if it cannot be written.
static StmtRef withValue(const StmtRef &Reader, VarId Var, const ExprRef &Value,
                         const Function &F) {
  bool Chooses = false;
  forEachExpr(Reader, [&](const ExprRef &E) {
    Chooses |=
        (E->Kind == Op::And || E->Kind == Op::Or || E->Kind == Op::Select) &&
        readVariables(E).contains(Var);
  });
  ExprRef Merged = substitute(Reader->Args.back(), {{Var, lifted(Value)}});
  if (Chooses || !readVariables(Reader->Args.back()).contains(Var) ||
      !isMovable(Merged, F) || hasEffectText(Merged) ||
      sizeOf(Merged) > MaxMergedSize)
    return nullptr;
  if (Reader->Var)
    return makeAssign(*Reader->Var, lifted(Merged));
  return isMovable(Reader->Args[0], F)
             ? storeTo(MemoryAccess::of(Reader), lifted(Merged))
             : nullptr;
}

/// Moves the value that the statement at \p Index assigns into its reader.
static bool mergeForward(std::vector<StmtRef> &List, size_t Index,
                         const Function &F) {
  StmtRef Source = onlyEffect(List[Index]);
  if (!Source || !Source->Var || isTemporary(F.Vars[*Source->Var]))
    return false;
  VarId Var = *Source->Var;
  const ExprRef &Value = Source->Args[0];
  auto Mentions = [&](const StmtRef &S) { return mentions(S, Var); };
  auto Here = List.begin() + Index;
  auto Use = std::find_if(Here + 1, List.end(), Mentions);
  StmtRef Reader =
      Use == List.end() || isDeclaration(*Use) ? nullptr : onlyEffect(*Use);
  if (!Reader || countReads(Reader, Var) != 1 || Value->Ty.isPtr() ||
      isFloatProduct(*Value) ||
      !std::all_of(Here + 1, Use,
                   [&](const StmtRef &S) { return leavesAlone(S, Value); }))
    return false;
  auto First = llvm::find_if(List, Mentions);
  bool IsLastUse = isDeclaration(*First) && !(*First)->Source.From &&
                   std::none_of(Use + 1, List.end(), Mentions);
  StmtRef Merged = Reader->Var == Var || IsLastUse
                       ? withValue(Reader, Var, Value, F)
                       : nullptr;
  if (!Merged)
    return false;
  *Use = Merged;
  if (isDeclaration(*Here))
    *Here = declare(Var, nullptr);
  else
    List.erase(Here);
  auto Declares = [&](const StmtRef &S) {
    return isDeclaration(S) && Mentions(S);
  };
  if (llvm::count_if(List, Mentions) == 1)
    llvm::erase_if(List, Declares);
  return true;
}

std::vector<StmtRef> withUpdatesMerged(std::vector<StmtRef> List,
                                       const Function &F) {
  for (size_t Index = 0; Index < List.size();)
    Index = mergeForward(List, Index, F) ? 0 : Index + 1;
  return List;
}

} // namespace loopcert::transforms
