#include "transforms/support/PointerOffsets.h"

#include "semantics/cminor/Walk.h"
#include "transforms/support/Edit.h"
#include "transforms/support/Effects.h"

#include "llvm/ADT/APSInt.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert {

PointerOffsets::PointerOffsets(std::set<VarId> Changing, Constants Known)
    : Varying(std::move(Changing)), Fixed(std::move(Known)) {
  for (VarId Var : Varying)
    Fixed.erase(Var);
}

std::optional<int64_t> PointerOffsets::distanceOf(const Expr &PtrAdd) const {
  int64_t Product = 1;
  for (const ExprRef &Factor : llvm::drop_begin(PtrAdd.Args)) {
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

std::optional<PointerOffsets::Position>
PointerOffsets::positionOf(const ExprRef &Pointer) const {
  if (auto Found = Positions.find(Pointer->Var);
      Pointer->Kind == Op::Var && Found != Positions.end())
    return Found->second;
  if (std::optional<int64_t> Distance =
          Pointer->Kind == Op::PtrAdd ? distanceOf(*Pointer) : std::nullopt) {
    std::optional<Position> Start = positionOf(Pointer->Args[0]);
    if (Start)
      Start->Bytes += *Distance;
    return Start;
  }
  bool Varies = readsMemory(Pointer) ||
                llvm::any_of(readVariables(Pointer),
                             [&](VarId Var) { return Varying.contains(Var); });
  return Varies ? std::nullopt : std::optional(Position{Pointer});
}

void PointerOffsets::follow(const StmtRef &S) {
  if (S->Kind == StmtKind::Seq ||
      (S->Kind == StmtKind::Block && !exitsTo(S->Kids[0], 0))) {
    for (const StmtRef &Kid : S->Kids)
      follow(Kid);
    return;
  }
  bool MovesPointer = S->Kind == StmtKind::Assign && S->Args[0]->Ty.isPtr() &&
                      !isConfigured(S->Args[0]);
  std::optional<Position> Next =
      MovesPointer ? positionOf(S->Args[0]) : std::nullopt;
  for (VarId Var : assignedVariables(S))
    Positions.erase(Var);
  if (Next)
    Positions.emplace(*S->Var, *Next);
}

std::optional<bool> PointerOffsets::decide(const ExprRef &Test) const {
  if (!mirrorOf(Test->Kind) || !Test->Args[0]->Ty.isPtr() || isConfigured(Test))
    return std::nullopt;
  std::optional<Position> Left = positionOf(Test->Args[0]);
  std::optional<Position> Right = positionOf(Test->Args[1]);
  if (!Left || !Right || !sameExpr(Left->Base, Right->Base))
    return std::nullopt;
  Type Offset = Type::integer(64, true);
  ExprRef Compared =
      makeOp(Test->Kind, Test->Ty,
             {makeInt(Offset, Left->Bytes), makeInt(Offset, Right->Bytes)});
  return !evaluate(Compared, {})->isZero();
}

} // namespace loopcert
