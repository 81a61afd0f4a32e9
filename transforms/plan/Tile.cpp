// loop-tile: runs two nested loops square by square, so that a cache
// line is used up before it is evicted. Legal where interchange is.

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Pass.h"
#include "transforms/syntax/Declarators.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static constexpr llvm::StringLiteral Check = "loop-tile";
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
static std::optional<Strips> stripMine(const PassContext &Ctx,
                                       const ForLoop &Loop) {
  const Function &F = Ctx.F;
  Type Own = Loop.Counter->Ty, Wide = Loop.Bound->Ty;
  std::string OwnName = declaratorOf(F.Vars[Loop.var()]), WideName = OwnName;
  if (Wide != Own || OwnName.empty() || Loop.Lead != 0 ||
      !isMovable(Loop.Start, F) || !isMovable(Loop.Bound, F))
    return std::nullopt;
  bool IsLong = F.Target.LongBits > Own.Bits;
  if (IsLong || (Ctx.Language.C99 && F.Target.LongLongBits > Own.Bits)) {
    Wide =
        Type::integer(IsLong ? F.Target.LongBits : F.Target.LongLongBits, true);
    WideName = IsLong ? "long @" : "long long @";
  }
  std::string Name = nameOf(F.Vars[Loop.var()]);
  VarId Tile = Ctx.Variables.make(Name + "_tile", Wide, WideName);
  VarId End = Ctx.Variables.make(Name + "_end", Own, OwnName);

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
  Result.End = declare(End, makeCast(Own, minOrMax(Op::Lt, Full, Bound, F)));
  Result.Within.setLimit(Loop.Compare, makeVar(Own, End), F);
  if (!Result.Within.setStart(Across.Counter))
    return std::nullopt;
  for (ForLoop *Part : {&Across, &Result.Within}) {
    Part->markDone(Check);
    Part->markDone("loop-jam");
  }
  return Result;
}

static llvm::Expected<Proposal>
tile(const PassContext &Ctx, const ForLoop &Outer, const ForLoop &Inner) {
  if (!Outer.countsUpByOne() || !Inner.countsUpByOne() ||
      Inner.headerReads(Outer.var()))
    return llvm::createStringError(
        "the nest is not a rectangle walked in steps of one");
  std::optional<Strips> Rows = stripMine(Ctx, Outer),
                        Columns = stripMine(Ctx, Inner);
  if (!Rows || !Columns)
    return llvm::createStringError("the bounds of the nest cannot be copied");
  StmtRef Square =
      Rows->Within.around(Columns->Within.around(Inner.Shape.Body));
  StmtRef Band = Columns->Across.around(makeSeq({Columns->End, Square}));
  return Proposal{
      .Result = makeSeq({Rows->Declaration, Columns->Declaration,
                         Rows->Across.around(makeSeq({Rows->End, Band}))}),
      .Message = "loops over " + quote(Outer, Ctx.F) + " and " +
                 quote(Inner, Ctx.F) + " can be tiled",
      .Others = {Inner.Shape.Written}};
}

/// Statements beside \p Loop in the body of \p Outer get copies of \p Outer.
static llvm::Expected<Proposal>
tileAmong(const PassContext &Ctx, const ForLoop &Outer, const StmtRef &Loop) {
  std::vector<StmtRef> Body = Outer.body(), Parts;
  if (llvm::any_of(Body, isDeclaration))
    return llvm::createStringError("a variable is declared between the loops");
  llvm::Expected<Proposal> Tiled = tile(Ctx, Outer, *asForLoop(Loop));
  if (!Tiled || Body.size() == 1)
    return Tiled;
  auto Middle = llvm::find(Body, Loop);
  if (Middle != Body.begin())
    Parts.push_back(Outer.around(std::vector(Body.begin(), Middle)));
  Parts.push_back(Tiled->Result);
  if (std::next(Middle) != Body.end())
    Parts.push_back(Outer.around(std::vector(std::next(Middle), Body.end())));
  Tiled->Result = makeSeq(std::move(Parts));
  return Tiled;
}

/// Whether \p Inner, an innermost loop, walks down a column of an array along
/// whose rows \p Outer walks.
static bool crossesRows(const ForLoop &Inner, const ForLoop &Outer,
                        const PassContext &Ctx) {
  return llvm::any_of(
      cellsIn(Ctx.Nest, Ctx.Place), [&](const NestAccess &Cell) {
        return Cell.Offset && Cell.Slack == 0 && Cell.jumpsIn(Inner) &&
               !Cell.jumpsIn(Outer) && Cell.variesWith(Outer.var());
      });
}

/// Tiles \p Loop with the loop around it.
static Answer tileLoops(const StmtRef &Loop, const PassContext &Ctx) {
  std::vector<Path> Chain = enclosingLoops(Ctx.Nest, Ctx.Place);
  if (Chain.size() < 2)
    return {};
  ForLoop Inner = *asForLoop(Loop),
          Outer = *asForLoop(stmtAt(Ctx.Nest, Chain[1]));
  bool IsInnermost = nests::depthOf(Loop) == 1,
       IsPerfect = Outer.body().size() == 1;
  bool Applies =
      Ctx.limits().IsExhaustive
          ? IsInnermost || (IsPerfect && Inner.body().size() > 1)
          : IsInnermost && IsPerfect && crossesRows(Inner, Outer, Ctx);
  if (!Applies || noteOf(Outer.Shape).Done.contains(Check.str()))
    return {};
  Answer Offered;
  Offered.add(tileAmong(Ctx, Outer, Loop));
  for (Proposal &Tiled : Offered.Proposals)
    Tiled.Place = Chain[1];
  return Offered;
}

extern const Pass TilePass = {
    .Check = {Check, "Runs two nested loops square by square"},
    .Run = tileLoops,
    .Visits = Pass::Input::InnerLoopsFirst,
    .ProvedBy = Witness::Rule::Reordering};

} // namespace loopcert::transforms
