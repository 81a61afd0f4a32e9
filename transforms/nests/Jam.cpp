// loop-jam: unrolls an outer loop and joins the copies of each inner loop, so
// that they share loads and stores, and their chains of operations overlap.
// Legal if the joined iterations can be interleaved. A remainder loop follows.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/nests/NestCost.h"
#include "transforms/nests/Plan.h"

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

class Jammer {
public:
  /// The body already holds \p Rows lanes of a loop further out.
  Jammer(Plan &Nest, ForLoop Outer, unsigned Factor, unsigned Rows)
      : Nest(Nest), F(Nest.Ctx.F), Outer(std::move(Outer)), Lanes(Factor),
        Rows(Rows) {}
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
  bool jamBody(const ForLoop &Loop, std::vector<StmtRef> &Out);
  ExprRef hasRoom() const;

  Plan &Nest;
  const Function &F;
  ForLoop Outer;
  std::vector<Lane> Lanes;
  unsigned Rows;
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
  for (ExprRef &Arg : Copy.Args)
    if (!isMovable(Arg = substitute(Arg, For.Values), F))
      return nullptr;
  for (StmtRef &Kid : Copy.Kids)
    if (!(Kid = respell(Kid, For)))
      return nullptr;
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
  Main.Shape.Condition = hasRoom();
  Main.setStride(Outer.Stride * int64_t(Lanes.size()));
  StmtRef Remainder =
      changeNotes(Rest.around(Rest.Shape.Body), [](LoopNote &Note) {
        Note.Done.insert({JamCheck.str(), "loop-unroll-partial"});
      });

  std::vector<StmtRef> Parts = {Outer.Shape.Init, Main.around(Body)};
  std::optional<int64_t> Trips = tripCount(Outer);
  if (!Trips || *Trips % int64_t(Lanes.size()) != 0)
    Parts.push_back(Remainder);
  llvm::append_range(Parts, Outer.Shape.ScopeEnds);
  return {.Result = makeSeq(std::move(Parts)),
          .Message = "loop over " + quote(Outer, F) + " can be unrolled by " +
                     std::to_string(Lanes.size()) + " and jammed"};
}

/// The factor for a loop right around innermost ones.
static unsigned factorFor(const Plan &Nest, const Path &Place) {
  unsigned Factor = Nest.insists(JamCheck) ? 2 : 1;
  for (const Path &Inner : loopPaths(Nest.current())) {
    if (!asForLoop(stmtAt(Nest.current(), Inner)))
      continue;
    std::vector<Path> Chain = enclosingLoops(Nest.current(), Inner);
    if (Chain.size() > 1 && Chain[1] == Place &&
        !noteOf(Nest.loopAt(Inner).Shape).Fallback)
      Factor =
          std::max(Factor, Kernel(Nest.current(), Inner, Nest.Ctx.F)
                               .jamFactor(Nest.loopAt(Place), Nest.goal()));
  }
  return Factor;
}

/// Whether the loop at \p Place is the third of a rectangular nest, in which
/// two of its iterations could share the loads of the innermost loop.
static bool gainsFromPairs(const Plan &Nest, const Path &Place) {
  ForLoop Outer = Nest.loopAt(Place);
  bool Gains = false;
  for (const Path &Inner : loopPaths(Nest.current())) {
    StmtRef S = stmtAt(Nest.current(), Inner);
    std::vector<Path> Chain = enclosingLoops(Nest.current(), Inner);
    if (!llvm::is_contained(llvm::drop_begin(Chain), Place))
      continue;
    if (!asForLoop(S) || asForLoop(S)->headerReads(Outer.var()))
      return false;
    if (Chain.size() > 2 && Chain[2] == Place)
      Gains |=
          factorFor(Nest, Chain[1]) > 1 &&
          Kernel(Nest.current(), Inner, Nest.Ctx.F).sharesLoadsAcross(Outer);
  }
  return Gains;
}

static bool draftJam(Plan &Nest, const Path &Place, unsigned Factor,
                     unsigned Rows = 1) {
  return Factor > 1 &&
         Nest.draft(JamCheck, Place,
                    Jammer(Nest, Nest.loopAt(Place), Factor, Rows).run());
}

/// Jams the outer two loops of three in one step, which is quicker to prove.
static bool draftPairs(Plan &Nest, const Path &Place) {
  if (!gainsFromPairs(Nest, Place) || !draftJam(Nest, Place, 2))
    return false;
  Path Main = Place;
  Main.push_back(1);
  std::vector<Path> Loops = loopPaths(stmtAt(Nest.current(), Main));
  for (const Path &Within : llvm::reverse(Loops)) {
    Path Middle = Main;
    llvm::append_range(Middle, Within);
    if (depthOf(stmtAt(Nest.current(), Middle)) == 2)
      draftJam(Nest, Middle, factorFor(Nest, Middle), 2);
  }
  return true;
}

void jamLoops(Plan &Nest) {
  Nest.forEachLoop(JamCheck, [&](const Path &Place) {
    size_t Names = Nest.Ctx.Variables.checkpoint();
    unsigned Depth = depthOf(stmtAt(Nest.current(), Place));
    bool IsDrafted = Depth == 2 ? draftJam(Nest, Place, factorFor(Nest, Place))
                                : Depth == 3 && draftPairs(Nest, Place);
    if (!IsDrafted || !Nest.confirm(JamCheck, Place))
      Nest.Ctx.Variables.release(Names);
  });
}

} // namespace loopcert::nests
