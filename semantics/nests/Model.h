// A statement with static control, as the times at which its parts run.
//
// A time is (p0, c1, p1, c2, ..., pn): positions in source order alternate with
// coordinates that rise by one with each iteration of an enclosing loop.
// Earlier is lexicographically less.

#ifndef LOOPCERT_SEMANTICS_NESTS_MODEL_H
#define LOOPCERT_SEMANTICS_NESTS_MODEL_H

#include "semantics/cminor/Predicates.h"
#include "semantics/nests/Affine.h"
#include "semantics/obligation/Obligation.h"

#include "llvm/Support/Error.h"

namespace loopcert::nests {

inline constexpr unsigned MaxDepth = 8, MaxUnits = 256;

/// A statement without loops that runs as a whole, always ends, and assigns no
/// control variable: an assignment, a store, or a choice that depends on data.
struct Unit {
  StmtRef Code;
  /// In the order of forEachStmt.
  unsigned Position = 0;
  /// Of the loops around it, outermost first. They tell its runs apart.
  std::vector<isl::Aff> Counters;
  /// Its Reach holds whole times.
  Scope Where;
  /// What some data variables were set to. They load nothing but pointers, and
  /// memory may have changed since.
  std::map<VarId, ExprRef> Definitions;
};

struct Model {
  std::vector<Unit> Units;
  std::set<VarId> Assigned;
  /// The assigned variables that loop bounds depend on. Others are data.
  std::set<VarId> Control;
  /// For each control variable among the outputs: its values, by time.
  std::map<VarId, isl::Map> History;
  /// The times at which each data variable becomes unset.
  std::map<VarId, isl::Set> Unsets;
  /// The inputs for which the control goes wrong. For all others the model is
  /// exact and every loop ends, since a counter cannot step for ever in range.
  isl::Set Wrong;
};

/// How deeply the loops of \p S nest.
unsigned depthOf(const StmtRef &S);
enum class Precision {
  Exact,
  /// The model may hold runs that do not happen. In return, the statement may
  /// make calls, leave early, and run loops under tests of data.
  Superset,
};

/// Names an event or a jump in \p S, which no model has; null if there is none.
/// Without \p Assumes, all that is known of callees counts.
const char *obstacleIn(const StmtRef &S, Precision Wanted = Precision::Exact,
                       const Assumptions *Assumes = nullptr);

/// Fails, with a reason for the user, unless \p S has static control.
llvm::Expected<Model> buildModel(Space &In, const StmtRef &S,
                                 Precision Wanted = Precision::Exact);

/// How many statements at the end of the Seq \p S only set variables from other
/// variables. Before them, those still have their values from entry.
size_t epilogueOf(const StmtRef &S);
StmtRef withoutLast(const StmtRef &S, size_t Count);

/// \p E with each variable in \p Values replaced.
ExprRef substituted(const ExprRef &E, const std::map<VarId, ExprRef> &Values);

/// Proved if \p Outcome is no error and isl's budget lasted.
Verdict verdictOf(const Space &In, llvm::Error Outcome);

} // namespace loopcert::nests

#endif
