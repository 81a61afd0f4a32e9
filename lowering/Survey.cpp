#include "lowering/Survey.h"

#include "clang/AST/Attr.h"
#include "clang/AST/Stmt.h"

using clang::QualType;
using llvm::dyn_cast;

namespace loopcert::lowering {

Survey::Survey(const clang::FunctionDecl &Definition) {
  for (const clang::ParmVarDecl *Parameter : Definition.parameters())
    for (QualType T = Parameter->getOriginalType(); T->isVariablyModifiedType();
         T = QualType(T->getPointeeOrArrayElementType(), 0)) {
      if (const auto *Array = llvm::dyn_cast_or_null<clang::VariableArrayType>(
              T->getAsArrayTypeUnsafe()))
        visit(Array->getSizeExpr(), nullptr, 0);
      if (!T->isPointerType() && !T->isArrayType())
        break;
    }
  visit(Definition.getBody(), nullptr, 0);
}

void Survey::visit(const clang::Stmt *S, const clang::Stmt *Parent,
                   unsigned Depth) {
  TooDeep |= S && Depth > MaxNesting;
  if (!S || TooDeep)
    return;
  unsigned First = ++Count;
  noteVariables(S);
  noteJumps(S, First);
  // A row of `case` labels nests in the tree, but is lowered flat.
  bool InRow = llvm::isa<clang::SwitchCase>(S) &&
               llvm::isa_and_nonnull<clang::SwitchCase>(Parent);
  for (const clang::Stmt *Child : S->children())
    visit(Child, S, Depth + !InRow);
  Nodes[S] = {{First, Count}, Parent};
}

void Survey::noteVariables(const clang::Stmt *S) {
  auto Note = [](llvm::DenseSet<const clang::Decl *> &Set,
                 const clang::Expr *Operand) {
    if (const auto *Name =
            dyn_cast<clang::DeclRefExpr>(Operand->IgnoreParens()))
      Set.insert(Name->getDecl());
  };
  if (const auto *Unary = dyn_cast<clang::UnaryOperator>(S)) {
    if (Unary->getOpcode() == clang::UO_AddrOf)
      Note(InMemory, Unary->getSubExpr());
    else if (Unary->isIncrementDecrementOp())
      Note(Assigned, Unary->getSubExpr());
  } else if (const auto *Binary = dyn_cast<clang::BinaryOperator>(S)) {
    if (Binary->isAssignmentOp())
      Note(Assigned, Binary->getLHS());
  } else if (const auto *Cast = dyn_cast<clang::CStyleCastExpr>(S)) {
    QualType From = Cast->getSubExpr()->getType();
    if (From->isPointerType() && Cast->getCastKind() != clang::CK_NoOp &&
        !Cast->getType()->isVoidType())
      Reinterpreted.insert(From->getPointeeType()->getAsRecordDecl());
  } else if (const auto *Name = dyn_cast<clang::DeclRefExpr>(S)) {
    const auto *Callee = dyn_cast<clang::FunctionDecl>(Name->getDecl());
    if (Callee && Callee->getIdentifier() &&
        (Callee->hasAttr<clang::ReturnsTwiceAttr>() ||
         Callee->getName().ends_with("setjmp")))
      ReturnsTwice = Callee;
  } else if (const auto *Declaration = dyn_cast<clang::DeclStmt>(S)) {
    for (const clang::Decl *D : Declaration->decls()) {
      Declarations[D] = S;
      if (const auto *Enum = dyn_cast<clang::EnumDecl>(D))
        for (const clang::Decl *Enumerator : Enum->enumerators())
          Declarations[Enumerator] = S;
      if (const auto *Var = dyn_cast<clang::VarDecl>(D))
        if (Var->isStaticLocal())
          Statics.push_back(Var);
    }
  }
}

void Survey::noteJumps(const clang::Stmt *S, unsigned Number) {
  HasGoto |= llvm::isa<clang::GotoStmt, clang::IndirectGotoStmt>(S);
  if (llvm::isa<clang::LabelStmt, clang::SwitchCase>(S)) {
    Labels[Number] = S;
  } else if (const auto *Goto = dyn_cast<clang::GotoStmt>(S)) {
    Sources[Goto->getLabel()->getStmt()].cover({Number, Number});
  } else if (const auto *Address = dyn_cast<clang::AddrLabelExpr>(S)) {
    ComputedTargets.insert(Address->getLabel());
    Sources[Address->getLabel()->getStmt()].cover({0, ~0U});
  } else if (const auto *Switch = dyn_cast<clang::SwitchStmt>(S)) {
    for (const clang::SwitchCase *Label = Switch->getSwitchCaseList(); Label;
         Label = Label->getNextSwitchCase())
      Sources[Label].cover({Number, Number});
  }
}

/// After a second return from setjmp, any local may show what it last held.
bool Survey::livesInMemory(const clang::VarDecl *D) const {
  QualType T = D->getType();
  return ReturnsTwice || InMemory.contains(D) ||
         MayEscape.contains(D->getName()) || T->isArrayType() ||
         T->isRecordType() || T->isAtomicType() || T.isVolatileQualified() ||
         D->hasAttr<clang::CleanupAttr>() || D->hasAttr<clang::AsmLabelAttr>();
}

bool Survey::contains(const clang::Stmt *Outer,
                      const clang::Stmt *Inner) const {
  Span Around = Nodes.lookup(Outer), Inside = Nodes.lookup(Inner);
  return Around.First <= Inside.First && Inside.Last <= Around.Last;
}

bool Survey::canBypass(const clang::Stmt *Declaration,
                       const clang::Stmt *Scope) {
  Span Whole = Nodes.lookup(Scope);
  auto [Entry, IsNew] = ScopeSources.try_emplace(Scope);
  if (IsNew)
    for (auto Label = Labels.lower_bound(Whole.First);
         Label != Labels.end() && Label->first <= Whole.Last; ++Label)
      Entry->second.cover(Sources.lookup(Label->second));
  return Entry->second.First <= Nodes.lookup(Declaration).Last ||
         Entry->second.Last > Whole.Last;
}

} // namespace loopcert::lowering
