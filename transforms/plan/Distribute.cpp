// loop-distribute: splits a loop into two that each run a part of its body.
// Legal if nothing in the first part depends on an earlier run of the second.
//
// It also splits a range. If a loop walks along a row and overwrites, on its
// way, a cell that every iteration loads, it is cut before and after that
// iteration. In the two long parts the cell is invariant. The order is kept.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Pass.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static constexpr const char *Check = "loop-distribute";
/// Each is judged by a sketch of the tune phase.
static constexpr size_t MaxCuts = 4;

/// Whether \p Second uses a variable that \p First sets, other than a counter.
static bool passesValues(const StmtRef &First, const StmtRef &Second) {
  std::set<VarId> Read = readVariables(Second), Own = writtenFirst(Second);
  std::set<VarId> Written = assignedVariables(Second);
  std::set<VarId> Declared = declaredBy(First->Kids);
  return llvm::any_of(assignedVariables(First), [&](VarId Var) {
    return (Read.contains(Var) && !Own.contains(Var)) ||
           (Written.contains(Var) && Declared.contains(Var));
  });
}

/// Whether each part has arrays of its own, so that no reuse is lost.
static bool areUnrelated(const StmtRef &First, const StmtRef &Second) {
  std::vector<NestAccess> Early = accessesOf(First), Late = accessesOf(Second);
  return !Early.empty() && !Late.empty() &&
         llvm::none_of(Early, [&](const NestAccess &A) {
           return llvm::any_of(Late, [&](const NestAccess &B) {
             return sameExpr(A.Base, B.Base);
           });
         });
}

static void splitBody(const ForLoop &Loop, const PassContext &Ctx,
                      Answer &Offered) {
  std::vector<StmtRef> Body = Loop.body();
  for (size_t Cut = 1; Loop.Start && Cut < Body.size(); ++Cut) {
    std::vector<StmtRef> First(Body.begin(), Body.begin() + Cut),
        Second(Body.begin() + Cut, Body.end());
    if (passesValues(makeSeq(First), makeSeq(Second)) ||
        !(Ctx.limits().IsExhaustive ||
          areUnrelated(makeSeq(First), makeSeq(Second))))
      continue;
    // The second part may be split again.
    ForLoop Rest = Loop;
    changeNote(Rest.Shape, [](LoopNote &Note) { Note.Seen.erase(Check); });
    Offered.add(
        Proposal{makeSeq({Loop.around(First), Rest.around(Second)}),
                 "loop over " + quote(Loop, Ctx.F) + " can be split in two"});
    if (Offered.Proposals.size() == MaxCuts)
      return;
  }
}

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
static std::optional<VarId>
crossing(const ForLoop &Loop, const NestAccess &Store, const NestAccess &Load) {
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

static void splitAt(const ForLoop &Loop, const ExprRef &Point,
                    const Function &F, Answer &Offered) {
  ForLoop Before = Loop, At = Loop, After = Loop;
  Before.setLimit(Op::Lt, Point, F);
  At.setLimit(Op::Le, Point, F);
  if (!At.setStart(Point) || !After.setStart(Loop.plus(Point, 1)))
    return;
  changeNote(At.Shape, [](LoopNote &Note) { Note.Fallback = true; });
  std::vector<StmtRef> Parts;
  for (ForLoop Part : {Before, At, After}) {
    changeNote(Part.Shape, [](LoopNote &Note) { Note.Share /= 2; });
    Parts.push_back(Part.around(Loop.Shape.Body));
  }
  Offered.add(Proposal{makeSeq(std::move(Parts)),
                       "loop over " + quote(Loop, F) +
                           " can be split where it passes " + quote(Point, F)});
}

static void splitRange(const ForLoop &Loop, const PassContext &Ctx,
                       Answer &Offered) {
  if (!Loop.countsUpByOne() || nests::depthOf(Loop.Shape.Body) > 0)
    return;
  std::vector<NestAccess> Cells = cellsIn(Ctx.Nest, Ctx.Place);
  for (const NestAccess &Store : Cells)
    for (const NestAccess &Load : Cells)
      if (std::optional<VarId> Point = crossing(Loop, Store, Load);
          Point && Ctx.F.Vars[*Point].Ty == Loop.Counter->Ty)
        return splitAt(Loop, makeVar(Ctx.F, *Point), Ctx.F, Offered);
}

static Answer distributeLoop(const StmtRef &Loop, const PassContext &Ctx) {
  Answer Offered;
  splitBody(*asForLoop(Loop), Ctx, Offered);
  splitRange(*asForLoop(Loop), Ctx, Offered);
  return Offered;
}

extern const Pass DistributePass = {
    .Check = {Check,
              "Splits a loop into loops that each run a part of its body"},
    .Run = distributeLoop,
    .ProvedBy = Witness::Rule::Reordering};

} // namespace loopcert::transforms
