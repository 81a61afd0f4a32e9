// loop-tile: runs two perfectly nested loops square by square, so that a cache
// line is used up before it is evicted. Legal where interchange is.

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/nests/NestCost.h"
#include "transforms/nests/Plan.h"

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

void tileLoops(Plan &Nest) {
  if (!mayGrow(Nest.goal()))
    return;
  Nest.forEachLoop(TileCheck, [&](const Path &Place) {
    std::vector<Path> Chain = enclosingLoops(Nest.current(), Place);
    if (Chain.size() < 2 || depthOf(stmtAt(Nest.current(), Place)) > 1)
      return;
    ForLoop Inner = Nest.loopAt(Place), Outer = Nest.loopAt(Chain[1]);
    if (Outer.body().size() > 1)
      return;
    bool Gains =
        Kernel(Nest.current(), Place, Nest.Ctx.F).gainsFromTiling(Outer);
    size_t Names = Nest.Ctx.Variables.checkpoint();
    if ((Nest.insists(TileCheck) || (Gains && Nest.goal() == Profile::Eager)) &&
        !Nest.attempt(TileCheck, Chain[1], tile(Nest, Outer, Inner)))
      Nest.Ctx.Variables.release(Names);
  });
}

} // namespace loopcert::nests
