#include "tool/compare/Comparison.h"

#include "semantics/interp/Testing.h"
#include "semantics/obligation/WorkLimit.h"
#include "tool/compare/Helpers.h"
#include "tool/compare/Inline.h"
#include "tool/compare/Interchange.h"
#include "tool/compare/Rename.h"
#include "tool/compare/Search.h"
#include "tool/engine/EditedUnit.h"
#include "tool/support/Text.h"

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

namespace {

/// Looks for a proof that one function refines another.
class Prover {
public:
  Prover(const Function &Old, const Unit &OldFile, const Function &New,
         const Unit &NewFile, Solver &Smt)
      : Language(OldFile.Language), Smt(Smt),
        Allowed(allowedAssumptions(Language, Profile::Portable)) {
    Allowed.insert(assumption::QuietFloats);
    for (Unfolding Where :
         {Unfolding::WhereOneSideCalls, Unfolding::Everywhere}) {
      Sides Both = unfoldCalls(Old, OldFile, New, NewFile, Where);
      Both.New = adoptLocalNames(Both.Old, Both.New);
      if (Forms.empty() || Forms.back().Assumes != Both.Assumes)
        Forms.push_back(std::move(Both));
    }
  }

  bool simulates(bool Quickly, unsigned Percent) {
    return tryEachForm(Percent, [&](const Sides &Both) {
      SearchResult Found =
          searchProof(Both.Old, Both.New, Allowed, Smt, Quickly);
      if (&Both == &Forms.front())
        Failure = describeFailure(Found);
      return Found;
    });
  }

  bool simulatesAfterInterchange(unsigned Percent) {
    return tryEachForm(Percent, [&](const Sides &Both) {
      return searchAfter(interchangeToward(Both.Old, Both.New, Allowed, Smt,
                                           optionsFor("loop-interchange")),
                         Both.New);
    });
  }

  /// Unswitching by hand drops a copy of the loop that is left with nothing to
  /// do, and a simulation cannot skip a loop. So our own pass goes first.
  bool simulatesAfterUnswitching(unsigned Percent) {
    return tryEachForm(Percent, [&](const Sides &Both) {
      return searchAfter(
          runPipeline(Both.Old, Allowed, Smt, optionsFor("loop-unswitch")),
          Both.New);
    });
  }

  /// Of the proof, once there is one.
  Assumptions Assumes;
  std::string Failure;

private:
  bool tryEachForm(unsigned Percent,
                   llvm::function_ref<SearchResult(const Sides &)> Search) {
    WorkLimit Stage = percentOfRest(Percent);
    for (auto [Index, Both] : llvm::enumerate(Forms)) {
      WorkLimit Share = percentOfRest(100 / (Forms.size() - Index));
      if (SearchResult Found = Search(Both); Found.Outcome.Proved) {
        Assumes = std::move(Found.Assumes);
        Assumes.insert(Both.Assumes.begin(), Both.Assumes.end());
        return true;
      }
    }
    return false;
  }

  PipelineOptions optionsFor(llvm::StringRef Only) const {
    return {.Goal = Profile::Eager,
            .Language = {.SignedOverflowWraps = Language.SignedOverflowWraps},
            .IsTaken = Language.IsTaken,
            .IsEnabled = [=](llvm::StringRef Check) { return Check == Only; }};
  }

  /// Goes on from where the proved rounds of \p Start have led, if anywhere.
  SearchResult searchAfter(const PipelineResult &Start, const Function &New) {
    const FunctionProof &Steps = *Start.Proof;
    if (Steps.rounds().empty())
      return {};
    SearchResult Found = searchProof(Steps.function(), New, Allowed, Smt, true);
    if (!Found.Outcome.Proved)
      Found = searchProof(Steps.function(), New, Allowed, Smt, false);
    for (const Round &Chains : Steps.rounds())
      for (const Chain &Taken : Chains)
        for (const Step &Next : Taken.Steps)
          Found.Assumes.insert(Next.How.Assumes.begin(),
                               Next.How.Assumes.end());
    return Found;
  }

  const Dialect &Language;
  Solver &Smt;
  Assumptions Allowed;
  /// The two functions, with ever more of their calls unfolded.
  std::vector<Sides> Forms;
};

} // namespace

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
  Prover Proofs(Old.Code, OldFile, New.Code, NewFile, Smt);
  auto Refuted = [&]() -> Difference {
    return {Name, Result::Refuted, Tests.Counterexample};
  };
  auto Proved = [&]() -> Difference {
    Assumptions All = Proofs.Assumes;
    All.insert(Old.Assumes.begin(), Old.Assumes.end());
    All.insert(New.Assumes.begin(), New.Assumes.end());
    return {Name, Result::Proved,
            All.empty() ? "" : "assuming " + llvm::join(All, ", ")};
  };
  // From the cheapest to the dearest. A proof is tested too.
  if (Tests.refutes(FirstTests, 10))
    return Refuted();
  if (Proofs.simulates(/*Quickly=*/true, 25))
    return Proved();
  if (Tests.refutes(ManyTests, 20))
    return Refuted();
  if (Proofs.simulatesAfterInterchange(40) ||
      Proofs.simulates(/*Quickly=*/false, 60) ||
      Proofs.simulatesAfterUnswitching(50))
    return Proved();
  if (Tests.refutes(LongTests, 100))
    return Refuted();
  return {Name, Result::Unknown, Proofs.Failure + "\n" + Tests.summary()};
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

static Difference helperOnOneSide(const std::string &Name, bool InOld) {
  return {Name, Result::Proved,
          onOneSide(Name, InOld).Detail +
              ", and it is static, so only its callers matter"};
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
  // Those whose declarations need no look.
  std::set<std::string> Settled;
  auto OldFunctions = functionsOf(Old), NewFunctions = functionsOf(New);
  for (const auto &[Name, Both] : pairByName(OldFunctions, NewFunctions)) {
    auto [Was, Is] = Both;
    if (!Was || !Is) {
      bool IsHelper = isPrivateHelper(Name, Was ? Old : New, Was ? New : Old);
      All.push_back(IsHelper ? helperOnOneSide(Name, Was)
                             : onOneSide(Name, Was));
      Settled.insert(Name);
    } else if (!sameFunction(**Was, **Is)) {
      Changed.emplace_back(*Was, *Is);
    }
  }
  llvm::append_range(All, compareChanged(Changed, Old, New, Smt));
  std::ranges::sort(All, {}, &Difference::Name);
  for (const Difference &Found : All)
    if (Found.Outcome != Result::Proved)
      Settled.insert(Found.Name);
  for (const auto &[Name, Both] :
       pairByName(Old.Declarations, New.Declarations)) {
    auto [Was, Is] = Both;
    if (Settled.contains(Name))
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
