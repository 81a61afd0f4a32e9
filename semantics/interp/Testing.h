// Runs old and new code on generated inputs, in both interpreters. This is
// testing: it can refute a rewrite, never prove one.

#ifndef LOOPCERT_SEMANTICS_INTERP_TESTING_H
#define LOOPCERT_SEMANTICS_INTERP_TESTING_H

#include "semantics/obligation/Obligation.h"

namespace loopcert {

struct TestResult {
  unsigned Runs = 0;
  /// Runs in which the old code terminated or diverged without going wrong,
  /// and the new code was run to its end too.
  unsigned Conclusive = 0;
  /// The input and the two behaviours in source terms, if the new code failed
  /// to refine the old or the interpreters disagreed; otherwise empty.
  std::string Counterexample;
};

struct TestBudget {
  unsigned Runs = 8;
  /// Steps of one run. Once a few runs have used it up, the rest get less.
  uint64_t Fuel = 20000;
  uint64_t Seed = 1;
};

/// For two statements at the same place of \p F.
TestResult testRewrite(const Function &F, const Context &Around,
                       const StmtRef &Old, const StmtRef &New,
                       TestBudget Budget = {});

/// For two functions with the same parameters; otherwise there are no runs. A
/// difference that rests on an opaque operation is not reported.
TestResult testFunctions(const Function &Old, const Function &New,
                         TestBudget Budget = {});

} // namespace loopcert

#endif
