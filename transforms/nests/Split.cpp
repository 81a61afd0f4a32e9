// loop-distribute, for ranges. If a loop walks along a row and overwrites, on
// its way, a cell that every iteration loads, it is cut before and after that
// iteration. In the two long parts the cell is invariant. The order is kept.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/nests/NestCost.h"
#include "transforms/framework/Planner.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

/// Whether each value of \p Inner is one of \p Whole.
static bool liesWithin(const CounterRange &Inner, const CounterRange &Whole) {
  auto IsOrdered = [](const std::optional<Polynomial> &Low,
                      const std::optional<Polynomial> &High) {
    std::optional<Number> Gap =
        Low && High ? (*High - *Low).asConstant() : std::nullopt;
    return Gap && *Gap >= 0;
  };
  return IsOrdered(Whole.Least, Inner.Least) &&
         IsOrdered(Inner.Greatest, Whole.Greatest);
}

/// The outer counter at whose value \p Loop stores to the cell of \p Load.
static std::optional<VarId> crossing(const ForLoop &Loop, const Touch &Store,
                                     const Touch &Load) {
  std::optional<int64_t> Stride = Store.strideIn(Loop);
  if (!Store.Writes || Load.Writes || Stride.value_or(0) == 0 ||
      Load.strideIn(Loop) != 0 || !Load.Offset ||
      !sameExpr(Store.Base, Load.Base))
    return std::nullopt;
  for (const CounterRange &Outer : llvm::drop_end(Store.Loops)) {
    Polynomial Apart =
        Polynomial::variable(Loop.var()) - Polynomial::variable(Outer.Var);
    if (*Store.Offset - *Load.Offset == Apart * *Stride &&
        liesWithin(Outer, Store.Loops.back()))
      return Outer.Var;
  }
  return std::nullopt;
}

static Attempt splitAt(const ForLoop &Loop, const ExprRef &Point,
                       const Function &F) {
  ForLoop Before = Loop, At = Loop, After = Loop;
  Before.setLimit(Op::Lt, Point, F);
  At.setLimit(Op::Le, Point, F);
  if (!At.setStart(Point) || !After.setStart(Loop.plus(Point, 1)))
    return Attempt::decline();
  changeNote(At.Shape, [](LoopNote &Note) { Note.Fallback = true; });
  std::vector<StmtRef> Parts;
  for (const ForLoop &Part : {Before, At, After})
    Parts.push_back(Part.around(Loop.Shape.Body));
  return {.Result = makeSeq(std::move(Parts)),
          .Message = "loop over " + quote(Loop, F) +
                     " can be split where it passes " +
                     loopcert::quote(Point, F)};
}

void splitRange(Plan &Nest, const Path &Place) {
  const Function &F = Nest.Ctx.F;
  ForLoop Loop = Nest.loopAt(Place);
  if (!Loop.countsUpByOne() || depthOf(Loop.Shape.Body) > 0)
    return;
  std::vector<Touch> Cells = cellsIn(Nest.current(), Place);
  for (const Touch &Store : Cells)
    for (const Touch &Load : Cells)
      if (std::optional<VarId> Point = crossing(Loop, Store, Load);
          Point && F.Vars[*Point].Ty == Loop.Counter->Ty) {
        Nest.attempt(DistributeCheck, Place,
                     splitAt(Loop, makeVar(F, *Point), F));
        return;
      }
}

} // namespace loopcert::nests
