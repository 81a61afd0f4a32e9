#include "tool/engine/Evidence.h"

#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"
#include "tool/engine/Edits.h"

namespace loopcert {
namespace {

/// Spells rounds, and declares each new variable in the first that uses it.
class Recorder {
public:
  Recorder(const Function &Final, VarId FirstNew)
      : F(Final), FirstNew(FirstNew) {}

  RoundText record(const Round &Chains) {
    RoundText Text;
    for (const Chain &C : Chains)
      Text.Chains.push_back(record(C));
    for (VarId Var : std::exchange(Used, {}))
      if (Var >= FirstNew && Declared.insert(Var).second)
        Text.Variables.push_back({F.Vars[Var].Name, toText(F.Vars[Var].Ty)});
    return Text;
  }

  WitnessText record(const Witness &How) {
    WitnessText Text{.By = How.By,
                     .CutPoints = How.CutPoints,
                     .Assumes = {How.Assumes.begin(), How.Assumes.end()}};
    for (const LoopPair &Pair : How.Loops) {
      LoopPairText &Spelt = Text.Loops.emplace_back(LoopPairText{Pair, {}});
      for (const CellClaim &Cell : std::exchange(Spelt.Pair.Cells, {})) {
        Spelt.Cells.push_back(
            {name(Cell.Var), record(Cell.Address), Cell.Mem, Cell.Deferred});
      }
      for (const auto &[Var, Value, IsNew] :
           std::exchange(Spelt.Pair.Values, {}))
        (IsNew ? Spelt.NewValues : Spelt.Values)
            .push_back({name(Var), record(Value)});
    }
    for (const InstanceMap &Map : How.Instances)
      Text.Instances.push_back({Map.Old, Map.New, record(Map.Counters)});
    for (const InlinedCall &Call : How.Calls) {
      Text.Calls.push_back({Call.Position, {}});
      for (VarId Var : Call.Variables)
        Text.Calls.back().Variables.push_back(name(Var));
    }
    return Text;
  }

private:
  std::string name(VarId Var) {
    Used.insert(Var);
    return F.Vars[Var].Name;
  }

  PremiseText record(const Premise &Given) {
    PremiseText Text{.Holds = record(Given.Holds)};
    for (const auto &[First, Second] : Given.Apart)
      Text.Apart.emplace_back(record(First), record(Second));
    for (const auto &[Var, Value] : Given.Definitions)
      Text.Definitions.push_back({name(Var), record(Value)});
    return Text;
  }

  ChainText record(const Chain &C) {
    ChainText Text{.Place = C.Place};
    for (const Step &S : C.Steps)
      Text.Steps.push_back(
          {S.Pass, record(S.Result), record(S.How), record(S.Supposes)});
    std::swap(Text.Given, Text.Steps.front().Supposes);
    return Text;
  }

  std::string record(const StmtRef &Root) {
    forEachStmt(Root, [&](const StmtRef &S) {
      if (S->Var)
        Used.insert(*S->Var);
      for (const ExprRef &Arg : S->Args)
        noteVariables(Arg);
    });
    return toText(Root, F);
  }

  std::string record(const ExprRef &E) {
    noteVariables(E);
    return toText(E, F);
  }

  std::vector<std::string> record(const std::vector<ExprRef> &All) {
    std::vector<std::string> Texts;
    Texts.reserve(All.size());
    for (const ExprRef &E : All)
      Texts.push_back(record(E));
    return Texts;
  }

  void noteVariables(const ExprRef &Root) {
    forEachExpr(Root, [&](const ExprRef &E) {
      if (E->Kind == Op::Var)
        Used.insert(E->Var);
    });
  }

  const Function &F;
  VarId FirstNew;
  std::set<VarId> Used, Declared;
};

} // namespace

std::string fingerprintOf(const LoweredFunction &F) {
  return sha256Of(F.Signature + "\n" + toText(F.Code));
}

FunctionEvidence recordEvidence(const LoweredFunction &Original,
                                const Function &Final,
                                const std::vector<Round> &Rounds,
                                const Witness &Link) {
  Recorder Spelling(Final, Original.Code.Vars.size());
  FunctionEvidence Evidence{.Original = fingerprintOf(Original)};
  for (const Round &Chains : Rounds)
    Evidence.Rounds.push_back(Spelling.record(Chains));
  Evidence.Link = Spelling.record(Link);
  return Evidence;
}

llvm::ArrayRef<llvm::StringRef> ruleNames() {
  static const llvm::StringRef Names[] = {"simulation", "reordering",
                                          "versioning", "inlining",
                                          "forwarding", "transfer"};
  return Names;
}

} // namespace loopcert
