// Turns `break` and `continue` into the nesting of `if` statements.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_JUMPS_H
#define LOOPCERT_TRANSFORMS_REWRITE_JUMPS_H

#include "semantics/cminor/Cminor.h"

namespace loopcert::transforms {

/// Does what Block(\p Body) does, without the Block. Null if that would take a
/// second copy of some code.
StmtRef withoutBlock(const StmtRef &Body);

/// What a `switch` statement does from kid \p Arm of its Switch node on; one
/// past the last stands for no arm. Null if its breaks cannot be removed, or if
/// it uses a variable that another arm declares.
StmtRef selectArm(const StmtRef &Switch, size_t Arm, const Function &F);
/// The arm at which \p Switch starts for \p Value.
size_t armFor(const Stmt &Switch, const llvm::APInt &Value);

} // namespace loopcert::transforms

#endif
