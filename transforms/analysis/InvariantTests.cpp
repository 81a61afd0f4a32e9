#include "transforms/analysis/InvariantTests.h"

#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Anticipation.h"
#include "transforms/analysis/Effects.h"
#include "transforms/analysis/HiddenUses.h"
#include "transforms/syntax/Edit.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert::transforms {

namespace {
class Search {
public:
  Search(const StmtRef &Loop, const Surroundings &Ctx)
      : Loop(Loop), Ctx(Ctx), Changes(Loop, Ctx) {
    searchBody(Loop, false);
  }

  InvariantTests Result;

private:
  void searchBody(const StmtRef &S, bool InText) {
    Path Body = {1, 0, 0, matchLoop(S)->TestsFirst ? 1U : 0U, 0};
    llvm::append_range(Here.Place, Body);
    llvm::SaveAndRestore Nearest(Here.IsBesideLoop,
                                 contains(stmtAt(S, Body), StmtKind::Loop));
    search(stmtAt(S, Body), childrenAreInText(S, InText));
    Here.Place.resize(Here.Place.size() - Body.size());
  }

  void search(const StmtRef &S, bool InText) {
    if (isSealedInText(S))
      return;
    if (std::optional<LoopShape> Inner = matchLoop(S)) {
      Here.Within.push_back(Inner->Written);
      if (!S->Source.From || S->Source.From->Frozen.empty())
        searchBody(S, InText);
      return Here.Within.pop_back();
    }
    if (!InText || isReplaceable(S))
      examine(S);
    else if (S->Source.From && (matchBranch(S) || matchSwitch(S)))
      noteMacro(S);
    for (const ExprRef &Arg : S->Args)
      searchSelections(Arg, S, childrenAreInText(S, InText));
    for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
      Here.Place.push_back(Index);
      search(Kid, childrenAreInText(S, InText));
      Here.Place.pop_back();
    }
  }

  void noteMacro(const StmtRef &S) {
    if (ObstacleRank < 0)
      Result.Obstacle =
          "the test" + onLine(S) +
          " is a part of a macro, whose definition is never edited";
  }

  /// A `?:` that the loop cannot change at all is for hoisting.
  void searchSelections(const ExprRef &E, const StmtRef &Owner, bool InText) {
    Assumptions Unused;
    if (E->Kind == Op::Select && (!InText || isReplaceable(E)) &&
        !hasEffectText(E) && !Changes.whyVaries(E, Unused).empty()) {
      Here.Statement = Owner;
      llvm::SaveAndRestore Kind(Here.IsSelection, true);
      considerOperands(E->Args[0], childrenAreInText(E, InText));
    }
    for (const ExprRef &Arg : E->Args)
      searchSelections(Arg, Owner, childrenAreInText(E, InText));
  }

  void examine(const StmtRef &S) {
    Here.Statement = S;
    if (StmtRef Switch = matchSwitch(S))
      consider(Switch->Args[0]);
    std::optional<Branch> Parts = matchBranch(S);
    if (std::optional<ShortCircuit> Test =
            Parts ? matchShortCircuit(*Parts) : std::nullopt)
      considerOperands(Test->Left, true);
    else if (Parts)
      considerOperands(Parts->Condition, S->Source.From != nullptr);
  }

  /// Of `flag && a[i]`, the first operand will do.
  void considerOperands(const ExprRef &Test, bool InText) {
    bool IsLogic =
        Test->Kind == Op::And || Test->Kind == Op::Or || Test->Kind == Op::Not;
    if (hasEffectText(Test)) {
      note(0, Test, "it has a side effect");
      return;
    }
    if ((!InText || isReplaceable(Test)) && consider(Test))
      return;
    for (const ExprRef &Operand : Test->Args)
      if (IsLogic)
        considerOperands(Operand, childrenAreInText(Test, InText));
  }

  bool consider(const ExprRef &Test) {
    std::set<VarId> Read = readVariables(Test);
    std::erase_if(Read, [&](VarId Var) { return isSetting(Ctx.F.Vars[Var]); });
    if (Read.empty() && !readsMemory(Test))
      return Here.Statement->Source.From && note(0, Test, "it is a constant");
    InvariantTest Next = Here;
    Next.Test = Test;
    if (std::string Why = Changes.whyVaries(Test, Next.Assumes); !Why.empty())
      return note(
          llvm::none_of(Read, [&](VarId Var) { return Changes.writes(Var); }),
          Test, Why);
    if (isConfigured(Test))
      return note(2, Test,
                  "it may differ in another build; --single-config allows it");
    if (!isMovable(Test, Ctx.F))
      return note(2, Test, "it is a part of a macro");
    Next.NeedsGuard = !isSafe(Test, Ctx.Around);
    if (Next.NeedsGuard && !isAnticipated(Test, Loop, Ctx))
      return note(
          2, Test,
          "it could go wrong, and the first iteration may not reach it");
    if (Next.NeedsGuard && !guardByEntryTest(Loop, Loop, Ctx))
      return note(2, Test,
                  "it could go wrong, and the loop's own test cannot guard it");
    Result.Found.push_back(std::move(Next));
    return true;
  }

  /// Keeps the obstacle of the test that came nearest.
  bool note(int Rank, const ExprRef &Test, const std::string &Why) {
    // The author cannot act on a test that a pass made.
    if (!Test->Source.From && !Here.Statement->Source.From)
      return false;
    if (Rank > ObstacleRank)
      Result.Obstacle = "the test " + quote(Test, Ctx.F) +
                        onLine(makeReturn(Test)) + " stays: " + Why;
    ObstacleRank = std::max(Rank, ObstacleRank);
    return false;
  }

  const StmtRef &Loop;
  const Surroundings &Ctx;
  Effects Changes;
  InvariantTest Here;
  int ObstacleRank = -1;
};
} // namespace

InvariantTests findInvariantTests(const StmtRef &Loop,
                                  const Surroundings &Ctx) {
  InvariantTests Result = Search(Loop, Ctx).Result,
                 Ordered = {.Obstacle = Result.Obstacle};
  for (bool IsSelection : {false, true})
    llvm::copy_if(Result.Found, std::back_inserter(Ordered.Found),
                  [&](const InvariantTest &Test) {
                    return Test.IsSelection == IsSelection;
                  });
  return Ordered;
}

} // namespace loopcert::transforms
