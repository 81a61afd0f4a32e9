#include "transforms/analysis/Offsets.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/syntax/Edit.h"

#include "llvm/ADT/APSInt.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

Offsets::Offsets(std::set<VarId> Changing, Constants Known)
    : Varying(std::move(Changing)), Fixed(std::move(Known)) {
  for (VarId Var : Varying)
    Fixed.erase(Var);
}

std::optional<int64_t> Offsets::distanceOf(const Expr &Sum) const {
  bool IsExact = Sum.Ty.isInt() && Sum.Ty.Signed && !Sum.Wraps &&
                 (Sum.Kind == Op::Add || Sum.Kind == Op::Sub);
  if (!IsExact && Sum.Kind != Op::PtrAdd)
    return std::nullopt;
  int64_t Product = Sum.Kind == Op::Sub ? -1 : 1;
  for (const ExprRef &Factor : llvm::drop_begin(Sum.Args)) {
    std::optional<llvm::APInt> Bits = evaluate(Factor, Fixed);
    std::optional<int64_t> Value =
        Bits ? llvm::APSInt(*Bits, !Factor->Ty.Signed).tryExtValue()
             : std::nullopt;
    if (!Value || llvm::MulOverflow(Product, *Value, Product) ||
        !llvm::isInt<32>(Product))
      return std::nullopt;
  }
  return Product;
}

std::optional<Offsets::Position> Offsets::positionOf(const ExprRef &E) const {
  if (auto Found = Positions.find(E->Var);
      E->Kind == Op::Var && Found != Positions.end())
    return Found->second;
  if (std::optional<int64_t> Distance = distanceOf(*E)) {
    std::optional<Position> Start = positionOf(E->Args[0]);
    if (Start)
      Start->Distance += *Distance;
    return Start;
  }
  bool Varies = readsMemory(E) ||
                llvm::any_of(readVariables(E),
                             [&](VarId Var) { return Varying.contains(Var); });
  return Varies ? std::nullopt : std::optional(Position{E});
}

void Offsets::follow(const StmtRef &S) {
  if (S->Kind == StmtKind::Seq ||
      (S->Kind == StmtKind::Block && !exitsTo(S->Kids[0], 0))) {
    for (const StmtRef &Kid : S->Kids)
      follow(Kid);
    return;
  }
  bool Moves = S->Kind == StmtKind::Assign && !S->Args[0]->Ty.isFloat() &&
               !isConfigured(S->Args[0]) && !evaluate(S->Args[0], {});
  std::optional<Position> Next = Moves ? positionOf(S->Args[0]) : std::nullopt;
  for (VarId Var : assignedVariables(S))
    Positions.erase(Var);
  if (Next)
    Positions.emplace(*S->Var, *Next);
}

std::optional<bool> Offsets::decide(const ExprRef &Test) const {
  if (!mirrorOf(Test->Kind) || Test->Args[0]->Ty.isFloat() ||
      isConfigured(Test))
    return std::nullopt;
  std::optional<Position> Left = positionOf(Test->Args[0]);
  std::optional<Position> Right = positionOf(Test->Args[1]);
  if (!Left || !Right || !sameExpr(Left->Base, Right->Base))
    return std::nullopt;
  Type Offset = Type::integer(64, true);
  ExprRef Compared = makeOp(
      Test->Kind, Test->Ty,
      {makeInt(Offset, Left->Distance), makeInt(Offset, Right->Distance)});
  return !evaluate(Compared, {})->isZero();
}

StmtRef Offsets::spellOut(VarId Var, const StmtRef &S,
                          const Function &F) const {
  auto Found = Positions.find(Var);
  if (Found == Positions.end())
    return S;
  ExprRef Base = Found->second.Base;
  if (Base->Kind != Op::Var || !Base->Ty.isInt() ||
      isTemporary(F.Vars[Base->Var]))
    return S;
  bool IsHidden = false;
  forEachStmt(S, [&](const StmtRef &Part) {
    IsHidden |= isWritten(Part, Origin::Kind::Declarator) &&
                Part->Source.From->Name == nameOf(F.Vars[Base->Var]);
  });
  if (IsHidden)
    return S;
  Base = makeVar(F, Base->Var);
  StmtRef Result = rewriteExprs(S, [&](const ExprRef &E) -> ExprRef {
    // The sum in `i + 1` goes too, and the name in `i + WIDTH` stays.
    bool IsSum = E->Args.size() == 2 && E->Ty.isInt() &&
                 E->Args[1]->Kind == Op::Const && isReplaceable(E) &&
                 !slotOf(E)->Named && distanceOf(*E);
    const Expr &Read = IsSum ? *E->Args[0] : *E;
    if (Read.Kind != Op::Var || Read.Var != Var)
      return nullptr;
    int64_t Distance = positionOf(E)->Distance;
    return Distance == 0 ? Base
                         : makeOp(Distance < 0 ? Op::Sub : Op::Add, E->Ty,
                                  {Base, makeInt(E->Ty, std::abs(Distance))});
  });
  return Result ? Result : S;
}

} // namespace loopcert::transforms
