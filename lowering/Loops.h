// Finds the loops of a function with AST matchers.

#ifndef LOOPCERT_LOWERING_LOOPS_H
#define LOOPCERT_LOWERING_LOOPS_H

#include "lowering/TokenLog.h"

#include "llvm/ADT/ArrayRef.h"

#include <vector>

namespace clang {
class ASTContext;
class Stmt;
} // namespace clang

namespace loopcert::lowering {

/// Each `for`, `while` and `do` under \p Body, but for a
/// macro's `do ... while (0)`.
std::vector<const clang::Stmt *> findLoops(clang::ASTContext &Context,
                                           const clang::Stmt &Body);

/// Whether \p S is `do ... while (0)`.
bool isDoOnce(const clang::ASTContext &Context, const clang::Stmt &S);

/// The keywords of the loops in \p Tokens that are not among \p Parsed, since
/// Clang dropped them after an error.
std::vector<clang::SourceLocation>
findLostLoops(llvm::ArrayRef<Word> Tokens,
              llvm::ArrayRef<const clang::Stmt *> Parsed);

} // namespace loopcert::lowering

#endif
