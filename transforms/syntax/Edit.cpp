#include "transforms/syntax/Edit.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

/// Maps \p Nodes in place; false if one of them gives null.
template <typename Ref, typename Mapper>
static bool mapAll(std::vector<Ref> &Nodes, Mapper Map) {
  return llvm::all_of(Nodes, [&](Ref &Node) {
    Node = Map(Node);
    return Node != nullptr;
  });
}

static ExprRef rewrite(const ExprRef &E, ExprRewriter Replace, bool InText) {
  if (ExprRef New = Replace(E))
    return InText && !isReplaceable(E) ? nullptr : inPlaceOf(E, New);
  std::vector<ExprRef> Args = E->Args;
  InText = childrenAreInText(E, InText);
  if (!mapAll(Args, [&](auto &Arg) { return rewrite(Arg, Replace, InText); }))
    return nullptr;
  return withArgs(E, std::move(Args));
}

static StmtRef rewrite(const StmtRef &S, ExprRewriter Replace, bool InText) {
  InText = childrenAreInText(S, InText);
  auto Rewrite = [&](auto &Node) { return rewrite(Node, Replace, InText); };
  std::vector<ExprRef> Args = S->Args;
  std::vector<StmtRef> Kids = S->Kids;
  if (!mapAll(Args, Rewrite) || !mapAll(Kids, Rewrite))
    return nullptr;
  StmtRef New = withKids(withArgs(S, std::move(Args)), std::move(Kids));
  bool IsFrozen = S->Source.From && !S->Source.From->Frozen.empty();
  return IsFrozen && New != S ? nullptr : New;
}

ExprRef rewriteExprs(const ExprRef &Root, ExprRewriter Replace) {
  return rewrite(Root, Replace, false);
}

StmtRef rewriteExprs(const StmtRef &Root, ExprRewriter Replace) {
  return rewrite(Root, Replace, false);
}

static ExprRef valueOf(const ExprRef &E, const Substitution &Values) {
  auto Found = E->Kind == Op::Var ? Values.find(E->Var) : Values.end();
  return Found == Values.end() ? nullptr : Found->second;
}

StmtRef substitute(const StmtRef &Root, const Substitution &Values) {
  return rewriteExprs(Root,
                      [&](const ExprRef &E) { return valueOf(E, Values); });
}

ExprRef substitute(const ExprRef &Root, const Substitution &Values) {
  if (ExprRef Value = valueOf(Root, Values))
    return Value;
  bool KeepsText = !Root->Source.From || !Root->Source.From->HasEffects;
  std::vector<ExprRef> Args;
  for (const ExprRef &Old : Root->Args) {
    ExprRef New = substitute(Old, Values);
    KeepsText &= New == Old || isReplaceable(Old);
    Args.push_back(New == Old ? Old : inPlaceOf(Old, New));
  }
  ExprRef Result = withArgs(Root, std::move(Args));
  return KeepsText ? Result : withSource(Result, {});
}

StmtRef shiftExits(const StmtRef &Root, int Delta, unsigned Within) {
  if (Root->Kind == StmtKind::Exit && Root->Depth >= Within) {
    Stmt Shifted = *Root;
    Shifted.Depth += Delta;
    return make(std::move(Shifted));
  }
  Within += Root->Kind == StmtKind::Block;
  std::vector<StmtRef> Kids;
  Kids.reserve(Root->Kids.size());
  for (const StmtRef &Kid : Root->Kids)
    Kids.push_back(shiftExits(Kid, Delta, Within));
  return withKids(Root, std::move(Kids));
}

ExprRef conjunctionOf(llvm::ArrayRef<ExprRef> Tests, const Function &F) {
  ExprRef All;
  for (const ExprRef &Next : Tests)
    All = All ? makeOp(Op::And, F.Target.intType(), {All, Next}) : Next;
  return All;
}

static std::optional<Op> oppositeOf(Op Compare) {
  static const std::pair<Op, Op> Pairs[] = {
      {Op::Eq, Op::Ne}, {Op::Lt, Op::Ge}, {Op::Gt, Op::Le}};
  for (auto [A, B] : Pairs)
    if (Compare == A || Compare == B)
      return Compare == A ? B : A;
  return std::nullopt;
}

ExprRef negate(const ExprRef &Condition, const Function &F) {
  auto StandsAlone = [&](const ExprRef &Arg) {
    const Origin *Slot = slotOf(Arg);
    return (!Slot || Slot->Editable) && isMovable(Arg, F);
  };
  // As in `!ready()` and `read() == 0`.
  auto HoldsAllEffects = [&](const ExprRef &First) {
    const Origin *From = First->Source.From;
    return From && From->Editable && spellsEffects(First, {makeSkip()}) &&
           llvm::all_of(llvm::drop_begin(Condition->Args), StandsAlone);
  };
  if (hasEffectText(Condition)
          ? !Condition->Args.empty() && HoldsAllEffects(Condition->Args[0])
          : llvm::all_of(Condition->Args, StandsAlone)) {
    if (Condition->Kind == Op::Not)
      return Condition->Args[0];
    std::optional<Op> Opposite = oppositeOf(Condition->Kind);
    if (Opposite && !Condition->Args[0]->Ty.isFloat())
      return makeOp(*Opposite, Condition->Ty, Condition->Args);
  }
  return makeOp(Op::Not, F.Target.intType(), {Condition});
}

} // namespace loopcert
