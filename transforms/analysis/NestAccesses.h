// What a nest touches, as far as its shape tells. These are estimates for the
// cost model and for designing a run-time test; the validator makes its own.

#ifndef LOOPCERT_TRANSFORMS_NESTS_FOOTPRINT_H
#define LOOPCERT_TRANSFORMS_NESTS_FOOTPRINT_H

#include "transforms/analysis/ForLoop.h"

namespace loopcert::nests {

/// The values of a counter, both ends included; empty where unknown.
struct CounterRange {
  VarId Var = 0;
  std::optional<Polynomial> Least, Greatest;
};

/// A load or a store.
struct Touch {
  /// With the variables that merely name a part of it written out.
  ExprRef Pointer;
  ExprRef Base;
  std::optional<Polynomial> Offset;
  /// As in Address.
  unsigned Slack = 0;
  Type Ty;
  std::string Tag;
  bool Writes = false;
  /// The loops around it, outermost first, and the innermost of them.
  std::vector<CounterRange> Loops;
  const Stmt *Innermost = nullptr;

  bool variesWith(VarId Var) const;
  /// Bytes from one iteration of \p Loop to the next; empty unless constant.
  std::optional<int64_t> strideIn(const ForLoop &Loop) const;
  bool sameCell(const Touch &Other) const;
  /// The least or the greatest value of \p P in those loops, if each variable
  /// that multiplies a counter is positive.
  std::optional<Polynomial> extreme(Polynomial P, bool Greatest) const;
};

/// In the order in which they run.
std::vector<Touch> touchesOf(const StmtRef &S);

/// The touches in the loop at \p Place, one for each cell.
std::vector<Touch> cellsIn(const StmtRef &Root, const Path &Place);

/// The variables that \p Body writes before it reads them.
std::set<VarId> writtenFirst(const StmtRef &Body);

} // namespace loopcert::nests

#endif
