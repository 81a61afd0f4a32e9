// The loads and stores of a nest, as polynomials in its counters. Passes use
// them to choose what to propose; the validator makes its own.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_NESTACCESSES_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_NESTACCESSES_H

#include "transforms/analysis/ForLoop.h"

namespace loopcert::transforms {

/// The values of a counter, both ends included; empty where unknown.
struct CounterRange {
  VarId Var = 0;
  std::optional<Polynomial> Least, Greatest;
};

/// The least or the greatest value of \p P in \p Loops, outermost first, if
/// each variable that multiplies a counter is positive.
std::optional<Polynomial>
extremeOf(Polynomial P, llvm::ArrayRef<CounterRange> Loops, bool Greatest);

/// A load or a store.
struct NestAccess {
  /// With the variables that merely name a part of it written out.
  ExprRef Pointer;
  ExprRef Base;
  std::optional<Polynomial> Offset;
  /// As in nests::Address.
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
  /// Whether each step of \p Loop may take it to another cache line.
  bool jumpsIn(const ForLoop &Loop) const;
  bool sameCell(const NestAccess &Other) const;
  std::optional<Polynomial> extreme(const Polynomial &P, bool Greatest) const {
    return extremeOf(P, Loops, Greatest);
  }
};

/// In the order in which they run.
std::vector<NestAccess> accessesOf(const StmtRef &S);

/// The accesses in the loop at \p Place, one for each cell.
std::vector<NestAccess> cellsIn(const StmtRef &Root, const Path &Place);

/// Whether one of \p Cells is what \p Store wrote in the iteration of \p Loop
/// before.
bool isRecurrence(const NestAccess &Store, llvm::ArrayRef<NestAccess> Cells,
                  const ForLoop &Loop);

/// The variables that \p Body writes before it reads them.
std::set<VarId> writtenFirst(const StmtRef &Body);

} // namespace loopcert::transforms

#endif
