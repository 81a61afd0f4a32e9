// A statement as a control-flow graph, with its live variables.

#ifndef LOOPCERT_SEMANTICS_PROOF_FLOWGRAPH_H
#define LOOPCERT_SEMANTICS_PROOF_FLOWGRAPH_H

#include "semantics/cminor/Cminor.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"

#include <map>
#include <set>

namespace loopcert {

using NodeId = unsigned;
/// Sorted.
using VarSet = llvm::SmallVector<VarId, 8>;

/// Holds what the function returns.
inline constexpr VarId ResultVar = ~0U - 2;

/// Nodes are numbered in source order, so only a loop's last node and a
/// backward goto lead to a lower number. Node 0 is the entry.
class FlowGraph {
public:
  struct Node {
    /// Null where nothing happens.
    const Stmt *Does = nullptr;
    /// An If has then and else; a Switch its arms and then what follows it. A
    /// way out of the statement has none.
    llvm::SmallVector<NodeId, 2> Next;
    /// The closest statement around it that has text.
    const Origin *Near = nullptr;
    /// The loop that this node is the Enter of.
    std::optional<unsigned> Enters;
    /// What a Barrier can see.
    VarSet InScope;
    /// Code that the graph does not show may lead here, with any values.
    bool FollowsHiddenCode = false;
    /// Does is a Barrier with kids, and they are done.
    bool EndsBarrier = false;
    VarSet LiveIn;
  };
  struct Loop {
    const Stmt *Code = nullptr;
    /// Passed once, on the way in.
    NodeId Enter = 0;
    /// Passed once in each iteration, by the kid that they come before.
    std::map<unsigned, NodeId> Cuts;
    NodeId Latch = 0;
    bool holds(NodeId N) const { return Enter <= N && N <= Latch; }
  };
  /// The nodes [First, End) of a statement, and of its kids.
  struct Span {
    NodeId First = 0, End = 0;
    std::vector<Span> Kids;
  };
  struct Options {
    unsigned ParamCount = 0;
    /// Falling off the end is the same as returning.
    bool IsFunction = false;
    /// Give each statement a node of its own to start at.
    bool MarkAll = false;
    /// The same, for these.
    std::set<Path> Marks;
    /// By loop number, the kids that get a cut besides the first.
    std::map<unsigned, std::set<unsigned>> Cuts;
    /// Live at every way out but a return.
    VarSet Outputs;
  };

  FlowGraph(const StmtRef &Code, const Options &How);

  /// Null if there is no such place.
  const Span *spanAt(const Path &Place) const;

  std::vector<Node> Nodes;
  /// As numbered by loopsOf.
  std::vector<Loop> Loops;
  std::map<std::string, NodeId> Labels;
  /// The ways out, by a name that two graphs share: "end", "return", "exit 1",
  /// or "stop" after a call that never returns.
  std::map<std::string, NodeId> Exits;

private:
  class Builder;
  void findLiveVariables(const VarSet &Outputs);
  Span Whole;
};

} // namespace loopcert

#endif
