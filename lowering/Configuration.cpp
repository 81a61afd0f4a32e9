#include "lowering/Configuration.h"

#include "clang/AST/ExprCXX.h"
#include "clang/AST/TypeLoc.h"
#include "clang/Basic/SourceManager.h"

using clang::QualType;
using llvm::dyn_cast;

namespace loopcert::lowering {

/// Looks \p D up in \p Known, or computes it. A cycle counts as false.
static bool memoized(llvm::DenseMap<const clang::Decl *, bool> &Known,
                     const clang::Decl *D, llvm::function_ref<bool()> Compute) {
  auto [Entry, IsNew] = Known.try_emplace(D, false);
  if (!IsNew)
    return Entry->second;
  bool Result = Compute();
  return Known[D] = Result;
}

bool Configuration::changesText(SourceRange Range) const {
  return Range.isValid() &&
         Log.varies(Sources.getExpansionRange(Range).getAsRange());
}

bool Configuration::changesDecl(const clang::Decl *D, SourceLocation Use) {
  SourceLocation Place = Sources.getExpansionLoc(D->getLocation());
  if (SingleConfig || Place.isInvalid() || Sources.isInSystemHeader(Place))
    return false;
  // Whichever function a build calls, the call is an event.
  if (const auto *Callee = dyn_cast<clang::FunctionDecl>(D))
    return changesText(Callee->getReturnTypeSourceRange());
  if (const auto *Enumerator = dyn_cast<clang::EnumConstantDecl>(D))
    changesMembers(llvm::cast<clang::EnumDecl>(Enumerator->getDeclContext()));
  return !Log.alwaysReaches(Place, Sources.getExpansionLoc(Use)) ||
         memoized(Definitions, D, [&] { return changesDefinition(D); });
}

/// Whether another declarator stands between a type and a name.
static bool followsAnother(const clang::SourceManager &Sources,
                           SourceRange TypeToName) {
  auto [File, Begin] = Sources.getDecomposedExpansionLoc(TypeToName.getBegin());
  unsigned End = Sources.getDecomposedExpansionLoc(TypeToName.getEnd()).second;
  return Sources.getBufferData(File).slice(Begin, End).contains(',');
}

bool Configuration::changesDefinition(const clang::Decl *D) {
  if (const auto *Alias = dyn_cast<clang::TypedefNameDecl>(D))
    return changesWrittenType(Alias->getTypeSourceInfo());
  const auto *Declarator = dyn_cast<clang::DeclaratorDecl>(D);
  if (!Declarator || !Declarator->getTypeSourceInfo())
    return false;
  const clang::TypeSourceInfo *Written = Declarator->getTypeSourceInfo();
  if (const auto *Field = dyn_cast<clang::FieldDecl>(D))
    if (changesConstant(Field->getBitWidth()))
      return true;
  if (const auto *Var = dyn_cast<clang::VarDecl>(D); Var && Var->getInit())
    if ((Written->getType()->isIncompleteArrayType() ||
         Written->getType()->getContainedAutoType()) &&
        (changesText(Var->getInit()->getSourceRange()) ||
         changesConstant(Var->getInit())))
      return true;
  // A macro before or after the type may stand for `volatile` or `restrict`.
  clang::TypeLoc Whole = Written->getTypeLoc();
  SourceRange Gap(Whole.getEndLoc(), D->getLocation());
  return changesText({D->getBeginLoc(), Whole.getBeginLoc()}) ||
         (changesText(Gap) && !followsAnother(Sources, Gap)) ||
         changesWrittenType(Written);
}

bool Configuration::changesWrittenType(const clang::TypeSourceInfo *Written) {
  clang::TypeLoc Part = Written->getTypeLoc();
  if (changesText(Part.getSourceRange()) ||
      changesType(Written->getType(), Part.getBeginLoc()))
    return true;
  for (; Part; Part = Part.getNextTypeLoc())
    if (auto Array = Part.getAs<clang::ConstantArrayTypeLoc>())
      if (changesConstant(Array.getSizeExpr()))
        return true;
  return false;
}

void Configuration::classifyEnumerators(const clang::EnumDecl *D) {
  SourceLocation Previous = D->getBraceRange().getBegin();
  bool Changes = false;
  for (const clang::EnumConstantDecl *Enumerator : D->enumerators()) {
    if (const clang::Expr *Init = Enumerator->getInitExpr())
      Changes =
          changesText(Enumerator->getSourceRange()) || changesConstant(Init);
    else
      Changes |= changesText({Previous, Enumerator->getLocation()});
    Definitions[Enumerator] = Changes;
    Previous = Enumerator->getEndLoc();
  }
}

bool Configuration::changesMembers(const clang::TagDecl *D) {
  return memoized(Contents, D, [&] {
    if (const auto *Enum = dyn_cast<clang::EnumDecl>(D))
      classifyEnumerators(Enum);
    if (changesText(D->getSourceRange()))
      return true;
    const auto *Record = dyn_cast<clang::RecordDecl>(D);
    return Record &&
           llvm::any_of(Record->fields(), [&](const clang::FieldDecl *Field) {
             return changesDecl(Field, Field->getLocation()) ||
                    changesLayout(Field->getType(), Field->getLocation());
           });
  });
}

bool Configuration::changesValue(const clang::VarDecl *D, SourceLocation Use) {
  const clang::VarDecl *Definition = D;
  const clang::Expr *Init = D->getAnyInitializer(Definition);
  if (SingleConfig || !Init)
    return changesDecl(D, Use);
  return changesDecl(Definition, Use) || memoized(Contents, Definition, [&] {
           return changesText(Definition->getSourceRange()) ||
                  changesConstant(Init);
         });
}

bool Configuration::changesType(QualType T, SourceLocation Use) {
  if (SingleConfig)
    return false;
  if (const auto *Alias = T->getAs<clang::TypedefType>())
    return changesDecl(Alias->getDecl(), Use);
  if (const auto *Of = T->getAs<clang::TypeOfExprType>())
    return changesConstant(Of->getUnderlyingExpr());
  if (const auto *Pointer = T->getAs<clang::PointerType>())
    return changesType(Pointer->getPointeeType(), Use);
  if (const clang::ArrayType *Array = T->getAsArrayTypeUnsafe())
    return changesType(Array->getElementType(), Use);
  const clang::TagDecl *Tag = T->getAsTagDecl();
  return Tag && changesDecl(Tag, Use);
}

bool Configuration::changesLayout(QualType T, SourceLocation Use) {
  const clang::TagDecl *Tag = T->getBaseElementTypeUnsafe()->getAsTagDecl();
  return changesType(T, Use) || (Tag && changesMembers(Tag));
}

bool Configuration::changesNode(const clang::Expr *E) {
  if (SingleConfig)
    return false;
  SourceLocation Use = E->getExprLoc();
  if (const auto *Name = dyn_cast<clang::DeclRefExpr>(E))
    return changesDecl(Name->getDecl(), Use);
  if (const auto *Member = dyn_cast<clang::MemberExpr>(E))
    return changesDecl(Member->getMemberDecl(), Use);
  if (const auto *Cast = dyn_cast<clang::ExplicitCastExpr>(E))
    return changesWrittenType(Cast->getTypeInfoAsWritten());
  return changesType(E->getType(), Use);
}

bool Configuration::changesExtent(const clang::Expr *E) {
  E = E->IgnoreParenImpCasts();
  if (const auto *Element = dyn_cast<clang::ArraySubscriptExpr>(E))
    return changesExtent(Element->getBase());
  if (const auto *Unary = dyn_cast<clang::UnaryOperator>(E))
    return changesExtent(Unary->getSubExpr());
  if (const auto *Binary = dyn_cast<clang::BinaryOperator>(E))
    return changesExtent(Binary->getLHS()) || changesExtent(Binary->getRHS());
  return changesNode(E);
}

bool Configuration::changesConstant(const clang::Stmt *E) {
  if (SingleConfig || !E)
    return false;
  if (const auto *Node = dyn_cast<clang::Expr>(E))
    if (changesNode(Node) || Log.Expansions.contains(Node->getExprLoc()))
      return true;
  if (const auto *Name = dyn_cast<clang::DeclRefExpr>(E))
    if (const auto *Var = dyn_cast<clang::VarDecl>(Name->getDecl()))
      return Var->getType().isConstQualified() &&
             Var->getType()->isArithmeticType() &&
             changesValue(Var, Name->getLocation());
  if (const auto *Size = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(E))
    if (changesLayout(Size->getTypeOfArgument(), Size->getOperatorLoc()) ||
        (Size->isArgumentType() &&
         changesWrittenType(Size->getArgumentTypeInfo())))
      return true;
  if (const auto *Offset = dyn_cast<clang::OffsetOfExpr>(E))
    return changesLayout(Offset->getTypeSourceInfo()->getType(),
                         Offset->getOperatorLoc());
  if (const auto *Trait = dyn_cast<clang::TypeTraitExpr>(E))
    return llvm::any_of(Trait->getArgs(), [&](const clang::TypeSourceInfo *T) {
      return changesWrittenType(T);
    });
  return llvm::any_of(E->children(), [&](const clang::Stmt *Operand) {
    return changesConstant(Operand);
  });
}

} // namespace loopcert::lowering
