// loop-jam: unrolls an outer loop and joins the copies of each inner loop, so
// that they share loads and stores, and their chains of operations overlap.
// Legal if the joined iterations can be interleaved. Where a row needs cells
// further along the row before, each lane trails the one before it. A remainder
// loop follows.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/nests/NestCost.h"
#include "transforms/framework/Planner.h"
#include "transforms/syntax/FoldExpr.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {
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
  Jammer(Plan &Nest, ForLoop Outer, Layout How)
      : Nest(Nest), F(Nest.Ctx.F), Outer(std::move(Outer)), Lanes(How.Factor),
        Rows(How.Rows), Lag(How.Lag) {}
  Attempt run();

private:
  void findPrivate(const ForLoop &Loop, std::set<VarId> &Private) const;
  bool makeLanes(std::vector<StmtRef> &Declarations);
  StmtRef respell(const StmtRef &S, const Lane &For) const;
  bool copy(const StmtRef &S, Lane &For);
  bool copyRange(ForLoop Loop, const ExprRef &Start, Op Compare,
                 const ExprRef &Bound, Lane &For);
  void flush(std::vector<StmtRef> &Out);
  bool jamLoop(const ForLoop &Loop, std::vector<StmtRef> &Out);
  bool jamWithLag(const ForLoop &Loop, std::vector<StmtRef> &Out);
  bool jamBody(const ForLoop &Loop, std::vector<StmtRef> &Out);
  ExprRef hasRoom() const;

  Plan &Nest;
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
      if (Index + 1 == Lanes.size() && Nest.Ctx.Around.Outputs.contains(Var))
        continue;
      Variable Old = F.Vars[Var];
      std::string Declarator = declaratorOf(Old);
      if (Declarator.empty() || Nest.Ctx.Pinned.contains(Var))
        return false;
      if (Nest.goal() == Profile::O0 && !Declarator.starts_with("register "))
        Declarator.insert(0, "register ");
      VarId Own = Nest.Ctx.Variables.make(nameOf(Old) + std::to_string(Index),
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
    For.Pending.push_back(Nest.shifted(Copy, For.Values));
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
  Loop.markDone(JamCheck);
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

  flush(Out);
  std::vector<StmtRef> Body;
  if (!jamBody(Loop, Body))
    return false;
  Out.push_back(Shared.around(Body));

  if (Slides(Loop.Bound))
    for (Lane &Copy : llvm::drop_begin(Lanes))
      if (!copyRange(Loop, Loop.plus(Loop.Bound, Loop.Compare == Op::Le),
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
  if (tripCount(Outer) && Own.Signed)
    return Ahead(Own);
  unsigned Widest =
      Nest.Ctx.Options.C99 ? F.Target.LongLongBits : F.Target.LongBits;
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

Attempt Jammer::run() {
  if (!Outer.Bound || !isMovable(Outer.Tested, F) ||
      !isMovable(Outer.Bound, F) || Outer.Counter->Ty.Bits < F.Target.IntBits)
    return Attempt::decline("the outer loop's test has an unusual form");
  std::vector<StmtRef> Body;
  if (!makeLanes(Body) || !jamBody(Outer, Body))
    return Attempt::decline(
        "the body cannot be written out once for each lane");

  ForLoop Rest = Outer;
  Rest.Shape.Init = nullptr;
  Rest.Shape.ScopeEnds.clear();
  Rest.markDone(JamCheck);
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
        Note.Done.insert({JamCheck.str(), "loop-unroll-partial"});
      });

  std::vector<StmtRef> Parts = {Outer.Shape.Init, Main.around(Body)};
  std::optional<int64_t> Trips = tripCount(Outer);
  if (!Trips || *Trips % int64_t(Lanes.size()) != 0 || Lag > 0)
    Parts.push_back(Remainder);
  llvm::append_range(Parts, Outer.Shape.ScopeEnds);
  return {.Result = makeSeq(std::move(Parts)),
          .Message = "loop over " + quote(Outer, F) + " can be unrolled by " +
                     std::to_string(Lanes.size()) + " and jammed" +
                     (Lag > 0 ? ", each row trailing the one before" : "")};
}

/// The innermost loops that are statements of the loop at \p Place.
static std::vector<Kernel> kernelsIn(const Plan &Nest, const Path &Place) {
  std::vector<Kernel> Kernels;
  for (const Path &Inner : loopPaths(Nest.current())) {
    if (!asForLoop(stmtAt(Nest.current(), Inner)))
      continue;
    std::vector<Path> Chain = enclosingLoops(Nest.current(), Inner);
    if (Chain.size() > 1 && Chain[1] == Place &&
        !noteOf(Nest.loopAt(Inner).Shape).Fallback)
      Kernels.emplace_back(Nest.current(), Inner, Nest.Ctx.F);
  }
  return Kernels;
}

/// The factor for a loop right around innermost ones.
static unsigned factorFor(const Plan &Nest, const Path &Place) {
  unsigned Factor = Nest.insists(JamCheck) ? 2 : 1;
  for (const Kernel &Body : kernelsIn(Nest, Place))
    Factor = std::max(Factor, Body.jamFactor(Nest.loopAt(Place), Nest.goal()));
  return Factor;
}

/// Whether the loop at \p Place is the third of a nest, in which two of its
/// iterations could share the loads of the innermost loop.
static bool gainsFromPairs(const Plan &Nest, const Path &Place) {
  ForLoop Outer = Nest.loopAt(Place);
  bool Gains = false;
  for (const Path &Inner : loopPaths(Nest.current())) {
    StmtRef S = stmtAt(Nest.current(), Inner);
    std::vector<Path> Chain = enclosingLoops(Nest.current(), Inner);
    if (!llvm::is_contained(llvm::drop_begin(Chain), Place))
      continue;
    if (!asForLoop(S))
      return false;
    if (Chain.size() > 2 && Chain[2] == Place)
      Gains |=
          factorFor(Nest, Chain[1]) > 1 &&
          Kernel(Nest.current(), Inner, Nest.Ctx.F).sharesLoadsAcross(Outer);
  }
  return Gains;
}

static bool draftJam(Plan &Nest, const Path &Place, Layout How) {
  return How.Factor > 1 &&
         Nest.draft(JamCheck, Place,
                    Jammer(Nest, Nest.loopAt(Place), How).run());
}

static bool draftPlain(Plan &Nest, const Path &Place) {
  return draftJam(Nest, Place, {factorFor(Nest, Place)});
}

/// With a lag of two, no lane waits for what another makes in the same lap.
static bool draftLagging(Plan &Nest, const Path &Place) {
  return llvm::any_of(kernelsIn(Nest, Place),
                      [&](const Kernel &Body) {
                        return Body.isWavefront(Nest.loopAt(Place));
                      }) &&
         draftJam(Nest, Place, {.Factor = factorFor(Nest, Place), .Lag = 2});
}

/// Jams the outer two loops of three in one step, which is quicker to prove.
static bool draftPairs(Plan &Nest, const Path &Place) {
  if (!gainsFromPairs(Nest, Place) || !draftJam(Nest, Place, {2}))
    return false;
  Path Main = Place;
  Main.push_back(1);
  std::vector<Path> Loops = loopPaths(stmtAt(Nest.current(), Main));
  for (const Path &Within : llvm::reverse(Loops)) {
    Path Middle = Main;
    llvm::append_range(Middle, Within);
    if (depthOf(stmtAt(Nest.current(), Middle)) == 2)
      draftJam(Nest, Middle, {.Factor = factorFor(Nest, Middle), .Rows = 2});
  }
  return true;
}

void jamLoops(Plan &Nest) {
  Nest.forEachLoop(JamCheck, [&](const Path &Place) {
    auto Takes = [&](bool (*Draft)(Plan &, const Path &)) {
      size_t Names = Nest.Ctx.Variables.checkpoint();
      if (Draft(Nest, Place) && Nest.confirm(JamCheck, Place))
        return true;
      Nest.Ctx.Variables.release(Names);
      return false;
    };
    unsigned Depth = depthOf(stmtAt(Nest.current(), Place));
    if (Depth == 3)
      Takes(draftPairs);
    else if (Depth == 2 && !Takes(draftPlain))
      Takes(draftLagging);
  });
}

} // namespace loopcert::nests
