#include "tool/verify/Replay.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"
#include "semantics/cminor/WellFormed.h"
#include "tool/support/Errors.h"
#include "tool/verify/GuessedPromises.h"
#include "tool/verify/Omissions.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringSet.h"

namespace loopcert {
namespace {

/// Turns evidence back into Cminor, and keeps the first fault.
class EvidenceParser {
public:
  /// Names are looked up in \p Near first, since that takes time in its size.
  EvidenceParser(const Function &Near, const Function &Whole)
      : Near(Near), Whole(Whole) {}

  llvm::Error finish() const {
    return Fault.empty() ? llvm::Error::success() : failure(Fault);
  }

  Premise premise(const PremiseText &Text) {
    Premise Given{.Holds = expressions(Text.Holds)};
    for (const auto &[First, Second] : Text.Apart) {
      std::vector<ExprRef> Both = expressions({First, Second});
      Given.Apart.emplace_back(Both[0], Both[1]);
    }
    for (const DefinitionText &Defined : Text.Definitions)
      Given.Definitions.push_back(
          {variable(Defined.Variable), parse(parseExpr, Defined.Value)});
    return Given;
  }

  Step step(const StepText &Text) {
    return {Text.Pass, parse(parseStmt, Text.Result), witness(Text.How),
            premise(Text.Supposes)};
  }

  Witness witness(const WitnessText &Text) {
    Witness How{.By = Text.By,
                .CutPoints = Text.CutPoints,
                .Assumes = {Text.Assumes.begin(), Text.Assumes.end()}};
    for (const LoopPairText &Loop : Text.Loops) {
      How.Loops.push_back(Loop.Pair);
      for (const CellText &Cell : Loop.Cells)
        How.Loops.back().Cells.push_back({variable(Cell.Variable),
                                          parse(parseExpr, Cell.Address),
                                          Cell.Mem, Cell.Deferred});
      for (bool IsNew : {false, true})
        for (const DefinitionText &Claim : IsNew ? Loop.NewValues : Loop.Values)
          How.Loops.back().Values.push_back(
              {variable(Claim.Variable), parse(parseExpr, Claim.Value), IsNew});
    }
    for (const InstanceText &Map : Text.Instances)
      How.Instances.push_back({Map.Old, Map.New, expressions(Map.Counters)});
    for (const CallText &Call : Text.Calls) {
      How.Calls.push_back({Call.Position, {}});
      for (const std::string &Name : Call.Variables)
        How.Calls.back().Variables.push_back(variable(Name));
    }
    return How;
  }

private:
  template <typename Node>
  Node parse(llvm::Expected<Node> (*Parse)(llvm::StringRef, const Function &),
             const std::string &Text) {
    Node Result;
    if (!Fault.empty() ||
        !llvm::errorToBool(Parse(Text, Near).moveInto(Result)))
      return Result;
    if (llvm::Error Failure = Parse(Text, Whole).moveInto(Result))
      Fault = "the evidence is not valid Cminor: " +
              llvm::toString(std::move(Failure));
    return Result;
  }

  std::vector<ExprRef> expressions(const std::vector<std::string> &Texts) {
    std::vector<ExprRef> All;
    All.reserve(Texts.size());
    for (const std::string &Text : Texts)
      All.push_back(parse(parseExpr, Text));
    return All;
  }

  VarId variable(const std::string &Name) {
    auto Found = std::ranges::find(Whole.Vars, Name, &Variable::Name);
    if (Found == Whole.Vars.end() && Fault.empty())
      Fault = "a witness names the unknown variable '" + Name + "'";
    return Found - Whole.Vars.begin();
  }

  const Function &Near, &Whole;
  std::string Fault;
};

} // namespace

llvm::Error Replay::accept(const Verdict &Result, const llvm::Twine &What) {
  if (!Result.Proved)
    return failure(What + " is not proved: " + Result.Reason);
  ++Count.Proved;
  Count.WithoutSolver += !Result.UsedSolver;
  return llvm::Error::success();
}

/// \p Code and all that inlining could bring into it, whose objects a step may
/// name.
static StmtRef withCallees(const StmtRef &Code) {
  llvm::SetVector<StmtRef, std::vector<StmtRef>, std::set<StmtRef>> Bodies;
  Bodies.insert(Code);
  for (size_t Index = 0; Index < Bodies.size(); ++Index)
    forEachExpr(StmtRef(Bodies[Index]), [&](const ExprRef &E) {
      if (E->Obj && E->Obj->Definition)
        Bodies.insert(E->Obj->Definition->Body);
    });
  return makeSeq(Bodies.takeVector());
}

llvm::Error Replay::runChain(Site &Place, const ChainText &Text,
                             Function &Scope) {
  if (Text.Steps.empty())
    return failure("a chain has no steps");
  Scope.Body = withCallees(Place.original());
  EvidenceParser Parser(Scope, Proof.function());
  Premise First = Parser.premise(Text.Given);
  for (const StepText &Recorded : Text.Steps) {
    Step Next = Parser.step(Recorded);
    if (llvm::Error Failure = Parser.finish())
      return Failure;
    Next.Supposes.append(std::exchange(First, {}));
    Next.Result = withOmissions(Place.current(), Next.Result, Proof.function());
    if (!HasPromises)
      Next.Result =
          withGuessedPromises(Next.Result, Place.current(), Place.original());
    if (llvm::Error Failure = accept(Place.advance(std::move(Next)),
                                     "the step '" + Recorded.Pass + "'"))
      return Failure;
  }
  return llvm::Error::success();
}

llvm::Error Replay::declare(const RoundText &Text) {
  llvm::StringSet<> Names;
  for (const Variable &Var : Proof.function().Vars)
    Names.insert(Var.Name);
  for (const auto &[Name, Spelling] : Text.Variables) {
    llvm::Expected<Type> Ty = parseType(Spelling);
    if (!Ty)
      return Ty.takeError();
    if (!isValueType(*Ty) || !Names.insert(Name).second)
      return failure("the variable '" + Name + "' cannot be declared");
    Proof.addVariable({.Name = Name, .Ty = *Ty});
  }
  return llvm::Error::success();
}

llvm::Error Replay::runRound(unsigned Index, const RoundText &Text) {
  std::vector<Site> Sites;
  for (unsigned I = 0; I < Text.Chains.size(); ++I) {
    llvm::Expected<Site> Opened = Proof.open(Text.Chains[I].Place);
    if (!Opened) {
      Culprit = {Index, I};
      return Opened.takeError();
    }
    Sites.push_back(std::move(*Opened));
  }
  if (llvm::Error Failure = declare(Text))
    return Failure;
  Function Scope = Proof.function();
  for (unsigned I = 0; I < Sites.size(); ++I)
    if (llvm::Error Failure = runChain(Sites[I], Text.Chains[I], Scope)) {
      Culprit = {Index, I};
      return Failure;
    }
  return Proof.commit(std::move(Sites));
}

llvm::Error Replay::run(const FunctionEvidence &Evidence,
                        const Function &Emitted) {
  for (auto [Index, Text] : llvm::enumerate(Evidence.Rounds))
    if (llvm::Error Failure = runRound(Index, Text))
      return Failure;
  EvidenceParser Parser(Emitted, Emitted);
  Witness Link = Parser.witness(Evidence.Link);
  if (llvm::Error Failure = Parser.finish())
    return Failure;
  return accept(Proof.link(Emitted, Link), "the edited text");
}

} // namespace loopcert
