// What the search for a witness knows of each loop. All of it is guesswork: the
// validator checks whatever comes of it.

#ifndef LOOPCERT_TOOL_COMPARE_LOOPSKETCH_H
#define LOOPCERT_TOOL_COMPARE_LOOPSKETCH_H

#include "semantics/obligation/Witness.h"

namespace loopcert {

struct LoopSketch {
  StmtRef Loop;
  /// The loop around it, numbered as by loopsOf.
  std::optional<unsigned> Parent;
  /// The arm that it is in, for each `if` and `switch` around it.
  std::vector<std::pair<const Stmt *, unsigned>> Arms;
  bool TestsFirst = true;
  bool HasInit = false;
  /// The variable that it steps; of several, one that its test reads.
  std::optional<VarId> Counter;
  /// What an iteration adds to that, or zero if unknown.
  int64_t Step = 0;
  std::optional<int64_t> Start;
  /// Loads, stores and calls, as written.
  unsigned Accesses = 0;
  /// The operations, constants, objects and parameters that it mentions.
  std::set<std::string> Features;
};

/// In the order of loopsOf.
std::vector<LoopSketch> sketchLoops(const Function &F);

const Expr &withoutCasts(const Expr &E);
/// A word for one node, which does not depend on the names of variables.
std::string featureOf(const Expr &E, const Function &F);
std::string featureOf(const Stmt &S);
/// From 0, for no feature in common, to 100.
unsigned similarity(const std::set<std::string> &A,
                    const std::set<std::string> &B);

/// Whether \p Later, a loop of the same function, may run right after \p First.
bool mayFollow(const LoopSketch &First, const LoopSketch &Later);

} // namespace loopcert

#endif
