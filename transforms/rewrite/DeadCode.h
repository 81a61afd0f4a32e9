// Removes assignments that nothing reads, and declarations that nothing uses.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_DEADCODE_H
#define LOOPCERT_TRANSFORMS_REWRITE_DEADCODE_H

#include "transforms/framework/Pass.h"

namespace loopcert::transforms {

/// Whether \p S is a statement that does nothing but assign variables.
bool onlyAssigns(const StmtRef &S);

/// \p Declaration without those of its variables that are \p Unused, unless
/// their initializers have effects.
StmtRef withoutDeclarators(const StmtRef &Declaration,
                           llvm::function_ref<bool(VarId)> Unused);

/// For code that is about to replace the loop that \p Ctx describes. Removes
/// skips too.
StmtRef removeDeadCode(const StmtRef &S, const PassContext &Ctx);

} // namespace loopcert::transforms

#endif
