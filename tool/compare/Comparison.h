// Decides, for each definition that differs, whether the new refines the old.

#ifndef LOOPCERT_TOOL_COMPARE_COMPARISON_H
#define LOOPCERT_TOOL_COMPARE_COMPARISON_H

#include "lowering/Frontend.h"
#include "semantics/obligation/Solver.h"

namespace loopcert {

struct Difference {
  /// From best to worst.
  enum class Result { Proved, Unknown, Refuted };
  /// A function, an object or a type.
  std::string Name;
  Result Outcome = Result::Unknown;
  /// The assumptions, the reason or the counterexample.
  std::string Detail;
};

/// Lowers \p Job as compareUnits needs it.
llvm::Expected<std::unique_ptr<Unit>> lowerForComparison(const CompileJob &Job);

std::vector<Difference> compareUnits(const Unit &Old, const Unit &New,
                                     Solver &Smt);

} // namespace loopcert

#endif
