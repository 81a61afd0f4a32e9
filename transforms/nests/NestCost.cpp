#include "transforms/nests/NestCost.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/cost/CostModel.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

/// Steps of up to this many bytes mostly stay in a cache line.
static constexpr int64_t NearBytes = 32;
/// A loop with fewer trips is mostly overhead.
static constexpr int64_t FewTrips = 8;
static constexpr unsigned NearCost = 2, JumpCost = 12, ChainCost = 3,
                          FloatChainCost = 6, ShortLoopCost = 16;
/// Operations in a jammed body, beyond which registers run out.
static constexpr unsigned MaxJammedSize = 320;

bool mayGrow(Profile Goal) {
  return Goal != Profile::Portable && Goal != Profile::Size;
}

std::optional<int64_t> tripCount(const ForLoop &Loop) {
  if (!Loop.Start || !Loop.Bound)
    return std::nullopt;
  std::optional<Polynomial> First = idealValue(Loop.Start),
                            Last = idealValue(Loop.Bound);
  std::optional<Number> Span =
      First && Last ? (*Last - *First - Loop.Lead).asConstant() : std::nullopt;
  if (!Span || abs(*Span) > INT32_MAX)
    return std::nullopt;
  int64_t Distance = int64_t(*Span) * (Loop.Stride > 0 ? 1 : -1) +
                     (Loop.Compare == Op::Le || Loop.Compare == Op::Ge);
  int64_t Step = std::abs(Loop.Stride);
  return std::max<int64_t>(0, (Distance + Step - 1) / Step);
}

static bool isShort(const ForLoop &Loop) {
  return tripCount(Loop).value_or(FewTrips) < FewTrips;
}

Kernel::Kernel(const StmtRef &Root, const Path &Place, const Function &F)
    : F(F), Inner(*asForLoop(stmtAt(Root, Place))),
      Cells(cellsIn(Root, Place)) {}

bool Kernel::jumps(const Touch &Cell, const ForLoop &Loop) {
  std::optional<int64_t> Stride = Cell.strideIn(Loop);
  return !Stride || std::abs(*Stride) > NearBytes;
}

bool Kernel::isRecurrence(const Touch &Store, const ForLoop &Loop) const {
  if (!Store.Writes || !Store.Offset || Store.Slack > 0)
    return false;
  Polynomial Step = Store.Offset->split({Loop.var()}).first * Loop.Stride;
  return llvm::any_of(Cells, [&](const Touch &Load) {
    return Load.Offset && sameExpr(Load.Base, Store.Base) &&
           *Load.Offset + Step == *Store.Offset;
  });
}

bool Kernel::movesWith(const ForLoop &Loop) const {
  return llvm::any_of(
      Cells, [&](const Touch &Cell) { return Cell.variesWith(Loop.var()); });
}

unsigned Kernel::costIn(const ForLoop &Loop) const {
  unsigned Cost = isShort(Loop) ? ShortLoopCost : 0;
  for (const Touch &Cell : Cells) {
    if (isRecurrence(Cell, Loop))
      Cost += Cell.Ty.isFloat() ? FloatChainCost : ChainCost;
    if (Cell.strideIn(Loop) != 0)
      Cost += (jumps(Cell, Loop) ? JumpCost : NearCost) * (Cell.Writes ? 2 : 1);
  }
  return Cost;
}

bool Kernel::gainsFromTiling(const ForLoop &Outer) const {
  return !isShort(Inner) && !isShort(Outer) &&
         llvm::any_of(Cells, [&](const Touch &Cell) {
           return Cell.Offset && Cell.Slack == 0 && jumps(Cell, Inner) &&
                  !jumps(Cell, Outer) && Cell.variesWith(Outer.var());
         });
}

/// Whether \p Body only adds to \p Var, and has no other use for it.
static bool isPlainSum(VarId Var, const StmtRef &Body) {
  bool IsSum = true;
  int OtherReads = 0;
  forEachExpr(Body, [&](const ExprRef &E) {
    OtherReads += E->Kind == Op::Var && E->Var == Var;
  });
  forEachStmt(Body, [&](const StmtRef &S) {
    if (S->Kind != StmtKind::Assign || S->Var != Var)
      return;
    const Expr &Sum = *S->Args[0];
    IsSum &= (Sum.Kind == Op::Add || Sum.Kind == Op::Sub) &&
             Sum.Args[0]->Kind == Op::Var;
    --OtherReads;
  });
  return IsSum && OtherReads == 0;
}

/// A compiler may reorder a sum of integers, but no other chain.
bool Kernel::hasChainWithin(const ForLoop &Outer) const {
  std::set<VarId> Restarted = writtenFirst(Outer.Shape.Body),
                  Local = writtenFirst(Inner.Shape.Body);
  for (VarId Var : assignedVariables(Inner.Shape.Body))
    if (Restarted.contains(Var) && !Local.contains(Var) &&
        (F.Vars[Var].Ty.isFloat() || !isPlainSum(Var, Inner.Shape.Body)))
      return true;
  return llvm::any_of(Cells, [&](const Touch &Cell) {
    return isRecurrence(Cell, Inner) && Cell.variesWith(Outer.var()) &&
           (Cell.Ty.isFloat() || Cell.strideIn(Inner) != 0);
  });
}

bool Kernel::isWavefront(const ForLoop &Outer) const {
  return llvm::any_of(Cells, [&](const Touch &Cell) {
    return isRecurrence(Cell, Inner) && Cell.strideIn(Inner) != 0 &&
           Cell.variesWith(Outer.var());
  });
}

bool Kernel::isShared(const Touch &Cell, const ForLoop &Outer) const {
  return Cell.Offset && Cell.Slack == 0 && Cell.variesWith(Inner.var()) &&
         Cell.strideIn(Outer) == 0;
}

bool Kernel::sharesLoadsAcross(const ForLoop &Outer) const {
  // A lane may change the cell for the next one, if it writes to that array.
  auto Shares = [&](const Touch &Cell) {
    return isShared(Cell, Outer) && llvm::none_of(Cells, [&](const Touch &T) {
             return T.Writes && sameExpr(T.Base, Cell.Base);
           });
  };
  return llvm::any_of(Cells, Shares) &&
         llvm::all_of(Cells, [&](const Touch &Cell) {
           return !Cell.Writes || Cell.variesWith(Outer.var());
         });
}

unsigned Kernel::jamFactor(const ForLoop &Outer, Profile Goal) const {
  if (!mayGrow(Goal) || isShort(Inner) || isShort(Outer))
    return 1;
  bool SharesStore = llvm::any_of(Cells, [&](const Touch &Cell) {
    return Cell.Writes && isShared(Cell, Outer);
  });
  // Lanes that a vectorizer could fill are not worth trading for shared loads.
  bool SharesLoads = Goal != Profile::O3 && sharesLoadsAcross(Outer);
  bool SharesLines = gainsFromTiling(Outer);
  unsigned Factor = 1;
  if (hasChainWithin(Outer) || SharesStore || SharesLines || SharesLoads)
    Factor = 4;
  while (Factor > 1 && Factor * sizeOf(Inner.Shape.Body) > MaxJammedSize)
    Factor /= 2;
  return Factor;
}

bool Kernel::gainsFromVersioning(Profile Goal) const {
  if (isShort(Inner))
    return false;
  for (const Touch &Store : Cells)
    for (const Touch &Other : Cells) {
      if (!Store.Writes || sameExpr(Store.Base, Other.Base))
        continue;
      bool TagsDiffer =
          !Store.Tag.empty() && !Other.Tag.empty() && Store.Tag != Other.Tag;
      if (Store.strideIn(Inner) == 0 ||
          (Other.strideIn(Inner) == 0 && !TagsDiffer) ||
          isRecurrence(Store, Inner))
        return true;
      auto IsNeighbour = [&](const Touch &Cell) {
        return &Cell != &Other && sameExpr(Cell.Base, Other.Base);
      };
      if (Goal == Profile::O2
              ? !jumps(Store, Inner)
              : Goal != Profile::O3 && llvm::any_of(Cells, IsNeighbour))
        return true;
    }
  return false;
}

} // namespace loopcert::nests
