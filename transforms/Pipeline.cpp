// The phases and their passes, in order. Each pass is in the folder of its
// phase, in a file named after its check.

#include "transforms/Pipeline.h"

#include "transforms/framework/PassManager.h"

#include "llvm/ADT/STLExtras.h"

/// The Pass that some file defines under this name.
#define PASS(Name)                                                             \
  [] {                                                                         \
    extern const Pass Name;                                                    \
    return &(Name);                                                            \
  }()

namespace loopcert::transforms {

// clang-format off
/// One form for each meaning.
static const Pass *const Normalize[] = {
    PASS(SkipRemovalPass),     // Unswitching may leave an empty loop.
    PASS(SilentPass),          // The paper's "while true".
    PASS(UnswitchPass),        // The paper's loop unswitching.
    PASS(UnrollPass),          // The paper's loop unrolling.
    PASS(PeelPass),
    };

/// Counted loops over variables, without calls. The plan phase starts with these.
static const Pass *const Canonicalize[] = {
    PASS(InlinePass),
    PASS(SimplifyPass),        // The later ones take only its plain form.
    PASS(HoistCallsPass),
    PASS(NameBoundsPass),
    PASS(ForwardPass),         // A size in a variable makes a loop countable,
    PASS(CountPass),           // and only a counted loop has an overlap test.
    PASS(StridePass),
    PASS(UnrollPass),          // A callee's loop may now have a constant bound.
    PASS(SplitPass),
    PASS(CountRemaindersPass),
    PASS(ReciprocalsPass),
    PASS(WrapSumsPass),
};

/// The order of iterations.
static const Pass *const Plan[] = {
    PASS(VersionPass),         // The steps after it rely on its premise.
    PASS(FusePass),
    PASS(InterchangePass),
    PASS(ReversePass),
    PASS(DistributePass),
    PASS(TilePass),
    PASS(JamPass),
    PASS(UnswitchPass),        // Under a premise, more tests are invariant.
};

/// The inner loop, for this compiler and machine.
static const Pass *const Tune[] = {
    PASS(IdiomPass),           // It leaves nothing to tune.
    PASS(PromotePass),         // These two tell cells apart by their subscripts,
    PASS(HoistPass),           // which the next ones change.
    PASS(ReduceAddressesPass),
    PASS(ReduceVariablesPass),
    PASS(UnrollPartialPass),
    PASS(InvertPass),          // Last, since the others look for `for` loops.
};

/// What a reader sees.
static const Pass *const Tidy[] = {
    PASS(FoldPass),
};

/// It only adds keywords, so it runs once.
static const Pass *const Finish[] = {
    PASS(DeclareRegistersPass),
};
// clang-format on

/// Returns the nests whose tentative steps did not pay.
static std::vector<const Origin *> runPhases(PassManager &Passes) {
  // A phase runs only when those before it have nothing left to do.
  while (Passes.normalize(Normalize) ||
         Passes.plan({Canonicalize, Plan, Tune}) || Passes.tune(Tune) ||
         Passes.tidy(Tidy))
    continue;
  return Passes.findLosers();
}

static std::vector<CheckInfo> collectChecks() {
  std::vector<CheckInfo> Checks;
  for (Phase Passes : {Phase(Normalize), Phase(Canonicalize), Phase(Plan),
                       Phase(Tune), Phase(Tidy)})
    for (const Pass *P : Passes)
      if (!P->Check.Summary.empty() &&
          llvm::none_of(Checks, [&](const CheckInfo &Listed) {
            return Listed.Name == P->Check.Name;
          }))
        Checks.push_back(P->Check);
  return Checks;
}

} // namespace loopcert::transforms

namespace loopcert {

llvm::ArrayRef<CheckInfo> allChecks() {
  static const std::vector<CheckInfo> Checks = transforms::collectChecks();
  return Checks;
}

PipelineResult runPipeline(const Function &Written, const Assumptions &Allowed,
                           Solver &Smt, const PipelineOptions &Options) {
  // A proof only grows, so tentative steps are taken back by starting again.
  std::vector<const Origin *> Losers;
  while (true) {
    auto Proof = std::make_unique<FunctionProof>(Written, Allowed, Smt);
    auto Origins = std::make_shared<OriginPool>();
    transforms::PassManager Passes(*Proof, Options, allChecks(), Losers,
                                   *Origins);
    std::vector<const Origin *> Found = transforms::runPhases(Passes);
    llvm::erase_if(Found, [&](const Origin *Nest) {
      return llvm::is_contained(Losers, Nest);
    });
    if (Found.empty()) {
      Passes.runOnce(transforms::Finish);
      return {std::move(Proof), std::move(Passes).finish(), Origins};
    }
    llvm::append_range(Losers, Found);
  }
}

} // namespace loopcert
