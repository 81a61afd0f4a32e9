// loop-reverse: runs an innermost loop upwards instead of downwards, which is
// the way that vectors are loaded. Legal if no iteration depends on another.

#include "semantics/cminor/Predicates.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/framework/Pass.h"
#include "transforms/syntax/Messages.h"
#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Size.h"

namespace loopcert::transforms {

static Answer reverseLoop(const StmtRef &Written, const PassContext &Ctx) {
  ForLoop Loop = *asForLoop(Written);
  Type Ty = Loop.Counter->Ty;
  if (nests::depthOf(Written) > 1 || Loop.Stride != -1 || !Loop.Start ||
      !Loop.Bound || Loop.Lead != 0 || Loop.Bound->Ty != Ty ||
      !isMovable(Loop.Start, Ctx.F) || !isMovable(Loop.Bound, Ctx.F) ||
      readsMemory(Loop.Start) || readsMemory(Loop.Bound))
    return {};
  ExprRef Last = lifted(Loop.Start), End = Loop.plus(Last, 1);
  if (!Loop.setStart(Loop.plus(lifted(Loop.Bound), Loop.Compare == Op::Gt)))
    return {};
  // From `n - 1` down, it runs up to below `n`.
  bool IsShorter = sizeOf(End) <= sizeOf(Last);
  Loop.setLimit(IsShorter ? Op::Lt : Op::Le, IsShorter ? End : Last, Ctx.F);
  Loop.setStride(1);
  return Answer::propose(
      {Loop.around(Loop.Shape.Body),
       "loop over " + quote(Loop, Ctx.F) + " can run upwards"});
}

extern const Pass ReversePass = {
    .Check = {"loop-reverse",
              "Runs a loop that counts down upwards, along memory"},
    .Run = reverseLoop,
    .ProvedBy = Witness::Rule::Reordering};

} // namespace loopcert::transforms
