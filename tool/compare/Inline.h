// To Cminor every call is an event, but nobody can observe a call of a function
// that the file defines. Before a difference counts as a counterexample, such
// calls are replaced by the callee's body. This follows more calls than a proof
// may, so no proof uses it.

#ifndef LOOPCERT_TOOL_COMPARE_INLINE_H
#define LOOPCERT_TOOL_COMPARE_INLINE_H

#include "lowering/Frontend.h"

namespace loopcert {

/// Fails, and says why, if \p F or a callee has code that the interpreters
/// cannot run as C would.
llvm::Expected<Function> inlineCalls(const LoweredFunction &F,
                                     const Unit &File);

} // namespace loopcert

#endif
