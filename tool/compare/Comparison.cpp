#include "tool/compare/Comparison.h"

#include "semantics/interp/Testing.h"
#include "semantics/obligation/WorkLimit.h"
#include "tool/compare/Inline.h"
#include "tool/compare/Rename.h"
#include "tool/compare/Search.h"
#include "tool/engine/EditedUnit.h"
#include "tool/support/Text.h"
#include "transforms/Pipeline.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert {
namespace {

using Result = Difference::Result;

constexpr TestBudget FirstTests = {.Runs = 40, .Fuel = 5000};
constexpr TestBudget ManyTests = {.Runs = 800, .Fuel = 5000, .Seed = 2};
constexpr TestBudget LongTests = {.Runs = 40, .Fuel = 2000000, .Seed = 3};

/// The work for each page of functions that differ, or for less than a page.
constexpr uint64_t WorkPerPage = 160'000'000, BytesPerPage = 5000;

/// A part of the work that is left, so that later stages get their turn.
WorkLimit percentOfRest(unsigned Percent) {
  return WorkLimit(WorkLimit::left() / 100 * Percent);
}

/// Runs two functions on generated inputs.
class Refuter {
public:
  Refuter(const LoweredFunction &Old, const Unit &OldFile,
          const LoweredFunction &New, const Unit &NewFile) {
    if (llvm::Error Failure =
            llvm::joinErrors(inlineCalls(Old, OldFile).moveInto(OldCode),
                             inlineCalls(New, NewFile).moveInto(NewCode)))
      llvm::handleAllErrors(std::move(Failure), [&](llvm::ErrorInfoBase &Why) {
        Obstacle = Why.message();
      });
    else
      NewCode = adoptLocalNames(OldCode, NewCode);
  }

  bool refutes(TestBudget Budget, unsigned Percent) {
    if (!Obstacle.empty())
      return false;
    WorkLimit Share = percentOfRest(Percent);
    TestResult Outcome = testFunctions(OldCode, NewCode, Budget);
    Conclusive += Outcome.Conclusive;
    Counterexample = Outcome.Counterexample;
    return !Counterexample.empty();
  }

  std::string summary() const {
    if (!Obstacle.empty())
      return "not tested, because " + Obstacle;
    return "no difference in " + countOf(Conclusive, "conclusive test run");
  }

  std::string Counterexample;

private:
  Function OldCode, NewCode;
  std::string Obstacle;
  unsigned Conclusive = 0;
};

} // namespace

llvm::Expected<std::unique_ptr<Unit>>
lowerForComparison(const CompileJob &Job) {
  LoweringOptions Options =
      wholeUnitOptions(Profile::Portable, /*SingleConfig=*/true);
  Options.WantsHeader = [](const std::string &) { return true; };
  return lowerFile(Job, Options);
}

static bool sameParameters(const Function &A, const Function &B) {
  return std::ranges::equal(llvm::ArrayRef(A.Vars).take_front(A.ParamCount),
                            llvm::ArrayRef(B.Vars).take_front(B.ParamCount), {},
                            &Variable::Ty, &Variable::Ty);
}

static std::string describeFailure(const SearchResult &Search) {
  const Origin *Near = Search.Outcome.Near;
  return "no proof among " + countOf(Search.Tried, "loop alignment") + ": " +
         Search.Outcome.Reason +
         (Near ? " (near line " + std::to_string(Near->Line) +
                     " of the new file)"
               : "");
}

/// Unswitching by hand drops a copy of the loop that is left with nothing to
/// do, and a simulation cannot skip a loop. So our own pass goes first.
static SearchResult searchAfterUnswitching(const Function &Old,
                                           const Function &New,
                                           const Dialect &Language,
                                           const Assumptions &Allowed,
                                           Solver &Smt) {
  WorkLimit Share = percentOfRest(50);
  PipelineResult Unswitched = runPipeline(
      Old, Allowed, Smt,
      {.Goal = Profile::Eager,
       .Language = {.SignedOverflowWraps = Language.SignedOverflowWraps},
       .IsTaken = Language.IsTaken,
       .IsEnabled = [](llvm::StringRef Check) {
         return Check == "loop-unswitch";
       }});
  const FunctionProof &Steps = *Unswitched.Proof;
  if (Steps.rounds().empty())
    return {};
  SearchResult Search = searchProof(Steps.function(), New, Allowed, Smt, true);
  if (!Search.Outcome.Proved)
    Search = searchProof(Steps.function(), New, Allowed, Smt, false);
  for (const Round &Chains : Steps.rounds())
    for (const Chain &Taken : Chains)
      for (const Step &Next : Taken.Steps)
        Search.Assumes.insert(Next.How.Assumes.begin(), Next.How.Assumes.end());
  return Search;
}

static Difference compareFunctions(const LoweredFunction &Old,
                                   const Unit &OldFile,
                                   const LoweredFunction &New,
                                   const Unit &NewFile, Solver &Smt) {
  const std::string &Name = Old.Code.Name;
  for (const LoweredFunction *F : {&Old, &New})
    if (!F->Incomparable.empty())
      return {Name, Result::Unknown,
              (F->Code.Body ? "" : "it cannot be lowered: ") + F->Incomparable};
  if (!sameParameters(Old.Code, New.Code))
    return {Name, Result::Unknown, "its parameters have changed"};
  if (Old.Signature != New.Signature)
    return {Name, Result::Unknown,
            "its type, attributes, pragmas, qualifiers or static objects have "
            "changed"};
  Refuter Tests(Old, OldFile, New, NewFile);
  Function Renamed = adoptLocalNames(Old.Code, New.Code);
  Assumptions Allowed = allowedAssumptions(OldFile.Language, Profile::Portable);
  Allowed.insert(assumption::QuietFloats);
  // From the cheapest to the dearest. A proof is tested too.
  auto Prove = [&](bool Quickly, unsigned Percent) {
    WorkLimit Share = percentOfRest(Percent);
    return searchProof(Old.Code, Renamed, Allowed, Smt, Quickly);
  };
  if (Tests.refutes(FirstTests, 10))
    return {Name, Result::Refuted, Tests.Counterexample};
  SearchResult Search = Prove(true, 25);
  if (!Search.Outcome.Proved) {
    if (Tests.refutes(ManyTests, 20))
      return {Name, Result::Refuted, Tests.Counterexample};
    Search = Prove(false, 60);
  }
  if (!Search.Outcome.Proved)
    if (SearchResult Second = searchAfterUnswitching(
            Old.Code, Renamed, OldFile.Language, Allowed, Smt);
        Second.Outcome.Proved)
      Search = std::move(Second);
  if (Search.Outcome.Proved) {
    Search.Assumes.insert(Old.Assumes.begin(), Old.Assumes.end());
    Search.Assumes.insert(New.Assumes.begin(), New.Assumes.end());
    return {Name, Result::Proved,
            Search.Assumes.empty()
                ? ""
                : "assuming " + llvm::join(Search.Assumes, ", ")};
  }
  if (Tests.refutes(LongTests, 100))
    return {Name, Result::Refuted, Tests.Counterexample};
  return {Name, Result::Unknown,
          describeFailure(Search) + "\n" + Tests.summary()};
}

/// Pairs the entries of two maps; a side that lacks the key gets null.
template <typename T>
static std::map<std::string, std::pair<const T *, const T *>>
pairByName(const std::map<std::string, T> &Old,
           const std::map<std::string, T> &New) {
  std::map<std::string, std::pair<const T *, const T *>> Pairs;
  for (const auto &[Name, Value] : Old)
    Pairs[Name].first = &Value;
  for (const auto &[Name, Value] : New)
    Pairs[Name].second = &Value;
  return Pairs;
}

static std::map<std::string, const LoweredFunction *>
functionsOf(const Unit &File) {
  std::map<std::string, const LoweredFunction *> ByName;
  for (const LoweredFunction &F : File.Functions)
    ByName[F.Code.Name] = &F;
  return ByName;
}

static Difference onOneSide(const std::string &Name, bool InOld) {
  return {Name, Result::Unknown,
          InOld ? "only the old file defines it"
                : "only the new file defines it"};
}

using FunctionPair =
    std::pair<const LoweredFunction *, const LoweredFunction *>;

static uint64_t workFor(llvm::ArrayRef<FunctionPair> Changed) {
  auto BytesOf = [](const LoweredFunction *F) {
    return F->Where ? F->Where->End - F->Where->Begin : 0;
  };
  uint64_t Bytes = 0;
  for (auto [Was, Is] : Changed)
    Bytes += std::max(BytesOf(Was), BytesOf(Is));
  return WorkPerPage / BytesPerPage * std::max(Bytes, BytesPerPage);
}

/// Each function gets an equal share of the work. Those that it does not decide
/// try again with what the others have left, if that is more.
static std::vector<Difference>
compareChanged(llvm::ArrayRef<FunctionPair> Changed, const Unit &Old,
               const Unit &New, Solver &Smt) {
  WorkLimit Whole(workFor(Changed));
  std::vector<Difference> All(Changed.size());
  std::vector<uint64_t> Shares(Changed.size());
  for (unsigned Turn = 0; Turn < 2; ++Turn) {
    size_t Waiting =
        std::ranges::count(All, Result::Unknown, &Difference::Outcome);
    for (auto [Both, Found, Share] : llvm::zip_equal(Changed, All, Shares)) {
      if (Found.Outcome != Result::Unknown)
        continue;
      uint64_t Offered = WorkLimit::left() / Waiting--;
      if (Turn > 0 && Offered <= Share)
        continue;
      Share = Offered;
      WorkLimit Own(Share);
      Found = compareFunctions(*Both.first, Old, *Both.second, New, Smt);
    }
  }
  return All;
}

std::vector<Difference> compareUnits(const Unit &Old, const Unit &New,
                                     Solver &Smt) {
  std::vector<Difference> All;
  std::vector<FunctionPair> Changed;
  auto OldFunctions = functionsOf(Old), NewFunctions = functionsOf(New);
  for (const auto &[Name, Both] : pairByName(OldFunctions, NewFunctions)) {
    auto [Was, Is] = Both;
    if (!Was || !Is)
      All.push_back(onOneSide(Name, Was));
    else if (!sameFunction(**Was, **Is))
      Changed.emplace_back(*Was, *Is);
  }
  llvm::append_range(All, compareChanged(Changed, Old, New, Smt));
  std::ranges::sort(All, {}, &Difference::Name);
  std::set<std::string> Undecided;
  for (const Difference &Found : All)
    if (Found.Outcome != Result::Proved)
      Undecided.insert(Found.Name);
  for (const auto &[Name, Both] :
       pairByName(Old.Declarations, New.Declarations)) {
    auto [Was, Is] = Both;
    if (Undecided.contains(Name))
      continue;
    if (Was && Is && *Was != *Is)
      All.push_back(
          {Name, Result::Unknown,
           "its declaration has changed\nold: " + *Was + "\nnew: " + *Is});
    // A type or a prototype matters only through the definitions that use it.
    else if ((!Was || !Is) && !(Was ? Was : Is)->starts_with("declared "))
      All.push_back(onOneSide(Name, Was));
  }
  return All;
}

} // namespace loopcert
