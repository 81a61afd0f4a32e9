// Puts a variable in place of a cell of memory, or of another variable.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_REDIRECT_H
#define LOOPCERT_TRANSFORMS_REWRITE_REDIRECT_H

#include "transforms/analysis/LoopAccesses.h"
#include "transforms/syntax/Edit.h"

namespace loopcert::transforms {

/// The accesses in \p Own become those of \p Var. With \p WritesThrough, each
/// store is followed by one of the variable to the cell. Null if the text does
/// not allow it.
StmtRef redirectCell(const StmtRef &S, llvm::ArrayRef<const LoopAccess *> Own,
                     const ExprRef &Var, bool WritesThrough, const Function &F);

/// Null if the text does not allow it.
StmtRef renameVariable(const StmtRef &S, VarId Old, const ExprRef &New,
                       const Function &F);

/// The store that \p S consists of, if it is a statement with no other effect.
StmtRef onlyStore(const StmtRef &S);

ExprRef loadOf(const MemoryAccess &Cell);
StmtRef storeTo(const MemoryAccess &Cell, const ExprRef &Value);

} // namespace loopcert::transforms

#endif
