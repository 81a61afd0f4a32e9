#include "tool/printer/Splices.h"

#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Walk.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/FoldExpr.h"

#include "llvm/ADT/STLExtras.h"

#include <map>
#include <set>

namespace loopcert::printer {

/// Whether its text has its type however the other operand is spelled.
static bool hasFixedType(const ExprRef &E) {
  return E->Source.From || (E->Kind != Op::Cast && E->Kind != Op::Const);
}

static Use besides(const ExprRef &Other) {
  return hasFixedType(Other) ? Use::Balanced : Use::Exact;
}

bool truncatesConstant(const Expr &E) {
  if (E.Kind != Op::Cast || !E.Ty.isInt() || E.Ty.Bits % 8 != 0)
    return false;
  std::optional<llvm::APInt> Value = evaluate(E.Args[0], {});
  return Value && Value->getBitWidth() > E.Ty.Bits &&
         !(E.Ty.Signed ? Value->isSignedIntN(E.Ty.Bits)
                       : Value->isIntN(E.Ty.Bits));
}

Use useOfOperand(const Expr &Parent, size_t Index) {
  switch (Parent.Kind) {
  case Op::Shl:
  case Op::Shr:
    return Index == 0 ? Use::Exact : Use::Value;
  case Op::Cast:
  case Op::PtrAdd:
  case Op::Bounded:
  case Op::Not:
  case Op::And:
  case Op::Or:
    return Use::Value;
  case Op::Select:
    return Index == 0 ? Use::Value : besides(Parent.Args[3 - Index]);
  case Op::Opaque:
    return Use::Exact;
  default:
    return Parent.Args.size() == 2 ? besides(Parent.Args[1 - Index])
                                   : Use::Exact;
  }
}

Use useOfOperand(const Stmt &Parent, size_t Index) {
  if (Parent.Kind == StmtKind::If)
    return Use::Value;
  if (Parent.Kind == StmtKind::Switch)
    return Use::Exact;
  if (Parent.Kind != StmtKind::Call || Parent.Name == "volatile.store")
    return Use::Converted;
  const Origin *Callee = Parent.Args[0]->Source.From;
  std::string Signature = Callee ? Callee->Declarator : "";
  bool HasPrototype = Parent.Name == "call" && Index > 0 &&
                      Signature.ends_with(")") && !Signature.ends_with("()") &&
                      Signature.find("...") == std::string::npos;
  return HasPrototype ? Use::Converted : Use::Exact;
}

/// A constant that, like its operands, is the same in any integer type.
static bool isSmallSum(const ExprRef &E) {
  auto IsSmall = [](const ExprRef &Part) {
    std::optional<llvm::APInt> Value = evaluate(Part, {});
    return Value && Value->ult(INT16_MAX);
  };
  return (E->Kind == Op::Add || E->Kind == Op::Sub || E->Kind == Op::Mul) &&
         llvm::all_of(E->Args, IsSmall) && IsSmall(E);
}

/// Compilers warn of such a conversion, unless it is written.
static bool truncatesNewConstant(const ExprRef &E) {
  bool HoldsNew = false;
  if (!E->Source.From && truncatesConstant(*E) && isReplaceable(E))
    forEachExpr(E, [&](const ExprRef &Part) {
      HoldsNew |= Part->Source.For != nullptr;
    });
  return HoldsNew;
}

namespace {
class Collector {
public:
  void addOperands(const ExprRef &E, Use How) {
    // In `a[N - 1 - i]`, the type of the literal for i makes no difference.
    bool IsSmall = How != Use::Exact && isSmallSum(E);
    for (auto [Index, Arg] : llvm::enumerate(E->Args))
      add(Arg, IsSmall ? Use::Value : useOfOperand(*E, Index));
  }

  void addParts(const StmtRef &S, const Stmt *Owner, Splice::Slot Where) {
    for (auto [Index, Arg] : llvm::enumerate(S->Args))
      add(Arg, useOfOperand(*S, Index));
    if (S->Kind == StmtKind::Seq && S->Source.From) {
      Owner = S.get();
      if (isWritten(S, Origin::Kind::Compound) ||
          isWritten(S, Origin::Kind::CaseArm))
        Where = Splice::Slot::List;
      else if (!isWritten(S, Origin::Kind::Labelled))
        Where = Splice::Slot::Single;
    }
    if (std::optional<LoopShape> Shape = matchLoop(S))
      Clauses.insert({Shape->Init.get(), Shape->Step.get()});
    for (const StmtRef &Kid : S->Kids)
      add(Kid, Owner, Where);
  }

  void add(const StmtRef &S, const Stmt *Owner, Splice::Slot Where) {
    const Origin *For = S->Source.For;
    if (For && For->What == Origin::Kind::Place && !S->Var && !S->Args.empty())
      keep({.For = For, .Expression = S->Args[0]});
    else if (For)
      keep({.For = For,
            .Statement = S,
            .Owner = Owner,
            .Where = Clauses.contains(S.get()) ? Splice::Slot::Clause : Where});
    if (!For || For->What == Origin::Kind::Place)
      addParts(S, Owner, Where);
  }

  /// `a[i] += x` and macros use one text twice.
  std::vector<Splice> take() {
    std::vector<Splice> Result;
    for (auto &[Begin, Next] : ByOffset)
      if (Result.empty() || Begin >= Result.back().For->End)
        Result.push_back(std::move(Next));
    return Result;
  }

private:
  void add(const ExprRef &E, Use How) {
    if (E->Source.For)
      keep({.For = E->Source.For, .Expression = E, .How = How});
    else if (truncatesNewConstant(E))
      keep({.For = slotOf(E), .Expression = E});
    else
      addOperands(E, How);
  }

  void keep(const Splice &New) {
    Splice &Kept = ByOffset.try_emplace(New.For->Begin, New).first->second;
    if (New.For->End > Kept.For->End)
      Kept = New;
    else if (New.For->End == Kept.For->End && New.How != Kept.How)
      Kept.How = Use::Exact;
  }

  std::map<unsigned, Splice> ByOffset;
  std::set<const Stmt *> Clauses;
};
} // namespace

std::vector<Splice> splicesOf(const StmtRef &S) {
  Collector Found;
  Found.addParts(S, nullptr, Splice::Slot::Single);
  return Found.take();
}

std::vector<Splice> splicesOf(const ExprRef &E, Use How,
                              llvm::ArrayRef<StmtRef> Effects) {
  Collector Found;
  for (const StmtRef &Effect : Effects)
    Found.add(Effect, nullptr, Splice::Slot::Single);
  Found.addOperands(E, How);
  return Found.take();
}

} // namespace loopcert::printer
