// loop-unswitch. A test that the loop cannot change has one outcome in every
// iteration, so it can choose once between copies of the loop. If it can go
// wrong, the loop must be about to evaluate it anyway.

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Anticipation.h"
#include "transforms/analysis/Effects.h"
#include "transforms/analysis/InvariantTests.h"
#include "transforms/framework/Pass.h"
#include "transforms/rewrite/ConstantFolder.h"
#include "transforms/rewrite/DeadCode.h"
#include "transforms/rewrite/EmptyCode.h"
#include "transforms/rewrite/Jumps.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace loopcert::transforms {

using Versions = std::vector<StmtRef>;

/// A `switch` without a default has one more version than arms.
static Versions versionsOfSwitch(const StmtRef &Loop, const InvariantTest &On,
                                 const Function &F) {
  StmtRef Switch = matchSwitch(On.Statement);
  bool HasDefault =
      llvm::any_of(Switch->Cases, [](const Case &C) { return C.IsDefault; });
  Versions Result;
  for (size_t Index = 0; Index < Switch->Kids.size() + !HasDefault; ++Index) {
    StmtRef Arm = selectArm(Switch, Index, F);
    if (!Arm)
      return {};
    Result.push_back(
        replaceAt(Loop, {{On.Place, inPlaceOf(On.Statement, Arm)}}));
  }
  return Result;
}

/// Every other test of the same condition is decided too.
static Versions versionsOfBranch(const StmtRef &Loop, const ExprRef &Test,
                                 const Function &F) {
  ExprRef Opposite = negate(Test, F);
  Versions Result;
  for (bool Holds : {true, false})
    Result.push_back(
        ConstantFolder(F, {.Decided = {{Test, Holds}, {Opposite, !Holds}}}, {})
            .fold(Loop));
  return Result;
}

/// A loop that never repeats, as an `if`; any other loop as it is.
static StmtRef withoutRepetition(const StmtRef &Loop) {
  LoopShape Shape = *matchLoop(Loop);
  if (fallsThrough(makeBlock(Shape.Body)) ||
      (Shape.Condition && !spellsEffects(Shape.Condition, Shape.TestEffects)))
    return Loop;
  StmtRef Once = withoutBlock(shiftExits(Shape.Body, -1));
  if (!Once)
    return Loop;
  if (Shape.TestsFirst && Shape.Condition) {
    std::optional<llvm::APInt> Value = evaluate(Shape.Condition, {});
    if (!Value || Value->isZero() || !Shape.TestEffects.empty())
      Once =
          buildBranch({Shape.TestEffects, Shape.Condition, Once, makeSkip()});
  }
  std::vector<StmtRef> List = {Shape.Init, Once};
  llvm::append_range(List, Shape.ScopeEnds);
  StmtRef Result = makeSeq(std::move(List));
  return canPrint(Result) ? Result : Loop;
}

/// Does the same for each loop in \p S that a rewrite has changed.
static StmtRef withoutRepetitions(const StmtRef &S, bool InText) {
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids)
    Kid = withoutRepetitions(Kid, childrenAreInText(S, InText));
  StmtRef New = withKids(S, std::move(Kids));
  std::optional<LoopShape> Shape = matchLoop(New);
  if (!Shape || !holdsChange(Shape->Body) || (InText && !isReplaceable(S)))
    return New;
  StmtRef Once = withoutRepetition(New);
  return Once == New ? New : inPlaceOf(S, Once);
}

static StmtRef buildSwitch(const Stmt &Old, const Versions &Loops) {
  std::vector<Case> Cases = Old.Cases;
  Cases.resize(Loops.size(), {.IsDefault = true});
  std::vector<StmtRef> Arms;
  for (auto [Index, Loop] : llvm::enumerate(Loops)) {
    StmtRef Arm = makeSeq({Loop, makeExit(0)});
    Arms.push_back(Index < Old.Kids.size() ? inPlaceOf(Old.Kids[Index], Arm)
                                           : Arm);
  }
  return makeBlock(makeSwitch(Old.Args[0], std::move(Cases), std::move(Arms)));
}

/// The zero-trip guard that a pass gave an inner loop.
static bool isGuard(const InvariantTest &On) {
  return !On.Statement->Source.From && !On.Test->Source.From;
}

namespace {
/// Splits a loop on one invariant test after another, within the budget.
class Splitter {
public:
  Splitter(const StmtRef &Loop, const PassContext &Ctx)
      : Ctx(Ctx), Growth(Ctx.limits()), Size(sizeOf(Loop)) {}

  /// Into at most \p Share copies.
  StmtRef split(const StmtRef &Loop, unsigned Share, bool IsGuarded) {
    auto [Found, Obstacle] = findInvariantTests(Loop, Ctx);
    // Each try copies the loop, so only the first few are made.
    constexpr size_t MaxTries = 8;
    for (const InvariantTest &On : llvm::ArrayRef(Found).take_front(MaxTries)) {
      Versions Loops = versionsOf(Loop, On);
      Obstacle = whyNotSplit(Loop, On, Loops, Share);
      if (!Obstacle.empty()) {
        Obstacle.insert(0, "unswitching on " + quote(On.Test, Ctx.F) + " ");
        continue;
      }
      record(On);
      StmtRef Choice = choose(On, Loops, Share, IsGuarded || On.NeedsGuard);
      return On.NeedsGuard && !IsGuarded ? guardByEntryTest(Loop, Choice, Ctx)
                                         : Choice;
    }
    Outcome.IsObvious = Obstacle.empty();
    Outcome.Reason =
        Obstacle.empty() ? "it holds no 'if' or 'switch'" : Obstacle;
    return Loop;
  }

  /// Why it stopped, and all of the proposal but its Result.
  Answer Outcome;
  Proposal Change;
  std::vector<std::string> Tests;
  unsigned Copies = 1;
  bool KeepsGuard = false;

private:
  bool isIdle(const StmtRef &Version) const {
    return isBlank(Version) || isIdleLoop(Version, Ctx);
  }

  Versions versionsOf(const StmtRef &Loop, const InvariantTest &On) const {
    Versions Result = matchSwitch(On.Statement)
                          ? versionsOfSwitch(Loop, On, Ctx.F)
                          : versionsOfBranch(Loop, On.Test, Ctx.F);
    for (StmtRef &Version : Result)
      Version = removeDeadCode(withoutRepetitions(Version, false), Ctx);
    return Result;
  }

  /// Counts the versions in, if they are within the budget. An idle one is
  /// free, since skip removal takes it away.
  std::string whyNotSplit(const StmtRef &Loop, const InvariantTest &On,
                          const Versions &Loops, unsigned Share) {
    if (Loops.empty())
      return "needs each case to have its own declarations, and each 'break' "
             "to end its case";
    unsigned Count = 0, OldSize = sizeOf(Loop), NewSize = 1 + sizeOf(On.Test);
    for (const StmtRef &Version : Loops) {
      if (isIdle(Version))
        continue;
      ++Count;
      NewSize += sizeOf(Version);
      std::optional<LoopShape> Shape = matchLoop(Version);
      if (Shape && !Growth.IsExhaustive &&
          (isBlank(Shape->Body) || !fallsThrough(makeBlock(Shape->Body))))
        return "would leave a loop that is empty or never repeats";
    }
    if (Count > 1 && isGuard(On) && !Growth.IsExhaustive) {
      // A second run would take the guard for a test of the author's.
      KeepsGuard |= !Growth.IsForPeople;
      return "gains little";
    }
    if (Count > 1 && Growth.IsForPeople &&
        ((On.IsBesideLoop && On.Statement->Source.From) || On.IsSelection))
      return (On.IsSelection
                  ? "would copy the loop for one '?:', which gains little"
                  : "would copy the inner loops too, which gains little") +
             Growth.Source;
    // The arms of a `switch` share no code, so each counts as half a copy.
    if (Count > 2)
      Count = std::max(2U, (Count + 1) / 2);
    if (Count > 1 &&
        (Count > Growth.UnswitchCopies || NewSize > Growth.UnswitchedSize))
      return "would make the code too large" + Growth.Source;
    if (Count > 1 &&
        (Count > Share || Size + NewSize - OldSize > Growth.UnswitchedSize)) {
      Outcome.NeedsSeal = true;
      return "would make too many copies" + Growth.Source;
    }
    if (!Growth.MayGrow && (On.NeedsGuard || NewSize > OldSize))
      return "would make the code grow, as it must not" + Growth.Source;
    Copies += std::max(Count, 1U) - 1;
    Size += NewSize - OldSize;
    return "";
  }

  void record(const InvariantTest &On) {
    std::string Test = quote(On.Test, Ctx.F);
    if (!isGuard(On) && !llvm::is_contained(Tests, Test))
      Tests.push_back(Test);
    Change.Assumes.insert(On.Assumes.begin(), On.Assumes.end());
    llvm::append_range(Change.Others, On.Within);
  }

  /// The versions that have more tests share the copies that are left equally.
  StmtRef choose(const InvariantTest &On, Versions Loops, unsigned Share,
                 bool IsGuarded) {
    bool FirstIsIdle = isIdle(Loops[0]);
    std::vector<StmtRef *> Open;
    for (StmtRef &Version : Loops) {
      if (matchLoop(Version) && !findInvariantTests(Version, Ctx).Found.empty())
        Open.push_back(&Version);
      else if (!isIdle(Version))
        Share -= Share > 0;
    }
    for (StmtRef *Version : Open)
      *Version = split(*Version, Share / Open.size(), IsGuarded);

    if (StmtRef Switch = matchSwitch(On.Statement))
      return buildSwitch(*Switch, Loops);
    // The guard of an inner loop nearly always holds, wherever it stands.
    if (!FirstIsIdle && noteOf(*On.Statement).Purpose != Scaffold::None)
      return makeGuard(On.Test, Loops[0], Loops[1]);
    return FirstIsIdle ? makeIf(negate(On.Test, Ctx.F), Loops[1], Loops[0])
                       : makeIf(On.Test, Loops[0], Loops[1]);
  }

  const PassContext &Ctx;
  const Limits &Growth;
  unsigned Size;
};
} // namespace

static std::string describe(llvm::ArrayRef<std::string> Tests) {
  if (Tests.empty())
    return "loop can be unswitched on the range of an inner loop";
  return "loop can be unswitched on " + llvm::join(Tests.drop_back(), ", ") +
         (Tests.size() > 1 ? " and " : "") + Tests.back();
}

static Answer unswitchLoop(const StmtRef &Loop, const PassContext &Ctx) {
  Splitter Splits(Loop, Ctx);
  unsigned Share =
      Ctx.limits().UnswitchCopies / noteOf(*matchLoop(Loop)).Copies;
  StmtRef Result = Splits.split(Loop, Share, false);
  if (Result == Loop) {
    Splits.Outcome.NeedsSeal |= Splits.KeepsGuard;
    return Splits.Outcome;
  }
  if (std::string Why = whyNotCopy(Loop); !Why.empty())
    return Answer::decline(Why);
  Splits.Change.Message = describe(Splits.Tests);
  Splits.Change.Result = changeNotes(Result, [&](LoopNote &Note) {
    Note.Copies *= Splits.Copies;
    if (Splits.Outcome.NeedsSeal) {
      Note.Done.insert("loop-unswitch");
      Note.Sealed = true;
    }
  });
  return Answer::propose(Splits.Change);
}

extern const Pass UnswitchPass = {
    .Check = {"loop-unswitch",
              "Moves an invariant 'if' or 'switch' out of a loop"},
    .Run = unswitchLoop};

} // namespace loopcert::transforms
