#include "lowering/Traversal.h"

#include "clang/AST/RecursiveASTVisitor.h"

using llvm::dyn_cast;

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

bool anyNode(const clang::Stmt *S,
             llvm::function_ref<bool(const clang::Stmt &)> Test) {
  return S &&
         (Test(*S) || llvm::any_of(S->children(), [&](const clang::Stmt *Part) {
            return anyNode(Part, Test);
          }));
}

void forEachNode(const clang::Stmt *S,
                 llvm::function_ref<void(const clang::Stmt &)> Visit) {
  anyNode(S, [&](const clang::Stmt &Part) {
    Visit(Part);
    return false;
  });
}

const clang::DeclaratorDecl *declaratorIn(const clang::Stmt *S) {
  if (const auto *Member = dyn_cast<clang::MemberExpr>(S))
    return dyn_cast<clang::DeclaratorDecl>(Member->getMemberDecl());
  const auto *Name = dyn_cast<clang::DeclRefExpr>(S);
  return Name ? dyn_cast<clang::DeclaratorDecl>(Name->getDecl()) : nullptr;
}

const clang::VarDecl *variableIn(const clang::Stmt &S) {
  const auto *Name = dyn_cast<clang::DeclRefExpr>(&S);
  return Name ? dyn_cast<clang::VarDecl>(Name->getDecl()) : nullptr;
}

const clang::VarDecl *assignedBy(const clang::Stmt &S) {
  if (const auto *Unary = dyn_cast<clang::UnaryOperator>(&S))
    if (Unary->isIncrementDecrementOp())
      return variableIn(*Unary->getSubExpr()->IgnoreParens());
  const auto *Binary = dyn_cast<clang::BinaryOperator>(&S);
  return Binary && Binary->isAssignmentOp()
             ? variableIn(*Binary->getLHS()->IgnoreParens())
             : nullptr;
}

} // namespace loopcert::lowering
