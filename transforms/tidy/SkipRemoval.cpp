// Skip removal. A loop that a rewrite has emptied does nothing, if it must end
// and no later code reads its variables.

#include "semantics/cminor/Build.h"
#include "transforms/framework/Pass.h"
#include "transforms/rewrite/EmptyCode.h"

namespace loopcert::transforms {

static Answer removeIdleLoop(const StmtRef &Loop, const PassContext &Ctx) {
  return isIdleLoop(Loop, Ctx) ? Answer::propose({makeSkip()}) : Answer();
}

extern const Pass SkipRemovalPass = {
    .Check = {"skip-removal"}, .Run = removeIdleLoop, .AlwaysPays = true};

} // namespace loopcert::transforms
