// Finds how often the test of a loop passes.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_TRIPCOUNTS_H
#define LOOPCERT_TRANSFORMS_REWRITE_TRIPCOUNTS_H

#include "transforms/rewrite/ClosedForms.h"

namespace loopcert::transforms {

/// The value of an operand of the test, as a polynomial in the iteration.
using TestOperand =
    llvm::function_ref<std::optional<SymbolicValue>(const ExprRef &)>;

/// A negative count stands for zero. \p Iteration counts from zero, and \p
/// Sizes has the element sizes of the pointers that the loop steps. Where the
/// count is no polynomial in the inputs, it becomes a new input.
std::optional<SymbolicValue> countPasses(const ExprRef &Test,
                                         TestOperand ValueOf, VarId Iteration,
                                         const std::map<VarId, int64_t> &Sizes,
                                         ClosedForms &Forms,
                                         const PassContext &Ctx);

} // namespace loopcert::transforms

#endif
