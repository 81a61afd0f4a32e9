// loop-jam: unrolls an outer loop and joins the copies of each inner loop, so
// that they share loads and stores, and their chains of operations overlap.
// Legal if the joined iterations can be interleaved. Where a row needs cells
// further along the row before, each lane trails the one before it. A remainder
// loop follows.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Pass.h"
#include "transforms/framework/Witnesses.h"
#include "transforms/rewrite/TestBuilder.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static constexpr llvm::StringLiteral Check = "loop-jam";
static constexpr unsigned MaxLanes = 4;
/// Operations in a jammed body, beyond which proofs grow slow.
static constexpr unsigned MaxJammedSize = 320;

namespace {

/// One of the iterations that run side by side.
struct Lane {
  /// The counter, and the lane's own variables.
  Substitution Values;
  /// What it has to do before the lanes next meet.
  std::vector<StmtRef> Pending;
};

struct Layout {
  unsigned Factor = 1;
  /// The body already holds this many lanes of a loop further out.
  unsigned Rows = 1;
  /// The inner iterations by which each lane trails the one before.
  unsigned Lag = 0;
};

class Jammer {
public:
  Jammer(const PassContext &Ctx, ForLoop Outer, Layout How)
      : Ctx(Ctx), F(Ctx.F), Outer(std::move(Outer)), Lanes(How.Factor),
        Rows(How.Rows), Lag(How.Lag) {}
  llvm::Expected<Proposal> run();

private:
  void findPrivate(const ForLoop &Loop, std::set<VarId> &Private) const;
  bool makeLanes(std::vector<StmtRef> &Declarations);
  StmtRef respell(const StmtRef &S, const Lane &For) const;
  bool copy(const StmtRef &S, Lane &For);
  bool copyRange(ForLoop Loop, const ExprRef &Start, Op Compare,
                 const ExprRef &Bound, Lane &For);
  void flush(std::vector<StmtRef> &Out);
  bool jamLoop(const ForLoop &Loop, std::vector<StmtRef> &Out);
  bool mayBeShort(const ForLoop &Loop) const;
  bool jamWithLag(const ForLoop &Loop, std::vector<StmtRef> &Out);
  bool jamBody(const ForLoop &Loop, std::vector<StmtRef> &Out);
  ExprRef hasRoom() const;

  const PassContext &Ctx;
  const Function &F;
  ForLoop Outer;
  std::vector<Lane> Lanes;
  unsigned Rows, Lag;
  /// That each inner loop is long enough for the last lane to start.
  std::vector<ExprRef> LongEnough;
};

} // namespace

/// What is declared among the statements that the lanes interleave.
void Jammer::findPrivate(const ForLoop &Loop, std::set<VarId> &Private) const {
  Private.merge(declaredBy(Loop.body()));
  for (const StmtRef &S : Loop.body())
    if (std::optional<ForLoop> Inner = asForLoop(S))
      findPrivate(*Inner, Private);
}

bool Jammer::makeLanes(std::vector<StmtRef> &Declarations) {
  std::set<VarId> Private = writtenFirst(Outer.Shape.Body);
  forEachStmt(Outer.Shape.Body, [&](const StmtRef &S) {
    if (std::optional<ForLoop> Inner = asForLoop(S))
      Private.erase(Inner->var());
    else if (S->Var &&
             (S->Kind == StmtKind::Unset || isTemporary(F.Vars[*S->Var])))
      Private.erase(*S->Var);
  });
  findPrivate(Outer, Private);

  for (auto [Index, Copy] : llvm::enumerate(Lanes)) {
    if (Index > 0)
      Copy.Values[Outer.var()] =
          Outer.plus(Outer.Counter, int64_t(Index) * Outer.Stride);
    for (VarId Var : Private) {
      // The last lane leaves its value for later code.
      if (Index + 1 == Lanes.size() && Ctx.Around.Outputs.contains(Var))
        continue;
      Variable Old = F.Vars[Var];
      std::string Declarator = declaratorOf(Old);
      if (Declarator.empty() || Ctx.Pinned.contains(Var))
        return false;
      if (Ctx.Cost.heedsRegister() && !Declarator.starts_with("register "))
        Declarator.insert(0, "register ");
      VarId Own = Ctx.Variables.make(nameOf(Old) + std::to_string(Index),
                                     Old.Ty, Declarator);
      Copy.Values[Var] = makeVar(Old.Ty, Own);
      Declarations.push_back(declare(Own, nullptr));
    }
  }
  return true;
}

/// Keeps the text of \p S where it can. Null if it cannot be written.
StmtRef Jammer::respell(const StmtRef &S, const Lane &For) const {
  auto IsOwn = [&](VarId Var) { return For.Values.contains(Var); };
  if (llvm::none_of(assignedVariables(S), IsOwn))
    if (StmtRef Edited = substitute(S, For.Values))
      return Edited;
  if (S->Kind == StmtKind::Block || S->Kind == StmtKind::Switch ||
      isDeclaration(S) || (S->Var && isTemporary(F.Vars[*S->Var])))
    return nullptr;

  Stmt Copy = *S;
  Copy.Source = {};
  if (S->Var && IsOwn(*S->Var))
    Copy.Var = For.Values.at(*S->Var)->Var;
  for (ExprRef &Arg : Copy.Args) {
    Arg = substitute(Arg, For.Values);
    if (!isMovable(Arg, F))
      return nullptr;
  }
  for (StmtRef &Kid : Copy.Kids) {
    Kid = respell(Kid, For);
    if (!Kid)
      return nullptr;
  }
  return make(std::move(Copy));
}

/// Adds \p S to what a lane has to do. Its variables are declared already.
bool Jammer::copy(const StmtRef &S, Lane &For) {
  if (isDeclaration(S) || S->Kind == StmtKind::Unset)
    return llvm::all_of(S->Kids, [&](const StmtRef &Declarator) {
      return llvm::all_of(Declarator->Kids.empty() ? std::vector{Declarator}
                                                   : Declarator->Kids,
                          [&](const StmtRef &Part) {
                            return isBlank(Part) || copy(Part, For);
                          });
    });
  if (std::optional<ForLoop> Loop = asForLoop(S))
    return Loop->countsUpByOne() &&
           copyRange(*Loop, substitute(Loop->Start, For.Values), Loop->Compare,
                     substitute(Loop->Bound, For.Values), For);
  StmtRef Copy = respell(S, For);
  if (Copy)
    For.Pending.push_back(shifted(Copy, For.Values));
  return Copy != nullptr;
}

/// Gives one lane some iterations of an inner loop to run by itself.
bool Jammer::copyRange(ForLoop Loop, const ExprRef &Start, Op Compare,
                       const ExprRef &Bound, Lane &For) {
  Lane Inside{For.Values, {}};
  if (Loop.Lead != 0 || !isMovable(Start, F) || !isMovable(Bound, F) ||
      !Loop.setStart(Start) ||
      !llvm::all_of(Loop.body(),
                    [&](const StmtRef &S) { return copy(S, Inside); }))
    return false;
  Loop.setLimit(Compare, Bound, F);
  changeNote(Loop.Shape, [](LoopNote &Note) { Note.Fallback = true; });
  Loop.markDone(Check);
  For.Pending.push_back(Loop.around(Inside.Pending));
  return true;
}

/// Row by row, so that neighbouring cells are stored one after the other.
void Jammer::flush(std::vector<StmtRef> &Out) {
  for (size_t Row = 0; Row < Rows; ++Row)
    for (const Lane &Copy : Lanes) {
      auto Begin = Copy.Pending.begin();
      size_t Count = Copy.Pending.size();
      Out.insert(Out.end(), Begin + Count * Row / Rows,
                 Begin + Count * (Row + 1) / Rows);
    }
  for (Lane &Copy : Lanes)
    Copy.Pending.clear();
}

/// Whether \p Loop may end before its start, as `for (i = lag; i < n; i++)`
/// does.
bool Jammer::mayBeShort(const ForLoop &Loop) const {
  std::optional<Polynomial> First = idealValue(Loop.Start),
                            Last = idealValue(Loop.Bound), Least;
  if (!First || !Last)
    return false;
  for (const NestAccess &Cell : accessesOf(Ctx.Nest))
    if (llvm::any_of(Cell.Loops, [&](const CounterRange &Range) {
          return Range.Var == Outer.var();
        }))
      Least = Cell.extreme(*Last - *First + 1, false);
  return Least && !looksNonNegative(*Least);
}

/// In a triangular nest the lanes share the iterations that all of them have,
/// and each runs its others by itself, before or after.
bool Jammer::jamLoop(const ForLoop &Loop, std::vector<StmtRef> &Out) {
  if (Lag > 0)
    return jamWithLag(Loop, Out);
  ForLoop Shared = Loop;
  auto Slides = [&](const ExprRef &E) {
    return E && readVariables(E).contains(Outer.var());
  };
  if (Loop.headerReads(Outer.var()) &&
      (!Loop.countsUpByOne() || Outer.Stride < 0))
    return false;
  if (Slides(Loop.Start)) {
    ExprRef Start = substitute(Loop.Start, Lanes.back().Values);
    if (!isMovable(Start, F) || !Shared.setStart(Start))
      return false;
    for (Lane &Copy : llvm::drop_end(Lanes))
      if (!copyRange(Loop, substitute(Loop.Start, Copy.Values), Op::Lt, Start,
                     Copy))
        return false;
  }
  std::optional<Polynomial> End =
      Slides(Loop.Bound) ? idealValue(Loop.Bound) : std::nullopt;
  bool Shrinks = End && smallConstant(End->split({Outer.var()}).first) < 0;
  Lane &Shortest = Shrinks ? Lanes.back() : Lanes.front();
  if (Shrinks)
    Shared.setLimit(Loop.Compare, substitute(Loop.Bound, Shortest.Values), F);
  if (Loop.headerReads(Outer.var()) && mayBeShort(Loop))
    LongEnough.push_back(
        makeOp(Op::Ge, F.Target.intType(),
               {substitute(Loop.Bound, Shortest.Values),
                makeCast(Loop.Bound->Ty,
                         substitute(Loop.Start, Lanes.back().Values))}));

  flush(Out);
  std::vector<StmtRef> Body;
  if (!jamBody(Loop, Body))
    return false;
  Out.push_back(Shared.around(Body));

  if (Slides(Loop.Bound))
    for (Lane &Copy : Lanes)
      if (&Copy != &Shortest &&
          !copyRange(Loop,
                     Loop.plus(substitute(Loop.Bound, Shortest.Values),
                               Loop.Compare == Op::Le),
                     Loop.Compare, substitute(Loop.Bound, Copy.Values), Copy))
        return false;
  return true;
}

/// Each lane gets its lead by itself, and catches up by itself.
bool Jammer::jamWithLag(const ForLoop &Loop, std::vector<StmtRef> &Out) {
  auto LagOf = [&](size_t Index) { return int64_t(Index * Lag); };
  size_t Last = Lanes.size() - 1;
  if (!Loop.countsUpByOne() || Loop.headerReads(Outer.var()) ||
      !readVariables(Loop.Start).empty() || Loop.Bound->Ty != Loop.Counter->Ty)
    return false;
  ForLoop Shared = Loop;
  ExprRef Start = Loop.plus(Loop.Start, LagOf(Last));
  if (!isMovable(Start, F) || !Shared.setStart(Start))
    return false;
  ExprRef Bound = withSource(Loop.Bound, {Loop.Bound->Source.From});
  LongEnough.push_back(
      makeOp(*mirrorOf(Loop.Compare), F.Target.intType(), {Bound, Start}));
  for (size_t Index = 0; Index < Last; ++Index)
    if (!copyRange(Loop, Loop.Start, Op::Lt,
                   Loop.plus(Loop.Start, LagOf(Last - Index)), Lanes[Index]))
      return false;
  flush(Out);

  for (size_t Index = 1; Index <= Last; ++Index)
    Lanes[Index].Values[Loop.var()] = Loop.plus(Loop.Counter, -LagOf(Index));
  std::vector<StmtRef> Body;
  if (!jamBody(Loop, Body))
    return false;
  Out.push_back(Shared.around(Body));

  for (size_t Index = 1; Index <= Last; ++Index) {
    Lanes[Index].Values.erase(Loop.var());
    ExprRef From = Loop.plus(Bound, (Loop.Compare == Op::Le) - LagOf(Index));
    if (!copyRange(Loop, From, Loop.Compare, Bound, Lanes[Index]))
      return false;
  }
  return true;
}

bool Jammer::jamBody(const ForLoop &Loop, std::vector<StmtRef> &Out) {
  for (const StmtRef &S : Loop.body()) {
    std::optional<ForLoop> Inner = asForLoop(S);
    if (Inner ? !jamLoop(*Inner, Out)
              : !llvm::all_of(Lanes, [&](Lane &Copy) { return copy(S, Copy); }))
      return false;
  }
  flush(Out);
  return true;
}

/// The test that the last lane is in range, in a form that cannot overflow.
ExprRef Jammer::hasRoom() const {
  Type Truth = F.Target.intType(), Own = Outer.Tested->Ty;
  int64_t Reach = int64_t(Lanes.size() - 1) * Outer.Stride;
  auto Ahead = [&](Type Ty) {
    return makeOp(Outer.Compare, Truth,
                  {Outer.plus(makeCast(Ty, Outer.Tested), Reach),
                   makeCast(Ty, Outer.Bound)});
  };
  if (Outer.tripCount() && Own.Signed)
    return Ahead(Own);
  unsigned Widest =
      Ctx.Language.C99 ? F.Target.LongLongBits : F.Target.LongBits;
  if (Widest > Own.Bits)
    return Ahead(Type::integer(Widest, true));
  std::vector<ExprRef> Ends = {Outer.Bound, Outer.Tested};
  if (Reach < 0)
    std::swap(Ends[0], Ends[1]);
  bool IsStrict = Outer.Compare == Op::Lt || Outer.Compare == Op::Gt;
  ExprRef Left = makeOp(Op::Sub, Own, Ends, Outer.Wraps);
  return makeOp(
      Op::And, Truth,
      {Outer.Shape.Condition, makeOp(IsStrict ? Op::Gt : Op::Ge, Truth,
                                     {Left, makeInt(Own, std::abs(Reach))})});
}

llvm::Expected<Proposal> Jammer::run() {
  if (std::string Why = whyNotUnroll(Outer.around(Outer.Shape.Body));
      !Why.empty())
    return llvm::createStringError(Why);
  if (!Outer.Bound || !isMovable(Outer.Tested, F) ||
      !isMovable(Outer.Bound, F) || Outer.Counter->Ty.Bits < F.Target.IntBits)
    return llvm::createStringError("the outer loop's test has an unusual form");
  std::vector<StmtRef> Body;
  if (!makeLanes(Body) || !jamBody(Outer, Body))
    return llvm::createStringError(
        "the body cannot be written out once for each lane");

  ForLoop Rest = Outer;
  Rest.Shape.Init = nullptr;
  Rest.Shape.ScopeEnds.clear();
  Rest.markDone(Check);
  ForLoop Main = Rest;
  // A copy without one of the inner loops could leave the lanes' sums unread.
  Main.markDone("loop-unswitch");
  Main.Shape.Condition = hasRoom();
  for (const ExprRef &Test : LongEnough)
    Main.Shape.Condition =
        makeOp(Op::And, Test->Ty, {Main.Shape.Condition, Test});
  Main.setStride(Outer.Stride * int64_t(Lanes.size()));
  StmtRef Remainder =
      changeNotes(Rest.around(Rest.Shape.Body), [](LoopNote &Note) {
        Note.Done.insert({Check.str(), "loop-unroll-partial"});
      });

  std::vector<StmtRef> Parts = {Outer.Shape.Init, Main.around(Body)};
  std::optional<int64_t> Trips = Outer.tripCount();
  if (!Trips || *Trips % int64_t(Lanes.size()) != 0 || Lag > 0)
    Parts.push_back(Remainder);
  llvm::append_range(Parts, Outer.Shape.ScopeEnds);
  return Proposal{.Result = makeSeq(std::move(Parts)),
                  .Message =
                      "loop over " + quote(Outer, F) + " can be unrolled by " +
                      std::to_string(Lanes.size()) + " and jammed" +
                      (Lag > 0 ? ", each row trailing the one before" : "")};
}

/// The most lanes for a loop right around innermost ones; 1 for none.
static unsigned factorFor(const ForLoop &Outer, const PassContext &Ctx) {
  unsigned Factor = Ctx.limits().IsExhaustive ? 2 : 1;
  for (const StmtRef &S : Outer.body()) {
    std::optional<ForLoop> Inner = asForLoop(S);
    if (!Inner || noteOf(Inner->Shape).Fallback)
      continue;
    unsigned Fits = MaxLanes;
    while (Fits > 1 && (Fits * sizeOf(Inner->Shape.Body) > MaxJammedSize ||
                        Outer.tripCount().value_or(Fits) < Fits))
      Fits /= 2;
    Factor = std::max(Factor, Fits);
  }
  return Factor;
}

/// The innermost loops that are statements of the loop, with their accesses.
using Kernels = std::vector<std::pair<ForLoop, std::vector<NestAccess>>>;

static Kernels kernelsOf(const PassContext &Ctx) {
  Kernels Found;
  for (const Path &Place : loopPaths(Ctx.Nest)) {
    std::optional<ForLoop> Inner = asForLoop(stmtAt(Ctx.Nest, Place));
    std::vector<Path> Chain = enclosingLoops(Ctx.Nest, Place);
    if (Inner && Chain.size() > 1 && Chain[1] == Ctx.Place)
      Found.emplace_back(*Inner, cellsIn(Ctx.Nest, Place));
  }
  return Found;
}

/// Whether each run of \p Outer fills a row, in which each cell waits for the
/// one before.
static bool isWavefront(const Kernels &Inside, const ForLoop &Outer) {
  for (const auto &[Inner, Cells] : Inside)
    for (const NestAccess &Cell : Cells)
      if (isRecurrence(Cell, Cells, Inner) && Cell.strideIn(Inner) != 0 &&
          Cell.variesWith(Outer.var()))
        return true;
  return false;
}

/// Whether a cell that an innermost loop loads could serve several runs of
/// \p Outer, which each store elsewhere.
static bool sharesLoads(const Kernels &Inside, const ForLoop &Outer) {
  return llvm::any_of(Inside, [&](const auto &Kernel) {
    auto Shares = [&](const NestAccess &Cell) {
      return !Cell.Writes && Cell.variesWith(Kernel.first.var()) &&
             Cell.strideIn(Outer) == 0;
    };
    return llvm::any_of(Kernel.second, Shares) &&
           llvm::all_of(Kernel.second, [&](const NestAccess &Cell) {
             return !Cell.Writes || Cell.variesWith(Outer.var());
           });
  });
}

/// Jams the outer two loops of three in one step, which is quicker to prove.
static llvm::Expected<Proposal> jamBoth(const ForLoop &Outer,
                                        const PassContext &Ctx) {
  llvm::Expected<Proposal> Both = Jammer(Ctx, Outer, {2}).run();
  if (!Both)
    return Both;
  std::vector<Path> Loops = loopPaths(Both->Result->Kids[1]);
  for (Path Place : llvm::reverse(Loops)) {
    Place.insert(Place.begin(), 1);
    StmtRef Old = stmtAt(Both->Result, Place);
    std::optional<ForLoop> Middle = asForLoop(Old);
    unsigned Factor =
        Middle && nests::depthOf(Old) == 2 ? factorFor(*Middle, Ctx) : 1;
    if (Factor == 1)
      continue;
    std::optional<Proposal> Inner = llvm::expectedToOptional(
        Jammer(Ctx, *Middle, {.Factor = Factor, .Rows = 2}).run());
    if (!Inner)
      continue;
    Both->Result =
        replaceAt(Both->Result, {{Place, inPlaceOf(Old, Inner->Result)}});
    Both->Message += ", and its " + Inner->Message;
    Both->Others.push_back(Middle->Shape.Written);
  }
  return Both;
}

/// Whether the nests in \p Outer only compute variables, as that of a
/// convolution does. No loop further in could run its sums side by side.
static bool sumsOverWindow(const ForLoop &Outer) {
  return nests::depthOf(Outer.Shape.Body) > 1 &&
         llvm::none_of(Outer.body(), [](const StmtRef &S) {
           return nests::depthOf(S) > 0 && writesMemory(S);
         });
}

/// For a loop right around innermost ones, or around a window.
static Answer jamLoops(const StmtRef &Loop, const PassContext &Ctx) {
  Answer Offered;
  ForLoop Outer = *asForLoop(Loop);
  unsigned Factor = nests::depthOf(Loop) == 2 || sumsOverWindow(Outer)
                        ? factorFor(Outer, Ctx)
                        : 1;
  if (Factor == 1)
    return Offered;
  Kernels Inside = kernelsOf(Ctx);
  auto Offer = [&](Layout How) {
    NameScope Names(Ctx.Variables);
    Offered.add(Jammer(Ctx, Outer, How).run());
  };
  Offer({Factor});
  // With a lag of two, no lane waits for what another makes beside it.
  if (isWavefront(Inside, Outer))
    Offer({.Factor = Factor, .Lag = 2});

  std::vector<Path> Chain = enclosingLoops(Ctx.Nest, Ctx.Place);
  StmtRef Third = Chain.size() > 1 ? stmtAt(Ctx.Nest, Chain[1]) : nullptr;
  if (Third && nests::depthOf(Third) == 3 &&
      !noteOf(asForLoop(Third)->Shape).Done.contains(Check.str()) &&
      sharesLoads(Inside, *asForLoop(Third))) {
    llvm::Expected<Proposal> Both = jamBoth(*asForLoop(Third), Ctx);
    if (Both)
      Both->Place = Chain[1];
    Offered.add(std::move(Both));
  }
  return Offered;
}

extern const Pass JamPass = {
    .Check = {Check,
              "Unrolls an outer loop and joins the copies of its inner loops"},
    .Run = jamLoops,
    .ProvedBy = Witness::Rule::Reordering};

} // namespace loopcert::transforms
