// loop-interchange: makes innermost the loop that walks memory most closely.
// Legal if no dependence runs forward in one of two loops and backward in the
// other. Statements beside the inner loop get copies of the outer one.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Pass.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static constexpr llvm::StringLiteral Check = "loop-interchange";

/// \p E minus \p From, if that is a small constant.
static std::optional<int64_t> distance(const ExprRef &E, const ExprRef &From) {
  std::optional<Polynomial> A = idealValue(E), B = idealValue(From);
  std::optional<Number> Gap = A && B ? (*A - *B).asConstant() : std::nullopt;
  if (!Gap || abs(*Gap) > INT16_MAX)
    return std::nullopt;
  return int64_t(*Gap);
}

/// The first value that a rising loop does not reach.
static ExprRef endOf(const ForLoop &Loop) {
  return Loop.plus(Loop.Bound, (Loop.Compare == Op::Le) - Loop.Lead);
}

/// The lesser or greater of two values, where \p Wanted wins whenever
/// \p Margin is not negative.
static ExprRef tighter(Op Compare, const ExprRef &Wanted, const ExprRef &Other,
                       std::optional<int64_t> Margin, const Function &F) {
  return Margin && *Margin >= 0 ? Wanted : minOrMax(Compare, Wanted, Other, F);
}

/// For `i` in [a, b) around a `j` that starts at i + First or ends at i + Last:
/// gives `j` its whole range, and bounds `i` by `j`.
static bool swapTriangle(ForLoop &I, ForLoop &J, const Function &F) {
  if (!I.countsUpByOne() || !J.countsUpByOne() ||
      I.Counter->Ty != J.Counter->Ty || I.Bound->Ty != I.Counter->Ty ||
      J.Bound->Ty != J.Counter->Ty)
    return false;
  ExprRef StartI = I.Start, EndI = endOf(I), StartJ = J.Start, EndJ = endOf(J);
  std::optional<int64_t> First = distance(StartJ, I.Counter),
                         Last = distance(EndJ, I.Counter);
  if (!llvm::all_of(std::array{StartI, EndI, StartJ, EndJ},
                    [&](const ExprRef &E) { return isMovable(E, F); }) ||
      (!First && readVariables(StartJ).contains(I.var())) ||
      (!Last && readVariables(EndJ).contains(I.var())))
    return false;

  if (First)
    StartJ = I.plus(StartI, *First);
  if (First && !J.setStart(StartJ))
    return false;
  if (Last) {
    EndJ = I.plus(EndI, std::max<int64_t>(*Last - 1, 0));
    J.setLimit(Op::Lt, EndJ, F);
    std::optional<int64_t> Margin = distance(StartJ, StartI);
    if (!I.setStart(tighter(Op::Gt, I.plus(J.Counter, 1 - *Last), StartI,
                            Margin ? *Margin + 1 - *Last : Margin, F)))
      return false;
  }
  if (First) {
    std::optional<int64_t> Margin = distance(EndI, EndJ);
    ExprRef End = tighter(Op::Lt, I.plus(J.Counter, 1 - *First), EndI,
                          Margin ? *Margin + *First : Margin, F);
    if (distance(End, J.Counter) == 1)
      I.setLimit(Op::Le, J.Counter, F);
    else
      I.setLimit(Op::Lt, End, F);
  }
  return true;
}

/// Moves \p Outer inside each of \p Below, a chain of loops in its body.
static llvm::Expected<Proposal>
sink(const ForLoop &Outer, llvm::ArrayRef<StmtRef> Below, const Function &F) {
  if (Below.empty())
    return Proposal{Outer.around(Outer.Shape.Body)};
  std::vector<StmtRef> Body = Outer.body();
  if (llvm::any_of(Body, isDeclaration))
    return llvm::createStringError("a variable is declared between the loops");

  ForLoop Sunk = Outer, Raised = *asForLoop(Below.front());
  if (!Sunk.Start || !Raised.Start ||
      (Raised.headerReads(Outer.var()) && !swapTriangle(Sunk, Raised, F)))
    return llvm::createStringError(
        "the inner loop's range depends on the outer loop");
  Sunk.Shape.Body = Raised.Shape.Body;
  absorb(Sunk.Shape, Raised.Shape);
  Sunk.markDone(Check);
  llvm::Expected<Proposal> Result = sink(Sunk, Below.drop_front(), F);
  if (!Result)
    return Result;
  if (Body.size() > 1)
    Result->Needs = "loop-distribute";

  auto Middle = llvm::find(Body, Below.front());
  std::vector<StmtRef> Parts;
  if (Middle != Body.begin())
    Parts.push_back(Outer.around(std::vector(Body.begin(), Middle)));
  Parts.push_back(Raised.around(Result->Result));
  if (std::next(Middle) != Body.end())
    Parts.push_back(Outer.around(std::vector(std::next(Middle), Body.end())));
  Result->Result = sequence(std::move(Parts));
  Result->Others.push_back(Raised.Shape.Written);
  return Result;
}

/// For an innermost loop: each loop around it, sunk below it.
static Answer interchangeLoops(const StmtRef &Loop, const PassContext &Ctx) {
  Answer Offered;
  if (nests::depthOf(Loop) > 1)
    return Offered;
  std::vector<NestAccess> Cells = cellsIn(Ctx.Nest, Ctx.Place);
  std::vector<StmtRef> Below = {Loop};
  std::vector<Path> Chain = enclosingLoops(Ctx.Nest, Ctx.Place);
  for (const Path &Place : llvm::drop_begin(Chain)) {
    ForLoop Outer = *asForLoop(stmtAt(Ctx.Nest, Place));
    // A loop over time steps, say, only repeats the work.
    bool Moves = llvm::any_of(Cells, [&](const NestAccess &Cell) {
      return Cell.variesWith(Outer.var());
    });
    if (Moves || Ctx.limits().IsExhaustive) {
      llvm::Expected<Proposal> Sunk = sink(Outer, Below, Ctx.F);
      if (Sunk) {
        Sunk->Place = Place;
        Sunk->Message = "loop over " + quote(Outer, Ctx.F) +
                        " can be interchanged with the loop over " +
                        quote(*asForLoop(Loop), Ctx.F);
      }
      Offered.add(std::move(Sunk));
    }
    Below.insert(Below.begin(), stmtAt(Ctx.Nest, Place));
  }
  return Offered;
}

extern const Pass InterchangePass = {
    .Check = {Check,
              "Swaps nested loops, so that the inner one walks along memory"},
    .Run = interchangeLoops,
    .Visits = Pass::Input::InnerLoopsFirst,
    .ProvedBy = Witness::Rule::Reordering};

} // namespace loopcert::transforms
