// Estimates how long a statement runs, and decides whether a rewrite pays.

#ifndef LOOPCERT_TRANSFORMS_COST_COSTMODEL_H
#define LOOPCERT_TRANSFORMS_COST_COSTMODEL_H

#include "semantics/cminor/Cminor.h"
#include "transforms/analysis/Surroundings.h"
#include "transforms/cost/Target.h"

namespace loopcert::transforms {

struct Cycles {
  double Expected = 0;
  /// If the compiler's vectorizer does better than its model.
  double AtBest = 0;
};

/// Of one run of \p S, once \p Compiler has compiled it.
Cycles estimateCycles(const StmtRef &S, const Surroundings &Ctx,
                      const CompilerModel &Compiler, const Processor &Machine);

/// The expected cycles of one call of \p F, on the default Processor.
double estimateCycles(const Function &F, const Assumptions &Allowed,
                      const CompilerModel &Compiler);

struct Estimate {
  /// For each compiler of the target.
  std::vector<Cycles> Times;
  unsigned Size = 0;
};

/// How much a rewrite must gain.
enum class Margin {
  /// The user asked for this check by name, so it need only lose nothing under
  /// one of the compilers.
  Asked,
  /// It must lose nothing: it adds no code, or later steps build on it.
  None,
  /// It is one step of a chain, which is judged again at its end.
  Step,
  /// It is the end of a chain.
  Chain,
  /// It reorders a nest, where the estimate is least sure.
  Reordering,
  /// It ends a chain that keeps the nest as written beside the new one.
  Versioning,
};

class CostModel {
public:
  explicit CostModel(CostTarget Target) : Target(std::move(Target)) {}

  const Limits &limits() const { return Target.Growth; }
  bool excludes(llvm::StringRef Check) const;
  /// Whether a compiler of the target heeds the keyword `register`.
  bool heedsRegister() const;

  /// Whether one has a vectorizer, from which a step could hide a loop.
  bool vectorizes() const;
  /// Whether a compiler does as well by itself with a loop that fills, or with
  /// one that copies.
  bool transfersWell(bool Copies) const;

  Estimate estimate(const StmtRef &S, const Surroundings &Ctx) const;
  /// For the user; empty if \p After is to be preferred.
  std::string whyNotPay(const Estimate &Before, const Estimate &After,
                        Margin Needed) const;

private:
  double leastGain(Margin Needed) const;

  CostTarget Target;
};

/// How many times faster \p After is, as a geometric mean over the compilers.
double gainOf(const Estimate &Before, const Estimate &After);

} // namespace loopcert::transforms

#endif
