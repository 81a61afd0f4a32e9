#include "transforms/Passes.h"
#include "transforms/rewrite/EmptyCode.h"
#include "transforms/nests/NestPass.h"
#include "transforms/scalar/Scalar.h"

namespace loopcert {

llvm::ArrayRef<Pass> allPasses() {
  using Order = Pass::Order;
  static const std::vector<Pass> Passes = {
      {.Rewrite = removeIdleLoop, .Visits = Order::OuterFirst},
      {.Checks = {{"loop-silent",
                   "Empties an endless loop that has no visible effect"}},
       .Rewrite = emptySilentLoop,
       .Visits = Order::OuterFirst},
      {.Checks = {{"loop-unswitch",
                   "Moves an invariant 'if' or 'switch' out of a loop"}},
       .Rewrite = unswitchLoop,
       .Visits = Order::OuterFirst,
       .RunsUnderPremise = true},
      {.Checks = {{"loop-unroll",
                   "Replaces a loop with a constant trip count by its "
                   "iterations, and folds them"}},
       .Rewrite = unrollLoop},
      scalar::nestInputsPass(),
      nestPass(),
      scalar::scalarPass(),
      // Last, since the other passes look for 'for' loops.
      {.Checks = {{"loop-invert",
                   "Turns a loop into a guarded 'do ... while'"}},
       .Rewrite = invertLoop},
  };
  return Passes;
}

} // namespace loopcert
