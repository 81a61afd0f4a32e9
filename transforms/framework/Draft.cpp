#include "transforms/framework/Draft.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "semantics/obligation/WorkLimit.h"
#include "transforms/analysis/InductionVariables.h"
#include "transforms/analysis/Liveness.h"
#include "transforms/framework/Witnesses.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

using llvm::StringRef;

/// A later proposal must be this many times faster to beat an earlier one.
static constexpr double LeastLead = 1.005;

/// For the proof of one step: some seconds. Nearly all that take longer fail.
static constexpr uint64_t MaxStepWork = 100'000'000;

static Verdict advance(Site &Place, const Step &Next) {
  WorkLimit Limit(MaxStepWork);
  return Place.advance(Next);
}

FunctionState::FunctionState(FunctionProof &Proof,
                             const PipelineOptions &Options,
                             llvm::ArrayRef<CheckInfo> AllChecks,
                             OriginPool &Origins)
    : Proof(Proof), Options(Options),
      Cost(targetFor(Options.Goal, Options.Compiler)),
      Checks(Options, Cost, AllChecks), Variables(Proof, Options),
      Origins(Origins), Pinned(variablesWithHiddenUses(Proof.function())),
      Past(Proof), Said(Proof.function(), AllChecks) {}

static bool isPreheader(const StmtRef &S) {
  return noteOf(*S).Purpose == Scaffold::Preheader;
}

StmtRef applied(const StmtRef &Root, const Proposal &Change) {
  Path Place = *Change.Place;
  StmtRef Result = inPlaceOf(stmtAt(Root, Place), Change.Result);
  if (Place.empty() || !isPreheader(Result))
    return replaceAt(Root, {{Place, Result}});
  // A loop gets one preheader, however many passes add to it.
  unsigned Index = Place.back();
  Place.pop_back();
  StmtRef Parent = stmtAt(Root, Place);
  std::vector<StmtRef> Kids = Parent->Kids;
  Kids[Index] = Result;
  if (isPreheader(Parent))
    Kids.insert(Kids.erase(Kids.begin() + Index), Result->Kids.begin(),
                Result->Kids.end());
  return replaceAt(Root, {{Place, withKids(Parent, std::move(Kids))}});
}

Draft::Draft(FunctionState &State, Site Place)
    : State(&State), Place(std::move(Place)),
      Current(numberLoops(this->Place.current())),
      Around(this->Place.context()) {}

Draft Draft::sketch(bool Quietly) const {
  Draft Copy = *this;
  Copy.Proves = false;
  Copy.IsQuiet |= Quietly;
  return Copy;
}

void Draft::suppose(const RunTimeTest &More) {
  Test.append(More);
  Unstated.append(More.Given);
  Around = withDefinitions(std::move(Around), More.Given);
}

void Draft::decline(const Remark &Why) {
  if (!IsQuiet)
    State->Said.declined(Why);
}

Answer Draft::ask(const Pass &P, const Path &Where, const StmtRef &Pending) {
  return askAbout(P, stmtAt(Current, Where), Where, Pending);
}

Answer Draft::askAbout(const Pass &P, const StmtRef &Part, const Path &Where,
                       const StmtRef &Pending) {
  std::string Check = P.Check.Name.str();
  if (std::optional<LoopShape> Shape = matchLoop(Part);
      Shape && noteOf(*Shape).Done.contains(Check))
    return {};
  auto WhyForbidden = [&](const StmtRef &Code) {
    return P.Check.Summary.empty() ? ""
                                   : State->Checks.whyForbidden(Check, Code);
  };
  Answer Offered = Answer::decline(WhyForbidden(Part));
  if (Offered.Reason.empty()) {
    const Premise &Given = Test.Given;
    Context Inside = contextWithin(Around, Current, Where);
    Algebra Ranges =
        UsesOuterRanges ? rangesAround(Current, Where, Given) : Algebra();
    std::vector<StmtRef> Named = declarationsOf(Given);
    Named.push_back(Pending ? Pending : Current);
    if (Test.Scan.Code)
      Named.push_back(Test.Scan.Code);
    State->Variables.reserveOnly(makeSeq(std::move(Named)));
    Offered = P.Run(
        Part, {{State->Proof.function(), Inside, Given, State->Proof.allowed()},
               Current,
               Around,
               Where,
               Ranges,
               Test,
               State->Options.Language,
               State->Cost,
               State->Variables,
               State->Origins,
               State->Pinned,
               State->Past});
  }

  for (Proposal &Change : Offered.Proposals) {
    StmtRef Old = Change.Place ? stmtAt(Current, *Change.Place) : Part;
    std::string Why = Change.Place ? WhyForbidden(Old) : "";
    if (Why.empty() && P.ProvedBy != Witness::Rule::Inlining &&
        !canPrint(Change.Result))
      Why = "a part that would have to move is inside a macro";
    if (!Why.empty()) {
      Offered.Reason = Why;
      Change.Result = nullptr;
    }
    Change.Place = Change.Place.value_or(Where);
    Change.Loop = Change.Loop ? Change.Loop : firstWrittenLoop(Old);
  }
  llvm::erase_if(Offered.Proposals,
                 [](const Proposal &Change) { return !Change.Result; });
  if (Offered.Proposals.empty())
    decline({firstWrittenLoop(Part), Check, Offered.Reason, Offered.IsObvious});
  return Offered;
}

Estimate Draft::estimate(const StmtRef &Root, const Path &Where) const {
  // The context of the old statement serves the new one too.
  Context Inside = contextWithin(Around, Current, Where);
  return State->Cost.estimate(
      stmtAt(Root, Where),
      {State->Proof.function(), Inside, Test.Given, State->Proof.allowed()});
}

std::pair<const Proposal *, Estimate> Draft::fastest(const Answer &Offered,
                                                     const StmtRef &Root,
                                                     const Path &Where) const {
  std::pair<const Proposal *, Estimate> Best;
  for (const Proposal &Change : Offered.Proposals) {
    Estimate After = estimate(applied(Root, Change), Where);
    if (!Best.first || gainOf(Best.second, After) > LeastLead)
      Best = {&Change, std::move(After)};
  }
  return Best;
}

void Draft::record(StringRef Check, Witness::Rule By, const StmtRef &Result,
                   llvm::ArrayRef<Proposal> Changes) {
  StmtRef Placed = inPlaceOf(Place.original(), Result);
  for (const Proposal &Change : Changes)
    suppose(Change.Test);
  if (Proves) {
    Witness How = witnessFor(Placed, By);
    // The same code needs no pairs, and is proved at once.
    if (sameStmt(Placed, Current))
      How.Loops.clear();
    How.Assumes = assumptionsAboutCallees(
        By == Witness::Rule::Versioning ? Placed : Current);
    for (const Proposal &Change : Changes) {
      How.Assumes.insert(Change.Assumes.begin(), Change.Assumes.end());
      llvm::append_range(How.Calls, Change.Calls);
    }
    if (By == Witness::Rule::Versioning || !Unstated.Definitions.empty())
      How.Assumes.insert(Tested.begin(), Tested.end());
    if (!Unstated.empty())
      Tested.insert(How.Assumes.begin(), How.Assumes.end());
    Owed.emplace_back(Step{Check.str(), Placed, std::move(How), Unstated},
                      Remark{firstWrittenLoop(Current), Check.str()});
  }
  Unstated = {};
  Current = numberLoops(Placed);
  ++Steps;
  for (const Proposal &Change : Changes) {
    for (const Origin *Loop : Change.Others)
      Credits.push_back({Loop, Check.str(), Change.Message});
    Credits.push_back({Change.Loop, Check.str(), Change.Message});
  }
}

void Draft::takeOnCredit(const Pass &P, const Proposal &Change) {
  record(P.Check.Name, P.ProvedBy, applied(Current, Change), Change);
}

Verdict Draft::settle() {
  while (Proves && !Owed.empty() && Debt.Reason.empty()) {
    auto &[Next, About] = Owed.front();
    if (Verdict Outcome = advance(Place, Next); !Outcome.Proved) {
      About.Text = Outcome.Reason;
      State->Said.rejected(About);
      Debt = Verdict::rejected("an earlier step was not proved");
    }
    Owed.erase(Owed.begin());
  }
  return Debt.Reason.empty() ? Verdict::proved() : Debt;
}

Verdict Draft::take(StringRef Check, Witness::Rule By, const StmtRef &Result,
                    llvm::ArrayRef<Proposal> Changes) {
  if (Verdict Earlier = settle(); !Earlier.Proved)
    return Earlier;
  Draft Next = *this;
  Next.record(Check, By, Result, Changes);
  if (Proves) {
    if (Verdict Outcome = advance(Next.Place, Next.Owed.back().first);
        !Outcome.Proved)
      return Outcome;
    Next.Owed.clear();
  }
  *this = std::move(Next);
  return Verdict::proved();
}

Verdict Draft::close(StringRef Check, const Proposal &Credit,
                     llvm::function_ref<void(LoopNote &, bool)> Change) {
  ExprRef Condition = Test.condition(State->Proof.function());
  auto Copied = [&](const StmtRef &S, bool IsOld) {
    return changeNotes(S, [&](LoopNote &Note) {
      Note.Copies += Condition != nullptr;
      Change(Note, IsOld);
    });
  };
  std::vector<StmtRef> List = declarationsOf(Test.Given);
  if (const Function &F = State->Proof.function(); Test.Scan.Code) {
    llvm::append_range(List, scanStatements(Condition, Test.Scan, F));
    List.back() = asScaffold(Scaffold::Guard, List.back());
    Condition = makeVar(F, Test.Scan.Flag);
  }
  List.push_back(Copied(Current, false));
  if (Condition)
    List.back() =
        makeGuard(Condition, List.back(), Copied(Place.original(), true));
  Verdict Outcome = take(Check, Witness::Rule::Versioning,
                         List.size() == 1 ? List[0] : makeSeq(List), Credit);
  if (Outcome.Proved) {
    Test = {};
    Around = Place.context();
  }
  return Outcome;
}

bool Draft::seal(const Path &Where) {
  StmtRef Loop = stmtAt(Current, Where);
  if (noteOf(*matchLoop(Loop)).Sealed)
    return false;
  Proposal Sealed{
      .Result = changeNotes(Loop, [](LoopNote &Note) { Note.Sealed = true; }),
      .Place = Where,
      .Loop = firstWrittenLoop(Loop)};
  return take("fold", Witness::Rule::Simulation, applied(Current, Sealed),
              Sealed)
      .Proved;
}

bool Draft::improve(const Pass &P, const Path &Where,
                    llvm::function_ref<Margin(const Proposal &)> Needed) {
  Answer Offered = ask(P, Where);
  if (Offered.Proposals.empty())
    return Offered.NeedsSeal && seal(Where);
  const Proposal *Best = &Offered.Proposals.front();
  Remark About{Best->Loop, P.Check.Name.str()};
  if (!P.AlwaysPays) {
    Estimate After;
    std::tie(Best, After) = fastest(Offered, Current, Where);
    About.Text =
        State->Cost.whyNotPay(estimate(Current, Where), After, Needed(*Best));
    if (!About.Text.empty()) {
      decline(About);
      return false;
    }
  }
  Verdict Outcome =
      take(P.Check.Name, P.ProvedBy, applied(Current, *Best), *Best);
  About.Text = Outcome.Reason;
  if (!Outcome.Proved)
    State->Said.rejected(About);
  return Outcome.Proved;
}

} // namespace loopcert::transforms
