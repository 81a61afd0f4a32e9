#include "transforms/analysis/Calls.h"

#include "semantics/cminor/Callees.h"
#include "semantics/proof/Inlining.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Size.h"

namespace loopcert::transforms {

/// In operations.
static constexpr unsigned MaxStraightSize = 64, MaxSizeWithLoops = 128;

const Function *smallCalleeOf(const Stmt &Call, const Function &Caller,
                              const Context &Around) {
  const Object *Named = calleeOf(Call);
  const Function *Callee = Named ? Named->Definition : nullptr;
  if (!Callee || Named->NeverReturns || Callee->Name == Caller.Name)
    return nullptr;
  unsigned Limit = contains(Callee->Body, StmtKind::Loop) ? MaxSizeWithLoops
                                                          : MaxStraightSize;
  return sizeOf(Callee->Body) <= Limit &&
                 isInlinable(Call, Caller, Around.Private)
             ? Callee
             : nullptr;
}

} // namespace loopcert::transforms
