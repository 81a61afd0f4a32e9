#include "lowering/Configuration.h"

#include "clang/AST/ExprCXX.h"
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

/// Also if more may follow its last token.
bool Configuration::changesWhole(SourceRange Range) const {
  return changesText(Range) ||
         Log.Others.Continued.contains(
             Sources.getExpansionRange(Range.getEnd()).getEnd());
}

bool Configuration::isRepacked(const clang::TagDecl *D) const {
  return Log.Others.Repacked.contains(D->getBraceRange().getBegin()) ||
         Log.Others.Continued.contains(D->getBraceRange().getEnd());
}

static const clang::TypeSourceInfo *writtenTypeOf(const clang::Decl *D) {
  if (const auto *Alias = dyn_cast<clang::TypedefNameDecl>(D))
    return Alias->getTypeSourceInfo();
  const auto *Declarator = dyn_cast<clang::DeclaratorDecl>(D);
  return Declarator ? Declarator->getTypeSourceInfo() : nullptr;
}

bool Configuration::mayLoseQualifier(const clang::NamedDecl *D) const {
  const clang::TypeSourceInfo *Written = writtenTypeOf(D);
  if (SingleConfig || !Written || Sources.isInSystemHeader(D->getLocation()))
    return false;
  SourceRange Head =
      Sources.getExpansionRange({D->getBeginLoc(), D->getLocation()})
          .getAsRange();
  if (holdsAny(Log.Others.Unqualified, Head) || Log.hasConditional(Head) ||
      (!alwaysReaches(D, {}) && D->isDefinedOutsideFunctionOrMethod() &&
       Log.Others.Mutable.contains(D->getName())))
    return true;
  const clang::TypedefType *Alias = nullptr;
  for (clang::TypeLoc Part = Written->getTypeLoc();
       !Alias && Part && !Part.getAs<clang::PointerTypeLoc>();
       Part = Part.getNextTypeLoc())
    Alias = dyn_cast<clang::TypedefType>(Part.getTypePtr());
  if (!Alias)
    return false;
  clang::Qualifiers Supplied =
      Context.getBaseElementType(Alias->desugar()).getQualifiers();
  return (Supplied.hasConst() || Supplied.hasRestrict()) &&
         (changesText(Head) || mayLoseQualifier(Alias->getDecl()));
}

bool Configuration::mayBePointer(const clang::NamedDecl *D,
                                 SourceLocation Use) const {
  const clang::TypeSourceInfo *Written = writtenTypeOf(D);
  if (SingleConfig || !Written || !Written->getType()->isArrayType() ||
      llvm::isa<clang::ParmVarDecl>(D) ||
      Sources.isInSystemHeader(D->getLocation()))
    return false;
  if (!alwaysReaches(D, Use) && Log.Others.NotArrays.contains(D->getName()))
    return true;
  SourceLocation Name = Sources.getExpansionLoc(D->getLocation());
  for (clang::TypeLoc Part = Written->getTypeLoc();
       Part && Part.getType()->isArrayType(); Part = Part.getNextTypeLoc()) {
    auto Array = Part.getAs<clang::ArrayTypeLoc>();
    auto Alias = Part.getAs<clang::TypedefTypeLoc>();
    if (!Array && !Alias)
      continue;
    SourceLocation Place = Sources.getExpansionLoc(
        Array ? Array.getLBracketLoc() : Alias.getNameLoc());
    if (Log.Others.MayPoint.contains(Place) ||
        !Log.alwaysReaches(Place, Name) ||
        (Alias && mayBePointer(Alias.getTypedefNameDecl(), Use)))
      return true;
  }
  return false;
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
  return !alwaysReaches(D, Use) ||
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
  const clang::TypeSourceInfo *Written = writtenTypeOf(D);
  if (!Written)
    return false;
  if (llvm::isa<clang::TypedefNameDecl>(D))
    return changesWrittenType(Written);
  if (const auto *Field = dyn_cast<clang::FieldDecl>(D))
    if (Field->isBitField() && (changesConstant(Field->getBitWidth()) ||
                                changesWhole(Field->getEndLoc())))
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
          changesWhole(Enumerator->getSourceRange()) || changesConstant(Init);
    else
      Changes |= changesWhole({Previous, Enumerator->getLocation()});
    Definitions[Enumerator] = Changes;
    Previous = Enumerator->getEndLoc();
  }
}

bool Configuration::changesMembers(const clang::TagDecl *D) {
  return memoized(Contents, D, [&] {
    if (const auto *Enum = dyn_cast<clang::EnumDecl>(D))
      classifyEnumerators(Enum);
    if (changesText(D->getSourceRange()) || isRepacked(D))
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
           return changesWhole(Definition->getSourceRange()) ||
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
  return changesType(T, Use) || changesMembersOf(T);
}

bool Configuration::changesMembersOf(QualType T) {
  const clang::TagDecl *Tag = T->getBaseElementTypeUnsafe()->getAsTagDecl();
  return !SingleConfig && Tag && changesMembers(Tag);
}

const PreprocessorLog::MacroUse *
Configuration::macroSpelling(const clang::Expr *E) const {
  if (Log.Expansions.empty() || llvm::isa<clang::ImplicitCastExpr>(E) ||
      !E->getExprLoc().isMacroID())
    return nullptr;
  auto [Use, LastToken] = Log.Expansions.lookup(E->getBeginLoc());
  if (!Use || Use->TakesArguments || LastToken != E->getEndLoc())
    return nullptr;
  const clang::Expr *Bare = E->IgnoreParens();
  if (const auto *Sign = dyn_cast<clang::UnaryOperator>(Bare))
    Bare = Sign->getSubExpr();
  return llvm::isa<clang::FloatingLiteral>(Bare) ||
                 E->isIntegerConstantExpr(Context)
             ? Use
             : nullptr;
}

void Configuration::findMacros(const clang::Stmt *S, MacroUses &Found) const {
  const auto *E = llvm::dyn_cast_or_null<clang::Expr>(S);
  if (!E)
    return;
  if (const PreprocessorLog::MacroUse *Use = macroSpelling(E))
    Found.insert(Use);
  else
    for (const clang::Stmt *Operand : E->children())
      findMacros(Operand, Found);
}

bool Configuration::changesBeyond(SourceRange Range,
                                  const MacroUses &Known) const {
  Range = Sources.getExpansionRange(Range).getAsRange();
  for (auto Use = Log.ConfiguredUses.lower_bound(Range.getBegin());
       Use != Log.ConfiguredUses.end() && Use->first <= Range.getEnd(); ++Use)
    if (!Known.contains(&Use->second))
      return true;
  return Log.hasConditional(Range);
}

/// Adds the levels that the declarator of \p D spells, and then those of the
/// typedef before it.
bool Configuration::addLevels(const clang::Decl *D, clang::TypeLoc Written,
                              Shape &Result) {
  MacroUses Known;
  clang::TypeLoc Specifier = Written;
  bool HasPointer = false;
  for (; Specifier.getNextTypeLoc(); Specifier = Specifier.getNextTypeLoc()) {
    if (auto Array = Specifier.getAs<clang::ArrayTypeLoc>()) {
      bool IsFixed = bool(Specifier.getAs<clang::ConstantArrayTypeLoc>());
      Result.Lengths.push_back(IsFixed ? Array.getSizeExpr() : nullptr);
      findMacros(Result.Lengths.back(), Known);
    } else if (Specifier.getAs<clang::PointerTypeLoc>()) {
      Result.Lengths.push_back(nullptr);
      HasPointer = true;
    } else if (Specifier.getAs<clang::FunctionTypeLoc>()) {
      return false;
    }
  }
  if (changesBeyond({D->getLocation(), Written.getEndLoc()}, Known))
    return false;
  SourceRange Gap(Specifier.getEndLoc(), D->getLocation());
  if (changesText({D->getBeginLoc(), Specifier.getEndLoc()}) ||
      (changesText(Gap) && (HasPointer || !followsAnother(Sources, Gap)))) {
    Result.OnlyLengthsChange = false;
    return true;
  }
  if (auto Alias = Specifier.getAs<clang::TypedefTypeLoc>()) {
    const clang::TypedefNameDecl *Named = Alias.getTypedefNameDecl();
    if (Alias.getType()->isArrayType() &&
        alwaysReaches(Named, D->getLocation()))
      return addLevels(Named, Named->getTypeSourceInfo()->getTypeLoc(), Result);
  }
  Result.OnlyLengthsChange &=
      !changesType(Specifier.getType(), Specifier.getBeginLoc());
  return true;
}

bool Configuration::alwaysReaches(const clang::Decl *D,
                                  SourceLocation Use) const {
  return Log.alwaysReaches(Sources.getExpansionLoc(D->getLocation()),
                           Sources.getExpansionLoc(Use));
}

std::optional<Shape> Configuration::shapeOf(const clang::VarDecl *D,
                                            SourceLocation Use) {
  const clang::TypeSourceInfo *Written = writtenTypeOf(D);
  if (!Written || !changesDecl(D, Use) || !alwaysReaches(D, Use))
    return std::nullopt;
  // The object of a local array has this build's size.
  Shape Result{.OnlyLengthsChange =
                   !D->hasLocalStorage() || !D->getType()->isArrayType()};
  if (!addLevels(D, Written->getTypeLoc(), Result) || Result.Lengths.empty() ||
      (D->getInit() && Written->getType()->isIncompleteArrayType()))
    return std::nullopt;
  return Result;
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
  // __LINE__ or __COUNTER__.
  if (const auto *Number = dyn_cast<clang::IntegerLiteral>(E))
    return Sources.isWrittenInScratchSpace(
               Sources.getSpellingLoc(Number->getLocation())) &&
           Log.Others.Positions.contains(
               Sources.getExpansionLoc(Number->getLocation()));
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
