// The two flow graphs of a simulation, and the points where they are compared.

#ifndef LOOPCERT_SEMANTICS_PROOF_ALIGNMENT_H
#define LOOPCERT_SEMANTICS_PROOF_ALIGNMENT_H

#include "semantics/proof/FlowGraph.h"
#include "semantics/proof/Invariant.h"

#include "llvm/Support/Error.h"

namespace loopcert {

/// Two pieces of code, and how they are started and observed.
struct Comparison {
  BothSides<const Function *> Owners;
  BothSides<StmtRef> Code;
  /// Variables with the same number on both sides.
  std::map<VarId, Input> Inputs;
  VarSet Outputs;
  std::set<std::string> Private;
  Premise Given;
  bool IsFunction = false;
  /// Loads that are known to be harmless on entry.
  std::vector<ExprRef> Harmless;
};

/// A cut point in the two flow graphs: a node of the new code, and the node
/// that the old code has reached by then. Each cycle of the new code passes
/// one.
struct AlignedCutPoint {
  BothSides<NodeId> At = {0, 0};
  /// Null unless it is in the head of a loop.
  const LoopPair *Pair = nullptr;
  /// Its invariant says only which places are equal.
  bool OnlyEqualities = false;
  /// The last cut point from which the new code can come back here; its own
  /// index if no later one.
  unsigned Last = 0;
};

class Alignment {
public:
  /// Fails if \p How does not fit the code. \p InLockstep is for two sides with
  /// the same branches: they are cut often, so that every segment is short.
  static llvm::Expected<Alignment> create(const Comparison &Both,
                                          const Witness &How, bool InLockstep);

  const FlowGraph::Loop &loopOf(const LoopPair &Pair, Side Of) const {
    return Graphs[Of].Loops[Of == OldSide ? Pair.Old : Pair.New];
  }

  BothSides<FlowGraph> Graphs;
  /// In the order of the new code. The first is the entry.
  std::vector<AlignedCutPoint> CutPoints;
  /// By node of the new code.
  llvm::DenseMap<NodeId, unsigned> CutPointAt;
  /// The old loops that have a pair, by latch: how many iterations may pass
  /// between two cut points.
  llvm::DenseMap<NodeId, unsigned> PairedIterations;
  /// In lockstep, the old nodes of the cut points. No segment goes past one.
  std::set<NodeId> OldStops;

private:
  explicit Alignment(BothSides<FlowGraph> Graphs) : Graphs(std::move(Graphs)) {}
  llvm::Error addPair(const LoopPair &Pair, const Comparison &Both);
  llvm::Error addCutPoint(const CutPoint &Point);
  llvm::Error cutAtBranches();
  llvm::Error addLabels(llvm::DenseMap<NodeId, NodeId> &LastReturn);
  llvm::Error orderCutPoints();
};

} // namespace loopcert

#endif
