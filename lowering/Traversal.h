// Visits all that is written in a declaration, also inside its types.

#ifndef LOOPCERT_LOWERING_TRAVERSAL_H
#define LOOPCERT_LOWERING_TRAVERSAL_H

#include "clang/AST/Decl.h"
#include "clang/AST/TypeLoc.h"

namespace loopcert::lowering {

/// Parents come before their children. A node may come twice.
class SyntaxVisitor {
public:
  virtual ~SyntaxVisitor() = default;
  void traverse(const clang::Decl &Root);
  void traverse(const clang::Stmt &Root);

  virtual void statement(const clang::Stmt &) {}
  virtual void declaration(const clang::Decl &) {}
  virtual void writtenType(clang::TypeLoc) {}
};

} // namespace loopcert::lowering

#endif
