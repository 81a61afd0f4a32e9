// The steps and witnesses of one function's proof, with Cminor as text, so
// that they outlive the process and can be proved again.

#ifndef LOOPCERT_TOOL_ENGINE_EVIDENCE_H
#define LOOPCERT_TOOL_ENGINE_EVIDENCE_H

#include "lowering/Frontend.h"
#include "semantics/obligation/Witness.h"

#include "llvm/ADT/ArrayRef.h"

namespace loopcert {

struct CellText {
  std::string Variable, Address;
  Access Mem;
  bool Deferred = false;
};

struct DefinitionText {
  std::string Variable, Value;
};

struct LoopPairText {
  /// Without its Cells and Values.
  LoopPair Pair;
  std::vector<CellText> Cells;
  std::vector<DefinitionText> Values, NewValues;
};

struct InstanceText {
  unsigned Old = 0, New = 0;
  std::vector<std::string> Counters;
};

struct CallText {
  unsigned Position = 0;
  std::vector<std::string> Variables;
};

struct WitnessText {
  Witness::Rule By = Witness::Rule::Simulation;
  std::vector<LoopPairText> Loops;
  std::vector<CutPoint> CutPoints;
  std::vector<InstanceText> Instances;
  std::vector<CallText> Calls;
  std::vector<std::string> Assumes;
};

struct PremiseText {
  std::vector<std::pair<std::string, std::string>> Apart;
  std::vector<std::string> Holds;
  std::vector<DefinitionText> Definitions;
};

struct StepText {
  std::string Pass, Result;
  WitnessText How;
  PremiseText Supposes;
};

struct ChainText {
  Path Place;
  /// What the first step supposes. That step's own is then empty.
  PremiseText Given;
  std::vector<StepText> Steps;
};

struct RoundText {
  struct NewVariable {
    std::string Name, Type;
  };
  std::vector<NewVariable> Variables;
  std::vector<ChainText> Chains;
};

struct FunctionEvidence {
  /// The fingerprint of the function that the first round starts from.
  std::string Original;
  std::vector<RoundText> Rounds;
  /// Relates the last round to the edited text.
  WitnessText Link;
};

/// A hash of all that a proof about \p F can depend on.
std::string fingerprintOf(const LoweredFunction &F);

/// \p Final is the function that \p Rounds lead to.
FunctionEvidence recordEvidence(const LoweredFunction &Original,
                                const Function &Final,
                                const std::vector<Round> &Rounds,
                                const Witness &Link);

/// In the order of Witness::Rule.
llvm::ArrayRef<llvm::StringRef> ruleNames();

} // namespace loopcert

#endif
