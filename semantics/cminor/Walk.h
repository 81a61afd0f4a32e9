// Traversal and comparison of Cminor trees.

#ifndef LOOPCERT_SEMANTICS_CMINOR_WALK_H
#define LOOPCERT_SEMANTICS_CMINOR_WALK_H

#include "semantics/cminor/Cminor.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace loopcert {

/// These visit parents before children.
void forEachStmt(const StmtRef &Root,
                 llvm::function_ref<void(const StmtRef &)> Visit);
void forEachExpr(const ExprRef &Root,
                 llvm::function_ref<void(const ExprRef &)> Visit);
void forEachExpr(const StmtRef &Root,
                 llvm::function_ref<void(const ExprRef &)> Visit);

/// Rebuilds every expression of \p Root, operands first.
StmtRef mapExprs(const StmtRef &Root,
                 llvm::function_ref<ExprRef(const ExprRef &)> Change);
ExprRef mapExprs(const ExprRef &Root,
                 llvm::function_ref<ExprRef(const ExprRef &)> Change);
/// Rebuilds every statement of \p Root, kids first.
StmtRef mapStmts(const StmtRef &Root,
                 llvm::function_ref<StmtRef(const StmtRef &)> Change);

/// The Loop nodes under \p Root in source order. A witness numbers them so.
std::vector<StmtRef> loopsOf(const StmtRef &Root);
/// \p S without the Seqs of one statement around it.
const StmtRef &unwrapped(const StmtRef &S);

/// Null if there is no such place.
StmtRef stmtAt(const StmtRef &Root, const Path &Place);
/// Replaces every place at once. They must exist, and none may hold another.
StmtRef replaceAt(const StmtRef &Root,
                  std::vector<std::pair<Path, StmtRef>> Replacements);

/// Equality of structure, without provenance and notes.
bool sameExpr(const ExprRef &A, const ExprRef &B);
bool sameStmt(const StmtRef &A, const StmtRef &B);
/// Those two compare objects by name. This tells whether each name that \p A
/// and \p B share also means the same in both.
bool agreeOnObjects(const StmtRef &A, const StmtRef &B);

} // namespace loopcert

#endif
