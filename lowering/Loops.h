// Finds the loops of a function with AST matchers.

#ifndef LOOPCERT_LOWERING_LOOPS_H
#define LOOPCERT_LOWERING_LOOPS_H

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

} // namespace loopcert::lowering

#endif
