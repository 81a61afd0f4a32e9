// loop-interchange: makes innermost the loop that walks memory most closely.
// Legal if no dependence runs forward in one of two loops and backward in the
// other. Statements beside the inner loop get copies of the outer one.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/nests/NestCost.h"
#include "transforms/framework/Planner.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

/// Less than this is within the error of the cost model.
static constexpr unsigned LeastGain = 4;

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
  return Margin && *Margin >= 0 ? Wanted : choose(Compare, Wanted, Other, F);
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
static Attempt sink(Plan &Nest, const ForLoop &Outer,
                    llvm::ArrayRef<StmtRef> Below) {
  if (Below.empty())
    return {.Result = Outer.around(Outer.Shape.Body)};
  std::vector<StmtRef> Body = Outer.body();
  if (llvm::any_of(Body, isDeclaration))
    return Attempt::decline("a variable is declared between the loops");
  bool MaySplit = isEnabled(DistributeCheck, Nest.Ctx.Options) ||
                  Nest.insists(InterchangeCheck);
  if (Body.size() > 1 && (!MaySplit || Nest.goal() == Profile::Size))
    return Attempt::decline("statements stand between the loops");

  ForLoop Sunk = Outer, Raised = *asForLoop(Below.front());
  if (!Sunk.Start || !Raised.Start ||
      (Raised.headerReads(Outer.var()) &&
       (Nest.goal() == Profile::Size ||
        !swapTriangle(Sunk, Raised, Nest.Ctx.F))))
    return Attempt::decline("the inner loop's range depends on the outer loop");
  Sunk.Shape.Body = Raised.Shape.Body;
  Sunk.markDone(InterchangeCheck);
  Attempt Result = sink(Nest, Sunk, Below.drop_front());
  if (!Result.Result)
    return Result;

  auto Middle = llvm::find(Body, Below.front());
  std::vector<StmtRef> Parts;
  if (Middle != Body.begin())
    Parts.push_back(Outer.around(std::vector(Body.begin(), Middle)));
  Parts.push_back(Raised.around(Result.Result));
  if (std::next(Middle) != Body.end())
    Parts.push_back(Outer.around(std::vector(std::next(Middle), Body.end())));
  Result.Result = sequence(std::move(Parts));
  Result.Others.push_back(Raised.Shape.Written);
  return Result;
}

static bool interchange(Plan &Nest, llvm::ArrayRef<Path> Chain) {
  ForLoop Outer = Nest.loopAt(Chain.back());
  std::vector<StmtRef> Below;
  for (const Path &Place : llvm::reverse(Chain.drop_back()))
    Below.push_back(stmtAt(Nest.current(), Place));
  Attempt Next = sink(Nest, Outer, Below);
  if (Next.Result) {
    Next.Message = "loop over " + quote(Outer, Nest.Ctx.F) +
                   " can be interchanged with the loop over " +
                   quote(Nest.loopAt(Chain.front()), Nest.Ctx.F);
  }
  return Nest.attempt(InterchangeCheck, Chain.back(), Next);
}

void interchangeLoops(Plan &Nest) {
  Nest.forEachLoop(InterchangeCheck, [&](const Path &Place) {
    if (depthOf(stmtAt(Nest.current(), Place)) > 1)
      return;
    std::vector<Path> Chain = enclosingLoops(Nest.current(), Place);
    Kernel Body(Nest.current(), Place, Nest.Ctx.F);
    unsigned Now = Body.costIn(Nest.loopAt(Place));
    std::vector<std::pair<unsigned, size_t>> Choices;
    for (size_t Level = 1; Level < Chain.size(); ++Level) {
      ForLoop Outer = Nest.loopAt(Chain[Level]);
      unsigned Cost = Body.costIn(Outer);
      if ((Cost + LeastGain <= Now && Body.movesWith(Outer)) ||
          Nest.insists(InterchangeCheck))
        Choices.emplace_back(Cost, Level);
    }
    llvm::sort(Choices);
    for (auto [Cost, Level] : Choices)
      if (interchange(Nest, llvm::ArrayRef(Chain).take_front(Level + 1)))
        return;
  });
}

} // namespace loopcert::nests
