#include "lowering/Unmodelled.h"

#include "lowering/Traversal.h"
#include "lowering/tables/Attributes.h"
#include "lowering/tables/Builtins.h"

#include "clang/AST/Attr.h"
#include "clang/AST/DeclCXX.h"
#include "clang/AST/Expr.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/SourceManager.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert::lowering {
namespace {

class UnmodelledFinder : public SyntaxVisitor {
public:
  explicit UnmodelledFinder(const UnitContext &Shared)
      : Shared(Shared), Context(Shared.Context), Command(Shared.Command),
        IsClang(Command.Family == CompilerFamily::Clang) {}

  std::vector<Doubt> run() && {
    for (const clang::Decl *D : Context.getTranslationUnitDecl()->decls()) {
      Current = D;
      if (D->isImplicit())
        continue;
      if (!Shared.Sources.isInSystemHeader(D->getLocation()))
        traverse(*D);
      else if (isClangsFastType(*D))
        doubt(D->getLocation(), "a fast type of Clang's own <stdint.h>, which "
                                "another compiler may make wider");
    }
    if (!IsClang)
      findDroppedAttributes();
    return std::move(Found);
  }

  void declaration(const clang::Decl &D) override {
    if (!isa<clang::VarDecl, clang::FunctionDecl, clang::TypedefNameDecl,
             clang::TagDecl, clang::EnumConstantDecl, clang::FieldDecl,
             clang::IndirectFieldDecl, clang::LabelDecl, clang::EmptyDecl,
             clang::StaticAssertDecl, clang::FileScopeAsmDecl,
             clang::PragmaCommentDecl>(D))
      doubt(D.getLocation(), std::string("a declaration that is not modelled "
                                         "(") +
                                 D.getDeclKindName() + ")");
    attributes(D);
    const auto *Var = dyn_cast<clang::VarDecl>(&D);
    if (D.hasAttr<clang::AsmLabelAttr>() &&
        ((Var && Var->getStorageClass() == clang::SC_Register) ||
         D.getLexicalDeclContext()->isFunctionOrMethod()))
      doubt(D.getLocation(), "a variable or a function that `asm` binds to a "
                             "register or a symbol");
    if (D.hasAttr<clang::CleanupAttr>() && Context.getLangOpts().Exceptions)
      doubt(D.getLocation(), "a cleanup that -fexceptions also runs when a "
                             "call unwinds");
    if (Var && Var->getType()->isArrayType() && Var->hasInit() &&
        Context.getBaseElementType(Var->getType())->isIntegerType())
      measures(*Var->getInit());
  }

  void writtenType(clang::TypeLoc Written) override {
    QualType T = Written.getType();
    if (T->isFixedPointType() || T->isBlockPointerType() || T->isMatrixType())
      doubt(Written.getBeginLoc(), "a type that is not modelled");
    const auto *Atomic = dyn_cast<clang::AtomicType>(T);
    if (Atomic && isUnconfirmed() && Atomic->getValueType()->isRecordType())
      doubt(Written.getBeginLoc(),
            "an atomic struct, which compilers lay out differently");
    if (Command.OptionalLayoutsAreUnclear && hasOptionalLayout(T))
      doubt(Written.getBeginLoc(),
            "a type whose layout only the compiler could "
            "confirm, and that cannot be run");
    if (const auto *Typeof = dyn_cast<clang::TypeOfExprType>(T))
      measures(*Typeof->getUnderlyingExpr());
    // Nothing else leads to a struct that an expression defines.
    if (auto Tag = Written.getAs<clang::TagTypeLoc>();
        Tag && Tag.isDefinition() && Tags.insert(Tag.getDecl()).second)
      traverse(*Tag.getDecl());
  }

  void statement(const clang::Stmt &S) override {
    if (const auto *Block = dyn_cast<clang::CompoundStmt>(&S))
      Statements.insert(Block->body_begin(), Block->body_end());
    if (const auto *Call = dyn_cast<clang::CallExpr>(&S))
      call(*Call);
    if (const auto *Member = dyn_cast<clang::MemberExpr>(&S))
      member(*Member);
    const auto *Size = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(&S);
    if (Size && !Size->isArgumentType() &&
        Size->getTypeOfArgument()->isArrayType())
      measures(*Size->getArgumentExpr());
    if (Size && isUnconfirmed() && Size->getKind() != clang::UETT_SizeOf &&
        Size->getTypeOfArgument()->isFunctionType())
      doubt(S.getBeginLoc(), "the alignment of a function");
    const auto *Unary = dyn_cast<clang::UnaryOperator>(&S);
    if (isa<clang::ArraySubscriptExpr>(S) ||
        (Unary && Unary->getOpcode() == clang::UO_Deref))
      measures(**S.child_begin());
    if (computes(S))
      for (const clang::Stmt *Operand : S.children())
        if (const auto *E = llvm::dyn_cast_or_null<clang::Expr>(Operand))
          operand(*E->IgnoreParenImpCasts());
  }

private:
  void doubt(SourceLocation Place, std::string Reason) {
    std::optional<size_t> At = Shared.Text.indexOf(Place);
    for (SourceLocation Other : {Place, Current->getBeginLoc()})
      if (!At)
        At = Shared.Text.tokens().indexOf(Other);
    if (At)
      Found.push_back({*At, std::move(Reason)});
  }

  /// Only what GCC and Clang agree on may be used.
  bool isUnconfirmed() const { return !IsClang && !Command.Preprocessed; }

  void attributes(const clang::Decl &D) {
    for (const clang::Attr *Attribute : D.attrs())
      if (std::optional<size_t> At =
              Shared.Text.indexOf(Attribute->getLocation()))
        // A scope and `::` may come before the name.
        Followed.insert(*At + (Attribute->hasScope() ? 2 : 0));
    const auto *Field = dyn_cast<clang::FieldDecl>(&D);
    bool IsBitField = Field && Field->isBitField() && !Field->isInvalidDecl();
    if (isUnconfirmed() &&
        ((D.hasAttr<clang::AlignedAttr>() &&
          (IsBitField || isa<clang::EnumDecl>(D))) ||
         (IsBitField && Context.isAlignmentRequired(Field->getType()))))
      doubt(D.getLocation(), "an aligned enum or bit-field, which compilers "
                             "lay out differently");
  }

  /// GCC applies some where Clang ignores them, as in a cast.
  void findDroppedAttributes() {
    for (const TopLevel::Declaration &D : Shared.Text.all())
      for (const WrittenAttribute &Written : D.Attributes)
        if (!D.InSystemHeader && changesItsType(Written.Name) &&
            !Followed.contains(Written.At))
          Found.push_back({Written.At, "the attribute `" + Written.Name.str() +
                                           "` in a place where Clang ignores "
                                           "it"});
  }

  bool hasOptionalLayout(QualType T) const {
    T = Context.getBaseElementType(T);
    if (const clang::RecordDecl *Record = T->getAsRecordDecl())
      return Record->hasAttrs() ||
             llvm::any_of(Record->fields(), [&](const clang::FieldDecl *Field) {
               return Field->isBitField() ||
                      hasOptionalLayout(Field->getType());
             });
    return T->isEnumeralType() ||
           T->isSpecificBuiltinType(clang::BuiltinType::LongDouble);
  }

  bool isClangsFastType(const clang::Decl &D) const {
    const auto *Alias = dyn_cast<clang::TypedefDecl>(&D);
    return Alias && isUnconfirmed() && Alias->getName().contains("int_fast") &&
           !Alias->getName().contains("64") &&
           Shared.Sources.getFilename(D.getLocation()).contains("/clang/");
  }

  /// The lowering may use the length or the bytes of the strings in \p S.
  void measures(const clang::Stmt &S) {
    const auto *String = dyn_cast<clang::StringLiteral>(&S);
    const auto *Name = dyn_cast<clang::PredefinedExpr>(&S);
    if (String &&
        std::any_of(String->tokloc_begin(), String->tokloc_end(),
                    [&](SourceLocation Part) {
                      return Shared.Text.tokens().BuildStrings.contains(Part);
                    }))
      doubt(S.getBeginLoc(), "a value that is computed from __FILE__, __DATE__ "
                             "or their kin");
    if (Name && !IsClang &&
        Name->getIdentKind() == clang::PredefinedIdentKind::PrettyFunction)
      doubt(S.getBeginLoc(), "a value that is computed from "
                             "__PRETTY_FUNCTION__");
    // An access or a call in it is looked at in its own turn.
    if (!isa<clang::CallExpr, clang::ArraySubscriptExpr, clang::StmtExpr>(S))
      for (const clang::Stmt *Part : S.children())
        if (Part)
          measures(*Part);
  }

  void call(const clang::CallExpr &E) {
    const clang::FunctionDecl *Callee = E.getDirectCallee();
    if (!Callee || !Callee->getIdentifier())
      return;
    std::string Name = Callee->getNameAsString();
    const clang::Builtin::Context &Builtins = Context.BuiltinInfo;
    unsigned Id = E.getBuiltinCallee();
    bool IsLibrary = Id && (Builtins.isLibFunction(Id) ||
                            Builtins.isPredefinedLibFunction(Id));
    bool IsUndeclared = Callee->isImplicit() && (!Id || IsLibrary) &&
                        !llvm::StringRef(Name).starts_with("__builtin_");
    if (Id ? !IsLibrary && effectOfBuiltin(Name) == BuiltinEffect::Unknown
           : Callee->isImplicit() && !IsUndeclared)
      doubt(E.getBeginLoc(), "`" + Name + "`, which is not modelled");
    // Compilers know the types of different functions without being told.
    bool TypeMayDiffer = Id ? !isGnuCompatible(Command.Family)
                            : Command.Preprocessed && !IsClang;
    if (IsUndeclared && TypeMayDiffer && !Statements.contains(&E))
      doubt(E.getBeginLoc(), "a call of `" + Name + "` with no declaration");
    if (Id && Builtins.isConstantEvaluated(Id))
      for (const clang::Expr *Argument : E.arguments())
        measures(*Argument);
  }

  void member(const clang::MemberExpr &E) {
    const auto *Field = dyn_cast<clang::FieldDecl>(E.getMemberDecl());
    if (!Field || !Field->isBitField() || isGnuCompatible(Command.Family))
      return;
    QualType T = Field->getType();
    if (Command.Family == CompilerFamily::Other || T->isEnumeralType() ||
        Context.getTypeSize(T) > Context.getIntWidth(Context.IntTy))
      doubt(E.getMemberLoc(),
            "a bit-field, whose type this compiler may take otherwise");
  }

  /// Whether the result of \p S depends on the exact types of its operands.
  static bool computes(const clang::Stmt &S) {
    if (const auto *Binary = dyn_cast<clang::BinaryOperator>(&S))
      return Binary->getOpcode() != clang::BO_Assign &&
             !Binary->isEqualityOp() && !Binary->isLogicalOp();
    if (const auto *Unary = dyn_cast<clang::UnaryOperator>(&S))
      return Unary->isIncrementDecrementOp() ||
             (Unary->isArithmeticOp() && Unary->getOpcode() != clang::UO_LNot);
    return isa<clang::AbstractConditionalOperator, clang::GenericSelectionExpr>(
        S);
  }

  /// The bit-field whose type GCC gives to \p E; null if there is none.
  static const clang::FieldDecl *bitFieldForGcc(const clang::Expr *E) {
    E = E->IgnoreParenImpCasts();
    const auto *Unary = dyn_cast<clang::UnaryOperator>(E);
    const auto *Binary = dyn_cast<clang::BinaryOperator>(E);
    if (Unary && Unary->isPostfix())
      return bitFieldForGcc(Unary->getSubExpr());
    if (Binary && Binary->isCommaOp())
      return bitFieldForGcc(Binary->getRHS());
    const auto *Block = dyn_cast<clang::StmtExpr>(E);
    const auto *Last = llvm::dyn_cast_or_null<clang::ValueStmt>(
        Block ? Block->getSubStmt()->getStmtExprResult() : nullptr);
    return Last && Last->getExprStmt() ? bitFieldForGcc(Last->getExprStmt())
                                       : E->getSourceBitField();
  }

  void operand(const clang::Expr &E) {
    if (E.containsErrors())
      return;
    const clang::FieldDecl *Field = E.getSourceBitField();
    if (!Field && !IsClang && bitFieldForGcc(&E) &&
        !Context.isPromotableIntegerType(E.getType()) &&
        E.getType().getCanonicalType() != Context.IntTy)
      doubt(E.getExprLoc(), "arithmetic on a value from a bit-field, which GCC "
                            "promotes and Clang does not");
    if (Field && !IsClang && !Field->isInvalidDecl()) {
      unsigned Width = Field->getBitWidthValue(Context);
      if (Width > Context.getIntWidth(Context.IntTy) &&
          Width < Context.getIntWidth(Field->getType()))
        doubt(E.getExprLoc(), "arithmetic on a bit-field wider than `int`, "
                              "which GCC does in the field's own width");
    }
    if (Command.EnumSignIsUnclear && E.getType()->isEnumeralType() &&
        E.getType()->isUnsignedIntegerOrEnumerationType())
      doubt(E.getExprLoc(), "arithmetic on an enum, which CompCert makes "
                            "signed and GCC unsigned");
  }

  const UnitContext &Shared;
  const clang::ASTContext &Context;
  const Rules &Command;
  bool IsClang;
  const clang::Decl *Current = nullptr;
  /// The items of blocks, whose values nothing uses.
  llvm::DenseSet<const clang::Stmt *> Statements;
  llvm::DenseSet<const clang::TagDecl *> Tags;
  /// The names of the attributes that Clang kept, as indices of tokens.
  llvm::DenseSet<size_t> Followed;
  std::vector<Doubt> Found;
};

} // namespace

std::vector<Doubt> findUnmodelled(const UnitContext &Shared) {
  return UnmodelledFinder(Shared).run();
}

} // namespace loopcert::lowering
