// loop-tile: runs two nested loops square by square, so that a cache
// line is used up before it is evicted. Legal where interchange is.

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/nests/NestCost.h"
#include "transforms/framework/Planner.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

static constexpr int64_t TileSize = 32;

namespace {

/// One loop as a loop over tiles and a loop within a tile.
struct Strips {
  ForLoop Across, Within;
  /// What comes before Across, and first in its body.
  StmtRef Declaration, End;
};

} // namespace

/// The first counter steps past the bound, so it gets the widest type.
static std::optional<Strips> stripMine(Plan &Nest, const ForLoop &Loop) {
  const Function &F = Nest.Ctx.F;
  Type Own = Loop.Counter->Ty, Wide = Loop.Bound->Ty;
  std::string OwnName = declaratorOf(F.Vars[Loop.var()]), WideName = OwnName;
  if (Wide != Own || OwnName.empty() || Loop.Lead != 0 ||
      !isMovable(Loop.Start, F) || !isMovable(Loop.Bound, F))
    return std::nullopt;
  bool IsLong = F.Target.LongBits > Own.Bits;
  if (IsLong || (Nest.Ctx.Options.C99 && F.Target.LongLongBits > Own.Bits)) {
    Wide =
        Type::integer(IsLong ? F.Target.LongBits : F.Target.LongLongBits, true);
    WideName = IsLong ? "long @" : "long long @";
  }
  std::string Name = nameOf(F.Vars[Loop.var()]);
  VarId Tile = Nest.Ctx.Variables.make(Name + "_tile", Wide, WideName);
  VarId End = Nest.Ctx.Variables.make(Name + "_end", Own, OwnName);

  Strips Result{Loop, Loop, declare(Tile, nullptr), nullptr};
  ForLoop &Across = Result.Across;
  ExprRef Bound = makeCast(Wide, Loop.Bound);
  Across.Counter = makeVar(Wide, Tile);
  Across.Shape.Init = makeAssign(Tile, makeCast(Wide, Loop.Start));
  Across.Shape.ScopeEnds.clear();
  Across.setLimit(Loop.Compare, Bound, F);
  Across.setStride(TileSize);
  ExprRef Full =
      Across.plus(Across.Counter, TileSize - (Loop.Compare == Op::Le));
  Result.End = declare(End, makeCast(Own, choose(Op::Lt, Full, Bound, F)));
  Result.Within.setLimit(Loop.Compare, makeVar(Own, End), F);
  if (!Result.Within.setStart(Across.Counter))
    return std::nullopt;
  for (ForLoop *Part : {&Across, &Result.Within}) {
    Part->markDone(TileCheck);
    Part->markDone(JamCheck);
  }
  return Result;
}

static Attempt tile(Plan &Nest, const ForLoop &Outer, const ForLoop &Inner) {
  if (!Outer.countsUpByOne() || !Inner.countsUpByOne() ||
      Inner.headerReads(Outer.var()))
    return Attempt::decline(
        "the nest is not a rectangle walked in steps of one");
  std::optional<Strips> Rows = stripMine(Nest, Outer),
                        Columns = stripMine(Nest, Inner);
  if (!Rows || !Columns)
    return Attempt::decline("the bounds of the nest cannot be copied");
  StmtRef Square =
      Rows->Within.around(Columns->Within.around(Inner.Shape.Body));
  StmtRef Band = Columns->Across.around(makeSeq({Columns->End, Square}));
  return {.Result = makeSeq({Rows->Declaration, Columns->Declaration,
                             Rows->Across.around(makeSeq({Rows->End, Band}))}),
          .Message = "loops over " + quote(Outer, Nest.Ctx.F) + " and " +
                     quote(Inner, Nest.Ctx.F) + " can be tiled",
          .Others = {Inner.Shape.Written}};
}

/// Statements beside \p Loop in the body of \p Outer get copies of \p Outer.
static Attempt tileAmong(Plan &Nest, const ForLoop &Outer,
                         const StmtRef &Loop) {
  std::vector<StmtRef> Body = Outer.body(), Parts;
  if (llvm::any_of(Body, isDeclaration))
    return Attempt::decline("a variable is declared between the loops");
  Attempt Tiled = tile(Nest, Outer, *asForLoop(Loop));
  if (!Tiled.Result || Body.size() == 1)
    return Tiled;
  auto Middle = llvm::find(Body, Loop);
  if (Middle != Body.begin())
    Parts.push_back(Outer.around(std::vector(Body.begin(), Middle)));
  Parts.push_back(Tiled.Result);
  if (std::next(Middle) != Body.end())
    Parts.push_back(Outer.around(std::vector(std::next(Middle), Body.end())));
  Tiled.Result = makeSeq(std::move(Parts));
  return Tiled;
}

/// An innermost loop is tiled with the one around it. If the user insists, so
/// is any loop that holds more than one statement.
static bool isWorthTiling(const Plan &Nest, llvm::ArrayRef<Path> Chain) {
  ForLoop Inner = Nest.loopAt(Chain[0]), Outer = Nest.loopAt(Chain[1]);
  bool IsInnermost = depthOf(Inner.Shape.Body) == 0,
       IsPerfect = Outer.body().size() == 1;
  if (noteOf(Outer.Shape).Done.contains(JamCheck.str()))
    return false;
  if (Nest.insists(TileCheck))
    return IsInnermost || (IsPerfect && Inner.body().size() > 1);
  return IsInnermost && IsPerfect &&
         Kernel(Nest.current(), Chain[0], Nest.Ctx.F).gainsFromTiling(Outer);
}

void tileLoops(Plan &Nest) {
  if (Nest.goal() != Profile::Eager)
    return;
  Nest.forEachLoop(TileCheck, [&](const Path &Place) {
    std::vector<Path> Chain = enclosingLoops(Nest.current(), Place);
    size_t Names = Nest.Ctx.Variables.checkpoint();
    if (Chain.size() > 1 && isWorthTiling(Nest, Chain) &&
        !Nest.attempt(TileCheck, Chain[1],
                      tileAmong(Nest, Nest.loopAt(Chain[1]),
                                stmtAt(Nest.current(), Place))))
      Nest.Ctx.Variables.release(Names);
  });
}

} // namespace loopcert::nests
