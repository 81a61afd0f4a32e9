#include "lowering/Symbols.h"

#include "clang/AST/Attr.h"
#include "clang/AST/Expr.h"
#include "clang/Basic/CharInfo.h"

using llvm::dyn_cast;

namespace loopcert::lowering {

static bool hasLinkerAttribute(const clang::Decl *D) {
  return llvm::any_of(D->attrs(), [](const clang::Attr *Attribute) {
    return llvm::isa<clang::WeakAttr, clang::WeakRefAttr, clang::WeakImportAttr,
                     clang::AliasAttr, clang::IFuncAttr, clang::AsmLabelAttr,
                     clang::SelectAnyAttr, clang::SectionAttr,
                     clang::PragmaClangBSSSectionAttr,
                     clang::PragmaClangDataSectionAttr,
                     clang::PragmaClangRodataSectionAttr,
                     clang::PragmaClangRelroSectionAttr>(Attribute);
  });
}

static void addWords(llvm::StringRef Text, llvm::StringSet<> &Words) {
  auto InWord = [](char C) { return clang::isAsciiIdentifierContinue(C); };
  while (!(Text = Text.drop_until(InWord)).empty()) {
    llvm::StringRef Word = Text.take_while(InWord);
    Text = Text.drop_front(Word.size());
    Words.insert(Word);
    // Some targets put this before each symbol.
    if (Word.consume_front("_"))
      Words.insert(Word);
  }
}

Symbols::Symbols(const clang::ASTContext &Context) : Context(Context) {
  for (const clang::Decl *D : Context.getTranslationUnitDecl()->decls()) {
    if (const auto *Assembly = dyn_cast<clang::FileScopeAsmDecl>(D)) {
      HasFileScopeAssembly = true;
      addWords(Assembly->getAsmString()->getString(), InAssembly);
    } else if (const auto *Var = dyn_cast<clang::VarDecl>(D)) {
      if (Var->getIdentifier() && hasLinkerAttribute(Var))
        Redeclared.insert(Var->getName());
    } else if (const auto *Callee = dyn_cast<clang::FunctionDecl>(D)) {
      if (Callee->doesThisDeclarationHaveABody() && Callee->getBody())
        survey(Callee->getBody());
    }
  }
}

/// The pointer variables and the `&x` that \p E may have its value from.
static void findSources(const clang::Expr *E,
                        llvm::SmallVectorImpl<const clang::Expr *> &Found) {
  E = E->IgnoreParenCasts();
  if (const auto *Choice = dyn_cast<clang::ConditionalOperator>(E)) {
    findSources(Choice->getTrueExpr(), Found);
    findSources(Choice->getFalseExpr(), Found);
  } else if (E->getType()->isPointerType()) {
    Found.push_back(E);
  }
}

static const clang::Decl *declOf(const clang::Expr *E) {
  const auto *Name = dyn_cast<clang::DeclRefExpr>(E->IgnoreParens());
  return Name ? Name->getDecl()->getCanonicalDecl() : nullptr;
}

/// The pointer that \p S moves; null if there is none.
static const clang::Expr *movedBy(const clang::Stmt *S) {
  if (const auto *Element = dyn_cast<clang::ArraySubscriptExpr>(S))
    return Element->getBase();
  const auto *Unary = dyn_cast<clang::UnaryOperator>(S);
  if (Unary && Unary->isIncrementDecrementOp())
    return Unary->getSubExpr();
  const auto *Binary = dyn_cast<clang::BinaryOperator>(S);
  if (!Binary || !Binary->getType()->isPointerType() ||
      !(Binary->isAdditiveOp() || Binary->isCompoundAssignmentOp()))
    return nullptr;
  return Binary->getLHS()->getType()->isPointerType() ? Binary->getLHS()
                                                      : Binary->getRHS();
}

void Symbols::survey(const clang::Stmt *Body) {
  llvm::DenseMap<const clang::Decl *, llvm::SmallVector<const clang::Expr *, 2>>
      Values;
  llvm::SmallVector<const clang::Expr *> Moved;
  for (llvm::SmallVector<const clang::Stmt *> Todo = {Body}; !Todo.empty();) {
    const clang::Stmt *S = Todo.pop_back_val();
    if (!S)
      continue;
    llvm::append_range(Todo, S->children());
    if (const clang::Expr *Pointer = movedBy(S))
      findSources(Pointer, Moved);
    if (const auto *Assembly = dyn_cast<clang::GCCAsmStmt>(S))
      addWords(Assembly->getAsmString()->getString(), InAssembly);
    const auto *Binary = dyn_cast<clang::BinaryOperator>(S);
    if (Binary && Binary->getOpcode() == clang::BO_Assign)
      findSources(Binary->getRHS(), Values[declOf(Binary->getLHS())]);
    if (const auto *Declaration = dyn_cast<clang::DeclStmt>(S))
      for (const clang::Decl *D : Declaration->decls())
        if (const auto *Var = dyn_cast<clang::VarDecl>(D);
            Var && Var->hasInit())
          findSources(Var->getInit(), Values[Var]);
  }
  while (!Moved.empty()) {
    const clang::Expr *Pointer = Moved.pop_back_val();
    const auto *Unary = dyn_cast<clang::UnaryOperator>(Pointer);
    if (Unary && Unary->getOpcode() == clang::UO_AddrOf)
      SteppedFrom.insert(declOf(Unary->getSubExpr()));
    else if (const clang::Decl *Holder = declOf(Pointer))
      llvm::append_range(Moved, std::exchange(Values[Holder], {}));
  }
}

bool Symbols::isMarker(const clang::VarDecl *D) const {
  if (D->hasDefinition())
    return false;
  clang::QualType T = D->getMostRecentDecl()->getType();
  const clang::ConstantArrayType *Array = Context.getAsConstantArrayType(T);
  const clang::RecordDecl *Record = T->getAsRecordDecl();
  // Reserved names such as __bss_start are the linker script's.
  return D->getName().starts_with("_") || T->isIncompleteType() ||
         (Array && Array->getZExtSize() <= 1) ||
         (Record && Record->hasFlexibleArrayMember()) ||
         SteppedFrom.contains(D->getCanonicalDecl());
}

bool Symbols::isAliased(const clang::ValueDecl *D) const {
  if (llvm::any_of(D->redecls(), hasLinkerAttribute))
    return true;
  const auto *Var = dyn_cast<clang::VarDecl>(D);
  if (!Var || !Var->getIdentifier() || !Var->hasLinkage())
    return false;
  return Redeclared.contains(Var->getName()) || isMarker(Var) ||
         (HasFileScopeAssembly && !Var->hasDefinition()) ||
         (InAssembly.contains(Var->getName()) && !Var->getDefinition());
}

} // namespace loopcert::lowering
