// loop-unroll. If the values known on entry decide every test of a loop, it
// does what its iterations do one after another. Each copy of the body is
// folded with the values that it starts from.

#include "semantics/cminor/Walk.h"
#include "transforms/CostModel.h"
#include "transforms/DeadCode.h"
#include "transforms/LoopNote.h"
#include "transforms/Passes.h"
#include "transforms/support/Effects.h"
#include "transforms/support/Fold.h"
#include "transforms/support/Jumps.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

static void splitConjuncts(const ExprRef &Test, std::vector<ExprRef> &Parts) {
  if (Test->Kind != Op::And || hasEffectText(Test))
    return Parts.push_back(Test);
  splitConjuncts(Test->Args[0], Parts);
  splitConjuncts(Test->Args[1], Parts);
}

static bool assignsOnlyConstants(const StmtRef &S) {
  if (S->Kind == StmtKind::Assign)
    return sizeOf(S) == 1 && readVariables(S).empty();
  return isBlank(S) || S->Kind == StmtKind::Exit ||
         ((S->Kind == StmtKind::Seq || S->Kind == StmtKind::Block) &&
          llvm::all_of(S->Kids, assignsOnlyConstants));
}

static std::string underProfile(const PassContext &Ctx) {
  return " under the '" + nameOf(Ctx.Options.Goal).str() + "' profile";
}

namespace {
/// Runs a loop on what is known, and keeps each piece that it passes through.
class Expansion {
public:
  Expansion(const LoopShape &Shape, const FoldPlan &Plan,
            const PassContext &Ctx)
      : Shape(Shape), Varying(Plan.Varying), Ctx(Ctx),
        Limits(budgetFor(Ctx.Options.Goal)),
        Values(Ctx.F, Plan, constantsOf(Ctx.Around)) {
    Init = Values.fold(Shape.Init);
    while (Failure.empty() && runLap())
      checkLimits();
  }

  StmtRef Init;
  /// Tests, steps and the Blocks of bodies. Exit 0 leaves the loop.
  std::vector<StmtRef> Pieces;
  unsigned Trips = 0;
  /// Why the loop cannot be followed to its end.
  std::string Failure;
  const std::set<VarId> &stillRead() const { return Values.stillRead(); }

private:
  /// False once the loop has ended.
  bool runLap() {
    unsigned PrunedBefore = Values.branchesPruned();
    TestCounts = false;
    if (Shape.TestsFirst && !runTest())
      return false;
    ++Trips;
    add(Values.fold(makeBlock(Shape.Body)));
    if (!Values.isReachable())
      return false;
    add(Values.fold(Shape.Step));
    if (!Shape.TestsFirst && !runTest())
      return false;
    if (!TestCounts && Values.branchesPruned() == PrunedBefore)
      Failure = "no counter decides when it ends";
    return true;
  }

  /// In `i < 4 && a[i]`, the second test becomes a `break`.
  bool runTest() {
    if (!Shape.Condition)
      return true;
    StmtRef Effects = Values.collapse(makeSeq(Shape.TestEffects));
    if (!Effects)
      return failOnUnknown();
    add(Effects);
    std::vector<ExprRef> Conjuncts, Open;
    splitConjuncts(Shape.Condition, Conjuncts);
    for (const ExprRef &Part : Conjuncts) {
      std::optional<llvm::APInt> Value = evaluate(Part, Values.known());
      if (Value && Value->isZero())
        return false;
      if (!Value)
        Open.push_back(Part);
      TestCounts |= Value && (!Shape.TestEffects.empty() || readsVarying(Part));
    }
    if (!Open.empty() && (!TestCounts || !Shape.TestEffects.empty()))
      return failOnUnknown();
    for (const ExprRef &Part : Open)
      add(makeIf(negate(Values.foldTest(Part), Ctx.F), makeExit(0),
                 makeSkip()));
    return true;
  }

  bool readsVarying(const ExprRef &E) const {
    return llvm::any_of(readVariables(E),
                        [&](VarId Var) { return Varying.contains(Var); });
  }

  void add(const StmtRef &Piece) {
    Pieces.push_back(Piece);
    if (assignsOnlyConstants(Piece))
      return;
    Size += sizeOf(Piece);
    if (!Limits.UnrollsOuterLoops && contains(Piece, StmtKind::Loop))
      Failure = "a loop that holds another is not unrolled" + underProfile(Ctx);
  }

  void checkLimits() {
    if (!Failure.empty())
      return;
    unsigned MaxTrips =
        Size == 0 ? limits::FoldedTrips : std::max(Limits.UnrollTrips, 1U);
    if (Trips > MaxTrips)
      Failure = Limits.UnrollTrips == 0
                    ? "it does not fold away, as it must" + underProfile(Ctx)
                    : "it runs more than " + std::to_string(MaxTrips) +
                          " times, the limit" + underProfile(Ctx);
    else if (Size > limits::TotalSize)
      Failure = "its copies would be too large";
  }

  bool failOnUnknown() {
    ExprRef Configured, Unknown;
    auto Visit = [&](const ExprRef &E) {
      bool IsOpaque = E->Kind == Op::Opaque && E->Args.empty();
      if (!Configured &&
          (IsOpaque || (E->Source.From && E->Source.From->Configured)))
        Configured = E;
      bool IsInput = E->Kind == Op::Load || E->Kind == Op::Var;
      if (IsInput && !evaluate(E, Values.known()) &&
          (!Unknown ||
           (readsVarying(Unknown) && Trips == 0 && !readsVarying(E))))
        Unknown = E;
    };
    forEachExpr(makeSeq(Shape.TestEffects), Visit);
    forEachExpr(Shape.Condition, Visit);
    ExprRef InTest = Unknown;
    forEachExpr(makeSeq({Shape.Init, Shape.Step}), Visit);
    if (Configured)
      Failure =
          "the trip count depends on " + quote(Configured, Ctx.F) +
          ", which may differ in another build; --single-config allows it";
    else if (InTest)
      Failure = "the trip count depends on " + quote(InTest, Ctx.F) +
                ", which is not a constant";
    else
      Failure = "the trip count is not a constant";
    return false;
  }

  const LoopShape &Shape;
  const std::set<VarId> &Varying;
  const PassContext &Ctx;
  Budget Limits;
  Folder Values;
  /// Of the pieces that will not fold away.
  unsigned Size = 0;
  /// Whether the test of this lap read a known counter.
  bool TestCounts = false;
};
} // namespace

/// Makes each `break` in a copy set \p Flag and leave only that copy.
static StmtRef flagBreaks(const StmtRef &S, unsigned Depth, VarId Flag,
                          const Function &F) {
  if (!exitsTo(S, Depth))
    return S;
  if (isWritten(S, Origin::Kind::Break) || S->Kind == StmtKind::Exit) {
    StmtRef Raise = makeAssign(Flag, makeInt(F.Vars[Flag].Ty, 1));
    return isReplaceable(S)
               ? inPlaceOf(S, makeSeq({Raise, makeExit(Depth - 1)}))
               : nullptr;
  }
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids) {
    Kid = flagBreaks(Kid, Depth + (S->Kind == StmtKind::Block), Flag, F);
    if (!Kid)
      return nullptr;
  }
  return withKids(S, std::move(Kids));
}

static unsigned countBreaks(const std::vector<StmtRef> &Pieces) {
  return llvm::count_if(Pieces, [](auto &Piece) { return exitsTo(Piece, 0); });
}

/// A `continue` becomes nesting if it can, and a `break` if there are few. The
/// others need a `do ... while (0)`. Null if a jump is inside a macro.
static StmtRef joinPieces(const Expansion &Laps, const PassContext &Ctx) {
  std::vector<StmtRef> List;
  std::optional<VarId> Flag;
  Type Int = Ctx.F.Target.intType();
  for (const StmtRef &Piece : Laps.Pieces) {
    StmtRef Plain =
        Piece->Kind == StmtKind::Block ? withoutBlock(Piece->Kids[0]) : Piece;
    if (Plain || !exitsTo(Piece, 0)) {
      List.push_back(Plain ? Plain : Piece);
      continue;
    }
    Flag = Flag ? *Flag : Ctx.Variables.make("done", Int, "int @");
    List.push_back(flagBreaks(Piece, 0, *Flag, Ctx.F));
    if (!List.back())
      return nullptr;
    List.push_back(makeIf(makeVar(Int, *Flag), makeExit(0), makeSkip()));
  }
  constexpr unsigned MaxNesting = 2;
  StmtRef Joined =
      countBreaks(List) <= MaxNesting ? withoutBlock(makeSeq(List)) : nullptr;
  if (!Joined)
    Joined = makeBlock(makeSeq(List));
  return Flag ? makeSeq({declare(*Flag, makeInt(Int, 0)), Joined}) : Joined;
}

static std::string whyNotPay(const StmtRef &Result, unsigned Trips,
                             const LoopShape &Shape, const PassContext &Ctx) {
  Budget Limits = budgetFor(Ctx.Options.Goal);
  unsigned Size = sizeOf(Result);
  if (Trips == 1 && exitsTo(Shape.Body, 1) && !Shape.MustProgress &&
      !Limits.TakesAnyGain && Size > 0)
    return "it never repeats, so unrolling gains nothing";
  if (Size <= sizeOf(Shape.Body) + 2)
    return "";
  if (Limits.UnrollTrips == 0)
    return "it does not fold away, as it must" + underProfile(Ctx);
  if (Size > Limits.UnrolledSize)
    return "its " + std::to_string(Trips) + " copies would have " +
           std::to_string(Size) + " operations, and the limit is " +
           std::to_string(Limits.UnrolledSize) + underProfile(Ctx);
  return "";
}

static FoldPlan firstPlan(const StmtRef &Loop, const PassContext &Ctx) {
  FoldPlan Plan{.Varying = assignedVariables(Loop)};
  std::erase_if(Plan.Varying,
                [&](VarId Var) { return isTemporary(Ctx.F.Vars[Var]); });
  for (VarId Var : Plan.Varying)
    if (Ctx.F.Vars[Var].Ty.isInt() && !Ctx.Pinned.contains(Var))
      Plan.Replaced.insert(Var);
  return Plan;
}

static std::string describe(unsigned Trips, bool FoldsAway) {
  if (Trips == 0)
    return "loop never runs, and can be removed";
  return "loop of " + std::to_string(Trips) +
         (Trips == 1 ? " iteration" : " iterations") +
         (FoldsAway ? " can be folded to its result" : " can be unrolled");
}

Attempt unrollLoop(const StmtRef &Loop, const PassContext &Ctx) {
  LoopShape Shape = *matchLoop(Loop);
  // A variable gives way to its values only if it can at every read.
  FoldPlan Plan = firstPlan(Loop, Ctx);
  std::optional<Expansion> Laps(std::in_place, Shape, Plan, Ctx);
  while (Laps->Failure.empty() && !Laps->stillRead().empty()) {
    for (VarId Var : Laps->stillRead())
      Plan.Replaced.erase(Var);
    Laps.emplace(Shape, Plan, Ctx);
  }
  if (!Laps->Failure.empty())
    return Attempt::decline(Laps->Failure);
  if (std::string Why = whyNotCopy(Loop); !Why.empty())
    return Attempt::decline(Why);

  StmtRef Joined = joinPieces(*Laps, Ctx);
  if (!Joined)
    return Attempt::decline("a 'break' comes from a macro");
  std::vector<StmtRef> List = {Laps->Init, Joined};
  llvm::append_range(List, Shape.ScopeEnds);
  StmtRef Result = removeDeadCode(makeSeq(std::move(List)), Ctx);

  unsigned Trips = Laps->Trips;
  if (std::string Why = whyNotPay(Result, Trips, Shape, Ctx); !Why.empty())
    return Attempt::decline(Why);
  unsigned Size = sizeOf(Result);
  if (Size > sizeOf(Loop) && Size * noteOf(Shape).Copies > limits::TotalSize)
    return {.Message = "its copies would be too large", .NeedsSeal = true};
  return {.Result = changeNotes(Result,
                                [&](LoopNote &Note) { Note.Copies *= Trips; }),
          .Message = describe(Trips, assignsOnlyConstants(Result))};
}

} // namespace loopcert
