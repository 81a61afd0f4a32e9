// Rewrites a nest in one chain: supposes a premise if it needs one, reorders,
// lets the scalar passes work on the inner loops, and then tests the premise.

#include "transforms/nests/NestPass.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "semantics/nests/Rules.h"
#include "transforms/cost/CostModel.h"
#include "transforms/framework/Draft.h"
#include "transforms/nests/NestCost.h"
#include "transforms/framework/Planner.h"
#include "transforms/plan/Version.h"
#include "transforms/scalar/Scalar.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

using namespace nests;

namespace {
struct Reordered {
  size_t Steps;
  bool SizesMayHelp;
};
} // namespace

static Reordered reorder(Workbench &Bench) {
  Plan Nest(Bench);
  for (auto Reordering :
       {fuseLoops, interchangeLoops, distributeLoops, tileLoops, jamLoops})
    Reordering(Nest);
  return {Bench.site().chain().Steps.size(), Nest.sizesMayHelp()};
}

static bool scalarPassesGain(const StmtRef &Nest, const PassContext &Ctx) {
  return llvm::any_of(loopPaths(Nest), [&](const Path &Place) {
    StmtRef Loop = stmtAt(Nest, Place);
    return asForLoop(Loop) && depthOf(Loop) == 1 &&
           Kernel(Nest, Place, Ctx.F).gainsFromVersioning(Ctx.Options.Goal);
  });
}

/// Why there can be no test; empty if there can.
static std::string whyNotVersion(const StmtRef &Nest, const Version &Design,
                                 const PassContext &Ctx) {
  if (std::string Why = whyNotCopy(Nest); !Why.empty())
    return Why;
  if (2 * sizeOf(Nest) > limits::TotalSize)
    return "the nest is too large";
  Solver Unused;
  return proveGuard(Ctx.F, Ctx.Around, Nest, Design.Test, Design.Given,
                    Design.Assumes, Unused)
      .Reason;
}

static bool closeWithTest(Workbench &Bench, llvm::StringRef Check,
                          const Version &Design) {
  auto Copied = [](const StmtRef &S, bool IsFallback) {
    return changeNotes(finished(S), [&](LoopNote &Note) {
      Note.Fallback |= IsFallback;
      Note.Copies += 1;
    });
  };
  return Bench.advance(
      Check,
      {.Result = makeIf(Design.Test, Copied(Bench.site().current(), false),
                        Copied(Bench.site().original(), true)),
       .Message = Design.Given.Apart.empty()
                      ? "loop can be versioned on the sizes of its arrays"
                      : "loop can be versioned on whether its arrays overlap",
       .Assumes = Design.Assumes},
      Witness{.By = Witness::Rule::Versioning});
}

/// The check that a run-time test is credited to; empty if there may be none.
static llvm::StringRef versioningCheck(Workbench &Bench) {
  const PipelineOptions &Options = Bench.context().Options;
  if (!mayGrow(Options.Goal))
    return "";
  if (isEnabled(VersionCheck, Options))
    return Bench.mayUse(VersionCheck) ? VersionCheck.data() : "";
  for (llvm::StringRef Check : ReorderingChecks)
    if (isInsisted(Check, Options))
      return Check;
  return "";
}

/// Whether loop-version is all that the user has asked for, under `eager`.
static bool versionsAlone(const PipelineOptions &Options) {
  return Options.Goal == Profile::Eager &&
         llvm::all_of(allChecks(), [&](const CheckInfo &Check) {
           return isEnabled(Check.Name, Options) ==
                  (Check.Name == VersionCheck);
         });
}

/// False if it takes no step. A test of sizes alone must allow more than
/// \p StepsWithout reorderings.
static bool rewriteUnderTest(Workbench &Bench, llvm::StringRef Check,
                             const Version &Design, size_t StepsWithout) {
  Site &Place = Bench.site();
  llvm::cantFail(Place.suppose({}));
  PassContext Ctx = Bench.context();
  StmtRef Nest = Bench.current();
  if (std::string Why = whyNotVersion(Nest, Design, Ctx); !Why.empty())
    return Bench.advance(Check, Attempt::decline(Why));
  if (llvm::errorToBool(Place.suppose(Design.Given)))
    return false;

  bool MayOverlap = !Design.Given.Apart.empty();
  bool IsAsked = MayOverlap && versionsAlone(Ctx.Options);
  if (reorder(Bench).Steps > StepsWithout || IsAsked ||
      (MayOverlap && Check == VersionCheck && scalarPassesGain(Nest, Ctx))) {
    Bench.runInnerPasses();
    scalar::tuneInnermostLoops(Bench);
    if ((IsAsked || !Place.chain().Steps.empty()) &&
        closeWithTest(Bench, Check, Design))
      return true;
  }
  llvm::cantFail(Place.suppose({}));
  return false;
}

/// Whether \p Nest repeats several sweeps over the same arrays, as a loop over
/// time steps does. Each sweep is then quicker to prove by itself, and long
/// enough to pay for its own test.
static bool onlyRepeatsSweeps(const StmtRef &Nest) {
  std::optional<ForLoop> Loop = asForLoop(Nest);
  auto IsSweep = [&](const StmtRef &S) {
    return depthOf(S) > 1 && llvm::none_of(touchesOf(S), [&](const Touch &T) {
             return T.variesWith(Loop->var());
           });
  };
  return Loop && llvm::count_if(Loop->body(), IsSweep) > 1;
}

static void rewriteNest(Workbench &Bench) {
  PassContext Ctx = Bench.context();
  StmtRef Nest = Bench.current();
  if (depthOf(Nest) > MaxDepth || onlyRepeatsSweeps(Nest) ||
      llvm::any_of(loopsOf(Nest), [](const StmtRef &Loop) {
        return Loop->Note->Done.contains(VersionCheck.str());
      }))
    return;
  if (const char *Obstacle = obstacleIn(Nest)) {
    if (depthOf(Nest) > 1 && Bench.mayUse(InterchangeCheck))
      Bench.advance(InterchangeCheck, Attempt::decline(Obstacle));
    return;
  }

  Version Design;
  llvm::StringRef Check = versioningCheck(Bench);
  if (!Check.empty())
    if (llvm::Error Why = designVersion(Nest, Ctx).moveInto(Design))
      Bench.advance(Check, Attempt::decline(llvm::toString(std::move(Why))));
  // Arrays that may overlap nearly always stand in the way; sizes seldom do.
  if (!Design.Given.Apart.empty()) {
    if (!rewriteUnderTest(Bench, Check, Design, 0))
      reorder(Bench);
    return;
  }
  Reordered Plain = reorder(Bench);
  if (Design.Test && Plain.SizesMayHelp &&
      !rewriteUnderTest(Bench, Check, Design, Plain.Steps) && Plain.Steps > 0)
    reorder(Bench);
}

Pass nestPass() {
  return {.Checks = {{InterchangeCheck, "Swaps nested loops, so that the inner "
                                        "one walks along memory"},
                     {DistributeCheck, "Splits a loop into loops that each run "
                                       "a part of its body"},
                     {FuseCheck, "Joins adjacent loops with the same range"},
                     {JamCheck, "Unrolls an outer loop and joins the copies of "
                                "its inner loops"},
                     {TileCheck, "Runs two nested loops square by square"},
                     {VersionCheck, "Tests once whether arrays overlap, and "
                                    "keeps the original loop in case they do"}},
          .Drive = rewriteNest,
          .Joins = areWorthFusing,
          .Visits = Pass::Order::OuterFirst};
}

} // namespace loopcert
