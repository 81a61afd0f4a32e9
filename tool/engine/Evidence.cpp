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
        Used.insert(Cell.Var);
        Spelt.Cells.push_back({F.Vars[Cell.Var].Name, record(Cell.Address),
                               Cell.Mem, Cell.Deferred});
      }
    }
    for (const InstanceMap &Map : How.Instances)
      Text.Instances.push_back({Map.Old, Map.New, record(Map.Counters)});
    return Text;
  }

private:
  ChainText record(const Chain &C) {
    ChainText Text{.Place = C.Place, .Holds = record(C.Given.Holds)};
    for (const auto &[First, Second] : C.Given.Apart)
      Text.Apart.emplace_back(record(First), record(Second));
    for (const Step &S : C.Steps)
      Text.Steps.push_back({S.Pass, record(S.Result), record(S.How)});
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
                                          "versioning"};
  return Names;
}

} // namespace loopcert
