// Walks Clang's syntax trees, and says what their nodes name.

#ifndef LOOPCERT_LOWERING_TRAVERSAL_H
#define LOOPCERT_LOWERING_TRAVERSAL_H

#include "clang/AST/Decl.h"
#include "clang/AST/TypeLoc.h"

namespace loopcert::lowering {

/// Visits all that is written in a declaration, also inside its types. Parents
/// come before their children. A node may come twice.
class SyntaxVisitor {
public:
  virtual ~SyntaxVisitor() = default;
  void traverse(const clang::Decl &Root);
  void traverse(const clang::Stmt &Root);

  virtual void statement(const clang::Stmt &) {}
  virtual void declaration(const clang::Decl &) {}
  virtual void writtenType(clang::TypeLoc) {}
};

/// These visit \p S, which may be null, and then the nodes below it.
bool anyNode(const clang::Stmt *S,
             llvm::function_ref<bool(const clang::Stmt &)> Test);
void forEachNode(const clang::Stmt *S,
                 llvm::function_ref<void(const clang::Stmt &)> Visit);

/// The variable, function or member that \p S names, or null.
const clang::DeclaratorDecl *declaratorIn(const clang::Stmt *S);
/// The variable that \p S names, or null.
const clang::VarDecl *variableIn(const clang::Stmt &S);
/// The variable that \p S assigns to, or null.
const clang::VarDecl *assignedBy(const clang::Stmt &S);

} // namespace loopcert::lowering

#endif
