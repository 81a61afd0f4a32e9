#include "tool/engine/Candidate.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"
#include "semantics/interp/Testing.h"
#include "semantics/proof/Inlining.h"
#include "tool/engine/Claims.h"
#include "tool/engine/CutPoints.h"
#include "tool/engine/Guards.h"
#include "transforms/cost/CostModel.h"
#include "transforms/syntax/Lines.h"

#include "llvm/Support/FormatVariadic.h"

#include <algorithm>

namespace loopcert {

/// Runs of the passes before a function that fails its tests or cannot be
/// printed is left as written.
static constexpr unsigned MaxAttempts = 4;
/// Trying each nest alone takes time in the square of their number.
static constexpr size_t MaxNestsTriedAlone = 24;
static constexpr size_t MaxNestsInOnePiece = 8;

static bool holds(const Origin &Outer, const Origin &Inner) {
  return Outer.Begin <= Inner.Begin && Inner.End <= Outer.End;
}

Candidate::Candidate(const LoweredFunction &Original, const Dialect &Language,
                     const EngineOptions &Options, Solver &Smt)
    : Original(Original), Language(Language), Options(Options), Smt(Smt) {
  if (Original.Code.Body)
    propose();
}

void Candidate::propose() {
  for (unsigned Count = 1;; ++Count) {
    std::optional<Fault> Failure = attempt();
    if (!Failure)
      return;
    if (Count == MaxAttempts)
      return abandon(*Failure);
    restrict(*Failure, /*Totally=*/false);
  }
}

std::optional<Fault> Candidate::attempt() {
  Edits.clear();
  Emitted.reset();
  runPasses();
  if (nests().empty())
    return std::nullopt;
  if (std::optional<Fault> Refuted = test())
    return Refuted;
  if (llvm::Error Failure = print().moveInto(Edits))
    return Fault{EmittedTextCheck,
                 "the rewrite cannot be written as C: " +
                     llvm::toString(std::move(Failure)),
                 findUnprintableNests()};
  return std::nullopt;
}

void Candidate::runPasses(const Origin *OnlyWithin) {
  PipelineResult Result = runPipeline(
      Original.Code, allowedAssumptions(Language, Options.Goal), Smt,
      {.Goal = Options.Goal,
       .Compiler = Options.CompilerModel,
       .Language = {Language.C99, Language.SignedOverflowWraps,
                    Original.LayoutsVary ? "" : Language.AddressType,
                    Language.SizeType},
       .IsTaken = Language.IsTaken,
       .IsEnabled = Options.IsEnabled,
       .Forbids = [&](const Origin &Loop,
                      llvm::StringRef Check) -> std::string {
         if (OnlyWithin && !holds(*OnlyWithin, Loop))
           return "another nest is being tried alone";
         return forbids(Loop, Check);
       }});
  Proof = std::move(Result.Proof);
  Origins = std::move(Result.Origins);
  Outcomes = std::move(Result.Outcomes);
}

std::string Candidate::forbids(const Origin &Loop,
                               llvm::StringRef Check) const {
  if (auto Found = Bans.find(&Loop); Found != Bans.end())
    if (Found->second.Total || Found->second.Check == Check)
      return Found->second.Cause.Reason;
  if (Loop.File != Original.Where->File)
    return "the loop is in another file than its function";
  if (!Options.Forbids)
    return "";
  unsigned Breaks = countLineEnds(
      llvm::StringRef(Loop.File->Text).slice(Loop.Begin, Loop.End));
  return Options.Forbids({*Loop.File, Original.Code.Name, Loop.Line,
                          Loop.Line + Breaks, Loop.Begin},
                         Check);
}

/// Both sides run the callees that the chain has inlined.
static TestResult testChain(const Function &Stage, const Context &Around,
                            const Chain &Taken) {
  StmtRef Old = stmtAt(Stage.Body, Taken.Place),
          New = Taken.Steps.back().Result;
  Assumptions Inlined;
  for (const Step &Next : Taken.Steps)
    if (Next.How.By == Witness::Rule::Inlining)
      Inlined.insert(Next.How.Assumes.begin(), Next.How.Assumes.end());
  if (Inlined.empty())
    return testRewrite(Stage, Around, Old, New);
  Function Whole = Stage;
  for (StmtRef *Side : {&Old, &New})
    *Side = expandCalls(*Side, Whole, [&](const Stmt &Call) {
      return Inlined.contains(assumptionAbout(*calleeOf(Call)));
    });
  return testRewrite(Whole, Around, Old, New);
}

std::optional<Fault> Candidate::test() {
  Function Stage = Proof->function();
  Stage.Body = Original.Code.Body;
  std::set<std::pair<unsigned, unsigned>> Refuted;
  Fault Failure{InterpreterCheck};
  Conclusive.clear();
  for (auto [RoundIndex, Chains] : llvm::enumerate(Proof->rounds())) {
    Conclusive.emplace_back();
    FunctionFacts Facts(Stage);
    std::vector<std::pair<Path, StmtRef>> Results;
    for (auto [ChainIndex, C] : llvm::enumerate(Chains)) {
      const StmtRef &New = C.Steps.back().Result;
      TestResult Result = testChain(Stage, Facts.contextAt(C.Place), C);
      Conclusive.back().push_back(Result.Conclusive);
      Results.emplace_back(C.Place, New);
      if (Result.Counterexample.empty())
        continue;
      if (Refuted.empty())
        Failure.Reason = "the rewrite failed a test: " + Result.Counterexample;
      Refuted.emplace(RoundIndex, ChainIndex);
    }
    Stage.Body = replaceAt(Stage.Body, std::move(Results));
  }
  if (Refuted.empty())
    return std::nullopt;
  for (const auto &[Loop, Outcome] : Outcomes)
    if (llvm::any_of(Outcome.Chains,
                     [&](auto Chain) { return Refuted.contains(Chain); }))
      Failure.Near.push_back(Loop->Begin);
  return Failure;
}

llvm::Expected<std::vector<TextEdit>> Candidate::print() const {
  llvm::Expected<std::vector<TextEdit>> Printed = printEdits(
      Original, Proof->function(), Language, {.KeepLines = Options.KeepLines});
  if (!Printed)
    return Printed;
  if (Printed->empty())
    return llvm::createStringError("the text would stay the same");
  const Origin &Where = *Original.Where;
  if (Options.Reformat)
    *Printed = Options.Reformat(*Where.File, Where.Begin, Where.End, *Printed);
  // Nobody edits the text that is compiled in place of the source.
  if (!Options.KeepLines)
    if (llvm::Error Failure =
            guardEdits(Original, Proof->function(), *Printed,
                       findReliance(Original.Code, *Proof, Smt), Language)
                .moveInto(*Printed))
      return Failure;
  if (llvm::Error Failure =
          checkEdits(Original, *Printed, Options.SingleConfig))
    return Failure;
  return Printed;
}

std::vector<unsigned> Candidate::findUnprintableNests() {
  std::vector<Nest> All = nests();
  std::vector<unsigned> Culprits;
  if (All.size() == 1 || All.size() > MaxNestsTriedAlone)
    return Culprits;
  LoopOutcomes Together = std::move(Outcomes);
  for (const Nest &Alone : All) {
    runPasses(Alone.Root);
    if (llvm::errorToBool(print().takeError()))
      Culprits.push_back(Alone.Root->Begin);
  }
  Outcomes = std::move(Together);
  return Culprits;
}

std::vector<Candidate::Nest> Candidate::nests() const {
  std::vector<Nest> All;
  for (const WrittenLoop &Loop : Original.Loops) {
    auto Found = Outcomes.find(Loop.Where);
    if (Found == Outcomes.end() || Found->second.Rewrites.empty())
      continue;
    if (All.empty() || !holds(*All.back().Root, *Loop.Where))
      All.push_back({Loop.Where, {}});
    All.back().Loops.push_back(Loop.Where);
  }
  return All;
}

/// Only a new kind counts, since the copies of a body repeat its warnings.
static std::optional<Fault> findNewWarning(const LoweredFunction &Old,
                                           const LoweredFunction &New,
                                           const OffsetMap &ToOld) {
  std::optional<Fault> Found;
  for (const auto &[Name, Offsets] : New.Warnings) {
    if (Old.Warnings.contains(Name))
      continue;
    if (!Found)
      Found = {EmittedTextCheck,
               "the rewritten text would draw a new warning (" + Name + ")"};
    for (unsigned Offset : Offsets)
      Found->Near.push_back(ToOld(Offset));
  }
  return Found;
}

Verdict Candidate::proveLink(const Function &New, const OffsetMap &ToNew) {
  const StmtRef &Final = Proof->function().Body;
  std::vector<const Origin *> Roots;
  for (const Nest &N : nests())
    Roots.push_back(N.Root);
  // Cut points keep a long proof linear, but forget the constants before them.
  Witness Other = Link = pairInOrder(Final, New.Body);
  Witness &Split = Roots.size() > MaxNestsInOnePiece ? Link : Other;
  Split.CutPoints = findCutPoints(Final, New.Body, Roots, ToNew);
  Verdict Result = Proof->link(New, Link);
  if (Result.Proved || Split.CutPoints.empty() ||
      !Proof->link(New, Other).Proved)
    return Result;
  Link = std::move(Other);
  return Verdict::proved();
}

std::optional<Fault> Candidate::link(const EditedUnit &Edited, size_t Index) {
  llvm::Expected<const LoweredFunction *> Found = Edited.function(Index);
  if (!Found)
    return Fault{EmittedTextCheck, llvm::toString(Found.takeError())};
  const LoweredFunction &New = **Found;
  if (Emitted && sameFunction(*Emitted, New))
    return std::nullopt;
  const std::string &File = Original.Where->File->Path;
  // No one sees the warnings of text that only the compiler reads.
  if (!Options.KeepLines)
    if (std::optional<Fault> Warned =
            findNewWarning(Original, New, Edited.toOld(File)))
      return Warned;

  Verdict Result = proveLink(New.Code, Edited.toNew(File));
  if (Result.Proved) {
    Emitted = New;
    return std::nullopt;
  }
  Fault Failure{EmittedTextCheck,
                "the rewritten text was not proved: " + Result.Reason};
  if (Result.Near)
    Failure.Near.push_back(Edited.toOld(File)(Result.Near->Begin));
  Failure.IsFinal = !Result.Near;
  return Failure;
}

void Candidate::retry(const Fault &Cause) {
  if (Cause.IsFinal)
    return abandon(Cause);
  // A failed proof names only where its last segment began. If that is not past
  // the nest that was last left as written, the fault lies in a later one.
  if (LastBanned && Cause.Near.size() == 1 &&
      Cause.Near[0] < LastBanned->Root->End)
    for (const Origin *Loop : LastBanned->Loops)
      Bans.erase(Loop);
  restrict(Cause, /*Totally=*/false);
  propose();
}

void Candidate::abandon(const Fault &Cause) {
  restrict({Cause.Check, Cause.Reason}, /*Totally=*/true);
  Edits.clear();
  Emitted.reset();
  Proof.reset();
}

void Candidate::restrict(const Fault &Cause, bool Totally) {
  std::vector<Nest> All = nests();
  std::set<const Nest *> Suspects;
  for (unsigned Offset : Cause.Near) {
    auto Next = std::ranges::upper_bound(
        All, Offset, {}, [](const Nest &N) { return N.Root->End; });
    if (!All.empty())
      Suspects.insert(Next == All.end() ? &All.back() : &*Next);
  }
  LastBanned.reset();
  for (const Nest &N : All)
    if (Suspects.empty() || Suspects.contains(&N))
      ban(N, Cause, Totally);
}

void Candidate::ban(const Nest &Suspect, const Fault &Cause, bool Totally) {
  std::set<llvm::StringRef> Applied;
  for (const Origin *Loop : Suspect.Loops) {
    Totally |= Bans.contains(Loop);
    for (const LoopOutcome::Applied &Rewrite : Outcomes.at(Loop).Rewrites)
      Applied.insert(Rewrite.Check);
  }
  std::string Last;
  for (const CheckInfo &Check : allChecks())
    if (Applied.contains(Check.Name))
      Last = Check.Name;
  Totally |= Applied.size() == 1;
  for (const Origin *Loop : Suspect.Loops)
    Bans[Loop] = {Cause, Totally, Last};
  if (Totally && Cause.Near.size() == 1)
    LastBanned = Suspect;
}

CheckRecord Candidate::testsOf(const LoopOutcome &Outcome) const {
  unsigned Runs = 0;
  for (auto [Round, Chain] : Outcome.Chains)
    Runs += Conclusive[Round][Chain];
  if (Runs == 0)
    return {InterpreterCheck, "unknown", "no run was conclusive"};
  return {InterpreterCheck, "tested",
          std::to_string(Runs) + " conclusive run" + (Runs == 1 ? "" : "s")};
}

LoopReport Candidate::reportLoop(const WrittenLoop &Loop,
                                 const FunctionEvidence &Evidence) const {
  LoopReport Report = describeLoop(Original, Loop);
  if (Report.Status == LoopStatus::Unsupported)
    return Report;
  auto Found = Outcomes.find(Loop.Where);
  LoopOutcome Outcome = Found == Outcomes.end() ? LoopOutcome{} : Found->second;
  if (Emitted && !Outcome.Rewrites.empty()) {
    for (const LoopOutcome::Applied &Rewrite : Outcome.Rewrites) {
      Report.Passes.push_back(Rewrite.Check);
      Report.Messages.push_back(Rewrite.Message);
    }
    for (auto [Round, Chain] : Outcome.Chains)
      Report.Chains.push_back({Round, Chain});
    claimRewrite(Report, Evidence, Original, *Emitted);
    Report.Checks.push_back(testsOf(Outcome));
  } else if (auto Banned = Bans.find(Loop.Where); Banned != Bans.end()) {
    Report.Status = LoopStatus::Unproved;
    Report.Reason = Banned->second.Cause.Reason;
    Report.Checks.push_back({Banned->second.Cause.Check, "failed"});
  } else if (Outcome.Unproved) {
    Report.Status = LoopStatus::Unproved;
    Report.Reason = Outcome.Reason;
    Report.Checks.push_back({"validator", "failed"});
  } else {
    Report.Reason =
        Outcome.Reason.empty() ? "no rewrite applies" : Outcome.Reason;
  }
  return Report;
}

void Candidate::report(FileReport &File) const {
  assert(Edits.empty() == !Emitted && "edits are reported without their proof");
  FunctionEvidence Evidence;
  if (Emitted)
    Evidence =
        recordEvidence(Original, Proof->function(), Proof->rounds(), Link);
  for (const WrittenLoop &Loop : Original.Loops)
    if (Loop.Where->File == Original.Where->File)
      File.Loops.push_back(reportLoop(Loop, Evidence));
  if (Emitted)
    File.Rewrites.push_back({Original.Code.Name, Original.Where->Begin,
                             Original.Where->End, Edits, std::move(Evidence)});
}

std::string Candidate::dump() const {
  if (!Original.Code.Body)
    return "";
  std::string Text;
  auto Add = [&](const llvm::Twine &Stage, llvm::StringRef Code) {
    Text += ("// " + Original.Code.Name + ": " + Stage + "\n" +
             Code.rtrim('\n') + "\n\n")
                .str();
  };
  Add("lowered", toText(Original.Code));
  if (!Emitted)
    return Text;
  for (auto [Index, Chains] : llvm::enumerate(Proof->rounds()))
    for (const Chain &C : Chains)
      for (const Step &S : C.Steps)
        Add("round " + llvm::Twine(Index + 1) + ", after " + S.Pass,
            toText(S.Result, Proof->function()));
  Add("after all passes", toText(Proof->function()));
  Add("lowered from the rewritten text", toText(Emitted->Code));
  for (const transforms::CompilerModel &Model : transforms::compilerModels()) {
    auto Cycles = [&](const Function &F) {
      return transforms::estimateCycles(F, Proof->allowed(), Model);
    };
    Text += llvm::formatv(
        "// {0}: estimated cycles under {1}: {2:F1} before, {3:F1} after\n",
        Original.Code.Name, Model.Name, Cycles(Original.Code),
        Cycles(Proof->function()));
  }
  return Text;
}

} // namespace loopcert
