#include "lowering/Traversal.h"

#include "clang/AST/RecursiveASTVisitor.h"

namespace loopcert::lowering {
namespace {

class Traversal : public clang::RecursiveASTVisitor<Traversal> {
public:
  explicit Traversal(SyntaxVisitor &Visitor) : Visitor(Visitor) {}

  // NOLINTBEGIN(readability-identifier-naming): Clang calls them by name.
  bool VisitStmt(clang::Stmt *S) {
    Visitor.statement(*S);
    return true;
  }
  bool VisitDecl(clang::Decl *D) {
    Visitor.declaration(*D);
    return true;
  }
  bool VisitTypeLoc(clang::TypeLoc Written) {
    Visitor.writtenType(Written);
    return true;
  }
  // NOLINTEND(readability-identifier-naming)

private:
  SyntaxVisitor &Visitor;
};

} // namespace

void SyntaxVisitor::traverse(const clang::Decl &Root) {
  Traversal(*this).TraverseDecl(const_cast<clang::Decl *>(&Root));
}

void SyntaxVisitor::traverse(const clang::Stmt &Root) {
  Traversal(*this).TraverseStmt(const_cast<clang::Stmt *>(&Root));
}

} // namespace loopcert::lowering
