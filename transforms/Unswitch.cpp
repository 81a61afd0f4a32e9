// loop-unswitch. A test that the loop cannot change has one outcome in every
// iteration, so it can choose once between copies of the loop. If it can go
// wrong, the loop must be about to evaluate it anyway.

#include "semantics/cminor/Walk.h"
#include "transforms/CostModel.h"
#include "transforms/DeadCode.h"
#include "transforms/LoopNote.h"
#include "transforms/Passes.h"
#include "transforms/SkipRemoval.h"
#include "transforms/support/Effects.h"
#include "transforms/support/Fold.h"
#include "transforms/support/Hoisting.h"
#include "transforms/support/Jumps.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace loopcert {

static constexpr const char *Check = "loop-unswitch";

namespace {
/// An invariant test.
struct Candidate {
  ExprRef Test;
  /// The `if` or `switch` statement, and its place in the loop.
  StmtRef Statement;
  Path Place;
  /// The inner loops around it.
  std::vector<const Origin *> Within;
  bool NeedsGuard = false;
  Assumptions Assumes;
};

class CandidateSearch {
public:
  CandidateSearch(const StmtRef &Loop, const PassContext &Ctx)
      : Loop(Loop), Ctx(Ctx), Changes(Loop, Ctx) {
    searchBody(Loop, false);
  }

  /// In source order.
  std::vector<Candidate> Found;
  std::string Obstacle = "it holds no 'if' or 'switch'";

private:
  void searchBody(const StmtRef &S, bool InText) {
    Path Body = {1, 0, 0, matchLoop(S)->TestsFirst ? 1U : 0U, 0};
    llvm::append_range(Here.Place, Body);
    search(stmtAt(S, Body), childrenAreInText(S, InText));
    Here.Place.resize(Here.Place.size() - Body.size());
  }

  void search(const StmtRef &S, bool InText) {
    if (std::optional<LoopShape> Inner = matchLoop(S)) {
      Here.Within.push_back(Inner->Written);
      if (!S->Source.From || S->Source.From->Frozen.empty())
        searchBody(S, InText);
      return Here.Within.pop_back();
    }
    if (!InText || isReplaceable(S))
      examine(S);
    for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
      Here.Place.push_back(Index);
      search(Kid, childrenAreInText(S, InText));
      Here.Place.pop_back();
    }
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
    if (hasEffectText(Test))
      note(0, Test, "it has a side effect");
    else if ((!InText || isReplaceable(Test)) && consider(Test))
      return;
    for (const ExprRef &Operand : Test->Args)
      if (IsLogic)
        considerOperands(Operand, childrenAreInText(Test, InText));
  }

  bool consider(const ExprRef &Test) {
    std::set<VarId> Read = readVariables(Test);
    if (Read.empty() && !readsMemory(Test))
      return note(0, Test, "it is a constant");
    Candidate Next = Here;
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
    Found.push_back(std::move(Next));
    return true;
  }

  /// Keeps the obstacle of the test that came nearest.
  bool note(int Rank, const ExprRef &Test, const std::string &Why) {
    if (Rank > ObstacleRank)
      Obstacle = "the test " + quote(Test, Ctx.F) + onLine(Here.Statement) +
                 " stays: " + Why;
    ObstacleRank = std::max(Rank, ObstacleRank);
    return false;
  }

  const StmtRef &Loop;
  const PassContext &Ctx;
  Effects Changes;
  Candidate Here;
  int ObstacleRank = -1;
};

/// Splits a loop on one invariant test after another, within the budget.
class Splitter {
public:
  Splitter(const StmtRef &Loop, const PassContext &Ctx)
      : Ctx(Ctx), Limits(budgetFor(Ctx.Options.Goal)),
        EarlierCopies(noteOf(*matchLoop(Loop)).Copies), Size(sizeOf(Loop)) {}

  StmtRef split(const StmtRef &Loop, bool IsGuarded) {
    CandidateSearch Search(Loop, Ctx);
    std::string Obstacle = Search.Obstacle;
    // Each try copies the loop, so only the first few are made.
    constexpr size_t MaxTries = 8;
    for (const Candidate &Next :
         llvm::ArrayRef(Search.Found).take_front(MaxTries)) {
      std::vector<StmtRef> Versions = versionsOf(Loop, Next);
      Obstacle = whyNotSplit(Loop, Next, Versions);
      if (Obstacle.empty())
        return join(Loop, Next, std::move(Versions), IsGuarded);
    }
    if (Tests.empty())
      Outcome.Message = Obstacle;
    return Loop;
  }

  /// All but its Result.
  Attempt Outcome;
  std::vector<std::string> Tests;
  unsigned Copies = 1;

private:
  /// A `switch` without a default has one more version than arms.
  std::vector<StmtRef> versionsOf(const StmtRef &Loop, const Candidate &On) {
    std::vector<StmtRef> Versions;
    if (StmtRef Switch = matchSwitch(On.Statement)) {
      size_t Count = Switch->Kids.size() + !hasDefault(*Switch);
      for (size_t Index = 0; Index < Count; ++Index) {
        StmtRef Arm = selectArm(Switch, Index);
        if (!Arm)
          return {};
        Versions.push_back(
            replaceAt(Loop, {{On.Place, inPlaceOf(On.Statement, Arm)}}));
      }
    } else {
      ExprRef Opposite = negate(On.Test, Ctx.F);
      for (bool Holds : {true, false})
        Versions.push_back(
            Folder(Ctx.F, {.Decided = {{On.Test, Holds}, {Opposite, !Holds}}},
                   {})
                .fold(Loop));
    }
    for (StmtRef &Version : Versions)
      Version = removeDeadCode(Version, Ctx);
    return Versions;
  }

  static bool hasDefault(const Stmt &Switch) {
    return llvm::any_of(Switch.Cases,
                        [](const Case &C) { return C.IsDefault; });
  }

  /// Counts the versions in, if they are within the budget.
  std::string whyNotSplit(const StmtRef &Loop, const Candidate &On,
                          const std::vector<StmtRef> &Versions) {
    std::string Subject = "unswitching on " + quote(On.Test, Ctx.F);
    std::string Profile = underProfile(Ctx.Options.Goal);
    if (Versions.empty())
      return Subject + " needs each 'break' of the 'switch' to end its case";
    unsigned Count = 0, OldSize = sizeOf(Loop), NewSize = 1 + sizeOf(On.Test);
    for (const StmtRef &Version : Versions) {
      if (isIdleLoop(Version, Ctx))
        continue;
      ++Count;
      NewSize += sizeOf(Version);
      StmtRef Body = matchLoop(Version)->Body;
      if (!Limits.TakesAnyGain &&
          (isBlank(Body) || !fallsThrough(makeBlock(Body))))
        return Subject + " would leave a loop that is empty or never repeats";
    }
    // A guard that an inner loop was given is not worth a copy of this one.
    bool IsGuard = !On.Statement->Source.From && !slotOf(On.Test);
    bool Grows = NewSize > OldSize;
    if (Grows && IsGuard && !Limits.TakesAnyGain)
      return Subject + " gains little";
    if (Grows &&
        (Count > Limits.UnswitchCopies || NewSize > Limits.UnswitchedSize))
      return Subject + " would make the code too large" + Profile;
    unsigned AllCopies = Copies + std::max(Count, 1U) - 1;
    unsigned AllSize = Size + NewSize - OldSize;
    if (Grows && Count > 1 &&
        (AllCopies * EarlierCopies > Limits.UnswitchCopies ||
         AllSize > Limits.UnswitchedSize)) {
      Outcome.NeedsSeal = true;
      return Subject + " would make too many copies" + Profile;
    }
    Copies = AllCopies;
    Size = AllSize;
    return "";
  }

  StmtRef join(const StmtRef &Loop, const Candidate &On,
               std::vector<StmtRef> Versions, bool IsGuarded) {
    if (std::string Test = quote(On.Test, Ctx.F);
        !llvm::is_contained(Tests, Test))
      Tests.push_back(Test);
    Outcome.Assumes.insert(On.Assumes.begin(), On.Assumes.end());
    llvm::append_range(Outcome.Others, On.Within);
    bool FirstIsIdle = isIdleLoop(Versions[0], Ctx);
    for (StmtRef &Version : Versions)
      Version = split(Version, IsGuarded || On.NeedsGuard);

    StmtRef Choice;
    if (StmtRef Switch = matchSwitch(On.Statement))
      Choice = buildSwitch(*Switch, Versions);
    else if (FirstIsIdle)
      Choice = makeIf(negate(On.Test, Ctx.F), Versions[1], Versions[0]);
    else
      Choice = makeIf(On.Test, Versions[0], Versions[1]);
    return On.NeedsGuard && !IsGuarded ? guardByEntryTest(Loop, Choice, Ctx)
                                       : Choice;
  }

  static StmtRef buildSwitch(const Stmt &Old,
                             const std::vector<StmtRef> &Versions) {
    std::vector<Case> Cases = Old.Cases;
    Cases.resize(Versions.size(), {.IsDefault = true});
    std::vector<StmtRef> Arms;
    for (auto [Index, Version] : llvm::enumerate(Versions)) {
      StmtRef Arm = makeSeq({Version, makeExit(0)});
      Arms.push_back(Index < Old.Kids.size() ? inPlaceOf(Old.Kids[Index], Arm)
                                             : Arm);
    }
    return makeBlock(
        makeSwitch(Old.Args[0], std::move(Cases), std::move(Arms)));
  }

  const PassContext &Ctx;
  Budget Limits;
  unsigned EarlierCopies, Size;
};
} // namespace

Attempt unswitchLoop(const StmtRef &Loop, const PassContext &Ctx) {
  Splitter Versions(Loop, Ctx);
  StmtRef Result = Versions.split(Loop, false);
  Attempt Outcome = std::move(Versions.Outcome);
  if (Versions.Tests.empty())
    return Outcome;
  if (std::string Why = whyNotCopy(Loop); !Why.empty())
    return Attempt::decline(Why);
  Outcome.Message =
      "loop can be unswitched on " + llvm::join(Versions.Tests, " and ");
  Outcome.Result = changeNotes(Result, [&](LoopNote &Note) {
    Note.Copies *= Versions.Copies;
    if (Outcome.NeedsSeal) {
      Note.Done.insert(Check);
      Note.Sealed = true;
    }
  });
  return Outcome;
}

} // namespace loopcert
