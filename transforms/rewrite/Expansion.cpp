#include "transforms/rewrite/Expansion.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/analysis/Offsets.h"
#include "transforms/rewrite/ConstantFolder.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static void splitConjuncts(const ExprRef &Test, std::vector<ExprRef> &Parts) {
  if (Test->Kind != Op::And || hasEffectText(Test))
    return Parts.push_back(Test);
  splitConjuncts(Test->Args[0], Parts);
  splitConjuncts(Test->Args[1], Parts);
}

/// `n <= 2` for `2 >= n`.
static ExprRef withNumberLast(const ExprRef &Test) {
  std::optional<Op> Mirrored =
      Test->Source.From ? std::nullopt : mirrorOf(Test->Kind);
  return Mirrored && Test->Args[0]->Kind == Op::Const
             ? makeOp(*Mirrored, Test->Ty, {Test->Args[1], Test->Args[0]})
             : Test;
}

bool assignsOnlyConstants(const StmtRef &S) {
  if (S->Kind == StmtKind::Assign)
    return sizeOf(S) == 1 && readVariables(S).empty();
  return isBlank(S) || S->Kind == StmtKind::Exit ||
         ((S->Kind == StmtKind::Seq || S->Kind == StmtKind::Block) &&
          llvm::all_of(S->Kids, assignsOnlyConstants));
}

static const char *whyUnknown(const Expr &Read) {
  if (Read.Kind == Op::Load)
    return "is in memory: only locals whose address is never taken are "
           "followed";
  return Read.Ty.isFloat() ? "is not an integer" : "is not a constant";
}

static bool comesFromBuild(const ExprRef &E) {
  return (E->Kind == Op::Opaque && E->Args.empty()) ||
         (E->Source.From && E->Source.From->Configured);
}

namespace {
class Expander {
public:
  Expander(const LoopShape &Shape, const FoldPlan &Plan, const PassContext &Ctx)
      : Shape(Shape), Varying(Plan.Varying), Ctx(Ctx),
        Values(Ctx.F, Plan, constantsOf(Ctx.Around)),
        Distances(Plan.Varying, constantsOf(Ctx.Around)) {
    for (VarId Var : assignedVariables(Shape.Step))
      if (Plan.Varying.contains(Var) && !Ctx.Around.Outputs.contains(Var) &&
          !Ctx.Pinned.contains(Var) &&
          !assignedVariables(Shape.Body).contains(Var))
        Counters.push_back(Var);
    Result.Init = Values.foldClause(Shape.Init);
    Distances.follow(Result.Init);
    while (Failure.empty() && runIteration())
      if (Failure.empty())
        Failure = whyPastLimits();
  }

  Expansion Result;
  std::string Failure;
  const std::set<VarId> &stillRead() const { return Values.stillRead(); }

private:
  /// False once the loop has ended.
  bool runIteration() {
    unsigned PrunedBefore = Values.branchesPruned();
    TestCounts = false;
    if (Shape.TestsFirst && !runTest())
      return false;
    ++Result.Trips;
    StmtRef Body = makeBlock(Shape.Body);
    for (VarId Var : Counters)
      if (!Values.known().contains(Var))
        Body = Distances.spellOut(Var, Body, Ctx.F);
    add(Values.fold(Body));
    if (!Values.isReachable())
      return false;
    add(Values.foldClause(Shape.Step));
    if (!Shape.TestsFirst && !runTest())
      return false;
    if (!TestCounts && Values.branchesPruned() == PrunedBefore)
      Failure = "no counter decides when it ends";
    return true;
  }

  std::optional<bool> decide(const ExprRef &Test) const {
    std::optional<llvm::APInt> Value = evaluate(Test, Values.known());
    return Value ? !Value->isZero() : Distances.decide(Test);
  }

  /// In `i < 4 && a[i]`, the second test becomes a `break`.
  bool runTest() {
    if (!Shape.Condition)
      return true;
    // So does the call in `i < 4 && !ready()`.
    std::vector<StmtRef> Before = Shape.TestEffects;
    std::optional<ShortCircuit> Call;
    if (!Before.empty())
      Call = matchShortCircuit(
          {{Before.back()}, Shape.Condition, makeExit(0), makeSkip()});
    if (Call && Call->IsAnd)
      Before.pop_back();
    else
      Call.reset();
    StmtRef Effects = Values.collapse(makeSeq(Before));
    if (!Effects)
      return failOnUnknown();
    add(Effects);
    std::vector<ExprRef> Conjuncts, Open;
    splitConjuncts(Call ? Call->Left : Shape.Condition, Conjuncts);
    for (const ExprRef &Part : Conjuncts) {
      std::optional<bool> Holds = decide(Part);
      if (Holds == false)
        return false;
      if (!Holds)
        Open.push_back(Part);
      TestCounts |= Holds && (!Before.empty() || readsVarying(Part));
    }
    if (((Call || !Open.empty()) && !TestCounts) ||
        llvm::any_of(Open, hasEffectText))
      return failOnUnknown();
    for (const ExprRef &Part : Open)
      add(makeIf(withNumberLast(negate(Values.foldTest(Part), Ctx.F)),
                 makeExit(0), makeSkip()));
    if (Call) {
      Call->Rest.Condition = negate(Call->Rest.Condition, Ctx.F);
      add(Values.fold(buildBranch(Call->Rest)));
    }
    return true;
  }

  bool readsVarying(const ExprRef &E) const {
    return llvm::any_of(readVariables(E),
                        [&](VarId Var) { return Varying.contains(Var); });
  }

  void add(const StmtRef &Piece) {
    Result.Pieces.push_back(Piece);
    Distances.follow(Piece);
    if (assignsOnlyConstants(Piece))
      return;
    Size += sizeOf(Piece);
    HasCalls |= !silent(Piece);
    HasBreak |= exitsTo(Piece, 0);
  }

  std::string whyPastLimits() const {
    if (Size > Limits::TotalSize)
      return "its copies would be too large";
    // Neither kind of loop gains as much.
    bool IsHeavy = HasCalls || HasBreak;
    unsigned MaxTrips = Size == 0 ? Limits::FoldedTrips
                        : IsHeavy ? Ctx.limits().UnrollTripsWithCalls
                                  : Ctx.limits().UnrollTrips;
    if (Result.Trips <= std::max(MaxTrips, 1U))
      return "";
    if (MaxTrips == 0)
      return "it does not fold away, as it must" + Ctx.limits().Source;
    return "it runs more than " + std::to_string(MaxTrips) +
           " times, the limit" +
           (IsHeavy ? " for a loop with a call or a 'break'" : "") +
           Ctx.limits().Source;
  }

  /// Blames the build only if nothing else stands in the way.
  bool failOnUnknown() {
    std::set<VarId> Started = assignedVariables(Shape.Init);
    ExprRef Input, Counter, Configured;
    auto Visit = [&](const ExprRef &E) {
      bool IsSetting = E->Kind == Op::Var && isSetting(Ctx.F.Vars[E->Var]);
      if (!Configured && (IsSetting || comesFromBuild(E)))
        Configured = E;
      bool IsUnknown =
          E->Kind == Op::Var && !IsSetting && !Values.known().contains(E->Var);
      ExprRef &Kind =
          IsUnknown && (Started.contains(E->Var) || Varying.contains(E->Var))
              ? Counter
              : Input;
      if (!Kind && (IsUnknown || E->Kind == Op::Load) && E->Source.From)
        Kind = E;
    };
    forEachExpr(Shape.Condition, Visit);
    forEachExpr(makeSeq(Shape.TestEffects), Visit);
    if (!Input && Counter)
      forEachExpr(Result.Trips == 0 ? Shape.Init : Shape.Step, Visit);
    bool StartsUnknown =
        Counter && Result.Trips == 0 && !Started.contains(Counter->Var);
    ExprRef Unknown = Input                          ? Input
                      : Configured && !StartsUnknown ? nullptr
                                                     : Counter;
    Failure = "the trip count depends on ";
    if (!silent(makeSeq(Shape.TestEffects)))
      Failure += "a call or a volatile access in its test";
    else if (Unknown)
      Failure += quote(Unknown, Ctx.F) + ", which " + whyUnknown(*Unknown);
    else if (Configured)
      Failure +=
          quote(Configured, Ctx.F) +
          ", which may differ in another build; --single-config allows it";
    else
      Failure = "the trip count is not a constant";
    return false;
  }

  const LoopShape &Shape;
  const std::set<VarId> &Varying;
  const PassContext &Ctx;
  ConstantFolder Values;
  Offsets Distances;
  /// The variables that only the step changes, and that no later code reads.
  std::vector<VarId> Counters;
  /// Of the pieces that will not fold away.
  unsigned Size = 0;
  bool HasCalls = false, HasBreak = false;
  /// Whether the test of this iteration read a known counter.
  bool TestCounts = false;
};
} // namespace

llvm::Expected<Expansion> expandLoop(const StmtRef &Loop,
                                     const PassContext &Ctx) {
  LoopShape Shape = *matchLoop(Loop);
  FoldPlan Plan{.Varying = assignedVariables(Loop)};
  std::erase_if(Plan.Varying,
                [&](VarId Var) { return isTemporary(Ctx.F.Vars[Var]); });
  // C has no literals for wider types.
  for (VarId Var : Plan.Varying)
    if (Ctx.F.Vars[Var].Ty.isInt() &&
        Ctx.F.Vars[Var].Ty.Bits <= Ctx.F.Target.LongLongBits &&
        !hasHiddenUseIn(Loop, Var, Ctx.Pinned))
      Plan.Replaced.insert(Var);

  // A variable gives way to its values only if it can at every read.
  while (true) {
    Expander Run(Shape, Plan, Ctx);
    if (!Run.Failure.empty())
      return llvm::createStringError(Run.Failure);
    if (Run.stillRead().empty())
      return std::move(Run.Result);
    for (VarId Var : Run.stillRead())
      Plan.Replaced.erase(Var);
  }
}

} // namespace loopcert::transforms
