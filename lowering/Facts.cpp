#include "lowering/Facts.h"

#include "lowering/Traversal.h"

#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert {

// An array of negative size stops every compiler. An external one cannot be
// taken for an array of variable length.
std::string assertionOf(const std::string &Condition) {
  return " extern char loopcert_fact[(" + Condition + ") ? 1 : -1];";
}

namespace lowering {
namespace {

std::string literalOf(const llvm::APSInt &Value) {
  if (Value.isNegative())
    return "(-" + literalOf(~Value) + " - 1)";
  unsigned Bits = Value.getActiveBits();
  return llvm::toString(Value, 10) + (Bits > 63   ? "ULL"
                                      : Bits > 31 ? "LL"
                                                  : "");
}

class FactCollector : public SyntaxVisitor {
public:
  explicit FactCollector(const UnitContext &Shared)
      : Context(Shared.Context), Sources(Shared.Sources), Types(Shared.Types),
        Family(Shared.Command.Family),
        HasBuiltinOffsetof(Shared.Command.HasBuiltinOffsetof),
        Text(Sources.getBufferData(Sources.getMainFileID())) {}

  std::vector<Fact> run(const clang::FunctionDecl &Definition) && {
    target();
    traverse(Definition);
    return std::move(Found);
  }

  void declaration(const clang::Decl &D) override {
    if (const auto *Var = dyn_cast<clang::VarDecl>(&D))
      variable(*Var);
  }
  void writtenType(clang::TypeLoc Written) override { type(Written.getType()); }

  void statement(const clang::Stmt &S) override {
    if (const auto *Block = dyn_cast<clang::CompoundStmt>(&S))
      for (const clang::Stmt *Item : Block->body())
        if (isa<clang::DeclStmt>(Item))
          Declarations[offsetOf(Item->getBeginLoc())] = endOf(*Item);
    const auto *E = dyn_cast<clang::Expr>(&S);
    if (!E || !Seen.insert(E).second)
      return;
    type(E->getType());
    operatorType(*E);
    if (const auto *Name = dyn_cast<clang::DeclRefExpr>(E)) {
      if (const auto *Var = dyn_cast<clang::VarDecl>(Name->getDecl()))
        variable(*Var);
      if (const auto *Item = dyn_cast<clang::EnumConstantDecl>(Name->getDecl()))
        enumerator(*Item, *E);
      if (const auto *Callee = dyn_cast<clang::FunctionDecl>(Name->getDecl()))
        lengthsBehindPointers(*Callee);
    } else if (const auto *Choice = dyn_cast<clang::GenericSelectionExpr>(E)) {
      selection(*Choice);
    } else if (isa<clang::CharacterLiteral, clang::IntegerLiteral,
                   clang::StringLiteral>(E)) {
      literal(*E);
    } else if (isa<clang::UnaryExprOrTypeTraitExpr, clang::OffsetOfExpr,
                   clang::TypeTraitExpr>(E) ||
               (isa<clang::CallExpr>(E) && Folding > 0)) {
      constant(*E);
    } else if (const auto *Choice = dyn_cast<clang::ChooseExpr>(E)) {
      constant(*Choice->getCond());
    }
  }

private:
  /// Where a declaration's names are in scope; none if no assertion fits there.
  using Scope = std::optional<unsigned>;

  unsigned offsetOf(SourceLocation Place) const {
    return Sources.getFileOffset(Sources.getExpansionLoc(Place));
  }
  unsigned endOf(const clang::Stmt &S) const {
    return offsetOf(S.getEndLoc()) +
           clang::Lexer::MeasureTokenLength(S.getEndLoc(), Sources,
                                            Context.getLangOpts());
  }
  std::string textOf(const clang::Stmt &S) const {
    return Text.slice(offsetOf(S.getBeginLoc()), endOf(S)).str();
  }

  Scope scopeOf(const clang::Decl &D) const {
    if (!D.getParentFunctionOrMethod(/*LexicalParent=*/true))
      return Text.size();
    unsigned Place = offsetOf(D.getLocation());
    for (auto [Begin, End] : llvm::reverse(Declarations))
      if (Begin <= Place && Place < End)
        return End;
    return std::nullopt;
  }

  void add(Scope Where, const std::string &Condition) {
    Fact New{Condition};
    if (Where)
      New.Insertions.push_back({*Where, assertionOf(Condition)});
    else
      New.Insertions.push_back({unsigned(Text.size()), assertionOf("0")});
    if (NameGiven)
      New.Insertions.push_back(*NameGiven);
    if (Stated.insert({Where.value_or(0), Condition}).second)
      Found.push_back(std::move(New));
  }

  static std::string equals(const std::string &Left, uint64_t Right) {
    return Left + " == " + std::to_string(Right);
  }
  std::string alignmentOf(const std::string &Name) const {
    if (Family == CompilerFamily::Other)
      return "sizeof(struct { char c; " + Name + " t; }) - sizeof(" + Name +
             ")";
    return (Family == CompilerFamily::Tcc ? "__alignof__(" : "_Alignof(") +
           Name + ")";
  }
  std::string offsetIn(const std::string &Record, llvm::StringRef Field) const {
    if (!HasBuiltinOffsetof)
      return "(unsigned long)&((" + Record + " *)0)->" + Field.str();
    return "__builtin_offsetof(" + Record + ", " + Field.str() + ")";
  }
  static std::string signOf(const std::string &MinusOne, QualType T) {
    return MinusOne + (T->isSignedIntegerOrEnumerationType() ? " < 0" : " > 0");
  }

  /// \p Name spells the complete type \p T.
  void layout(Scope Where, const std::string &Name, QualType T) {
    add(Where, equals("sizeof(" + Name + ")", Types.sizeOf(T)));
    add(Where, equals(alignmentOf(Name), Types.alignOf(T)));
    if (T->isIntegerType() && !T->isBooleanType())
      add(Where, signOf("(" + Name + ")-1", T));
  }

  /// \p Lvalue has the type \p T. Each dimension counts.
  void sizes(Scope Where, std::string Lvalue, QualType T) {
    while (!T->isIncompleteType() && !T->isVariablyModifiedType()) {
      add(Where, equals("sizeof(" + Lvalue + ")", Types.sizeOf(T)));
      const clang::ArrayType *Array = Context.getAsArrayType(T);
      if (!Array)
        return;
      T = Array->getElementType();
      Lvalue += "[0]";
    }
  }

  /// For an expression in a declaration that the function only refers to.
  void folded(const clang::Expr *E) {
    llvm::SaveAndRestore Outer(Replaced, {});
    llvm::SaveAndRestore Inside(Folding, Folding + 1);
    llvm::SaveAndRestore Unnamed(NameGiven, {});
    if (E)
      traverse(*E);
  }

  /// No size of the declared thing itself shows these.
  void lengthsBehindPointers(const clang::TypeSourceInfo *Written) {
    if (!Written || !Seen.insert(Written).second)
      return;
    bool IsBehind = false;
    for (clang::TypeLoc Part = Written->getTypeLoc(); Part;
         Part = Part.getNextTypeLoc()) {
      IsBehind |= bool(Part.getAs<clang::PointerTypeLoc>());
      if (auto Array = Part.getAs<clang::ConstantArrayTypeLoc>();
          Array && IsBehind)
        folded(Array.getSizeExpr());
      if (auto Of = Part.getAs<clang::TypeOfExprTypeLoc>())
        folded(Of.getUnderlyingExpr());
      if (auto Of = Part.getAs<clang::TypeOfTypeLoc>())
        lengthsBehindPointers(Of.getUnmodifiedTInfo());
    }
  }
  void lengthsBehindPointers(const clang::DeclaratorDecl &D) {
    for (const clang::Decl *Each : D.redecls())
      lengthsBehindPointers(
          llvm::cast<clang::DeclaratorDecl>(Each)->getTypeSourceInfo());
  }

  /// What any new text may rely on.
  void target() {
    Scope End = Text.size();
    for (QualType T : {Context.ShortTy, Context.IntTy, Context.LongTy})
      add(End, equals("sizeof(" + Types.name(T) + ")", Types.sizeOf(T)));
    add(End, equals("sizeof(void *)", Types.sizeOf(Context.VoidPtrTy)));
    for (const char *Condition :
         {"(unsigned char)-1 == 255", "(signed char)200 == -56",
          "-1 >> 1 == -1", "-3 / 2 == -1", "'a' == 97"})
      add(End, Condition);
    if (Context.getLangOpts().C99)
      add(End, equals("sizeof(long long)", Types.sizeOf(Context.LongLongTy)));
  }

  void type(QualType Qualified) {
    const clang::Type *T = Qualified.getTypePtrOrNull();
    if (!T || !Seen.insert(T).second)
      return;
    if (const auto *Alias = dyn_cast<clang::TypedefType>(T))
      typedefName(*Alias->getDecl());
    if (QualType Inner = T->getLocallyUnqualifiedSingleStepDesugaredType();
        Inner.getTypePtr() != T)
      return type(Inner);
    QualType Plain(T, 0);
    if (T->isBuiltinType() && T->isArithmeticType()) {
      layout(Text.size(), T->isBooleanType() ? "_Bool" : Types.name(Plain),
             Plain);
      if (T->isRealFloatingType())
        add(Text.size(),
            equals("sizeof(1.0)",
                   Types.sizeOf(Context.getLangOpts().SinglePrecisionConstants
                                    ? Context.FloatTy
                                    : Context.DoubleTy)));
    } else if (const clang::TagDecl *Tag = T->getAsTagDecl()) {
      tag(*Tag);
    } else if (const auto *Atomic = dyn_cast<clang::AtomicType>(T)) {
      type(Atomic->getValueType());
    } else if (T->isPointerType()) {
      type(T->getPointeeType());
    } else if (const auto *Array = dyn_cast<clang::ArrayType>(T)) {
      type(Array->getElementType());
    }
  }

  void typedefName(const clang::TypedefNameDecl &D) {
    QualType T = Context.getTypedefType(&D);
    lengthsBehindPointers(D.getTypeSourceInfo());
    if (D.isImplicit() || T->isIncompleteType() || T->isFunctionType() ||
        T->isVariablyModifiedType())
      return;
    Scope Where = scopeOf(D);
    layout(Where, D.getNameAsString(), T);
    if (T->isArrayType())
      sizes(Where, "(*(" + D.getNameAsString() + " *)0)", T);
  }

  void tag(const clang::TagDecl &D) {
    if (!D.isCompleteDefinition() || D.getBraceRange().isInvalid())
      return;
    const auto *Record = dyn_cast<clang::RecordDecl>(&D);
    if (Record && Record->isAnonymousStructOrUnion())
      return;
    Scope Where = scopeOf(D);
    std::string Name = D.getKindName().str() + " " + D.getNameAsString();
    if (!D.getIdentifier()) {
      unsigned Brace = offsetOf(D.getBraceRange().getBegin());
      std::string Tag = "loopcert_tag_" + std::to_string(Brace);
      NameGiven = {Brace, " " + Tag};
      Name += Tag;
    }
    // The members of a union in a cast start at its start, in any compiler.
    if (Where || !D.isUnion()) {
      layout(Where, Name, Context.getTagDeclType(&D));
      if (Record)
        members(Where, Name, *Record, 0);
    }
    NameGiven.reset();
    if (Record)
      memberTypes(*Record);
  }

  void members(Scope Where, const std::string &Name,
               const clang::RecordDecl &Record, uint64_t StartBit) {
    for (const clang::FieldDecl *Field : Record.fields()) {
      uint64_t Bit = StartBit + Context.getFieldOffset(Field);
      if (Field->isAnonymousStructOrUnion()) {
        members(Where, Name, *Field->getType()->getAsRecordDecl(), Bit);
      } else if (!Field->isBitField()) {
        add(Where, equals(offsetIn(Name, Field->getName()), Bit / 8));
        sizes(Where, "((" + Name + " *)0)->" + Field->getNameAsString(),
              Field->getType());
      }
    }
  }

  /// What a member points to counts only where an expression has its type.
  void memberTypes(const clang::RecordDecl &Record) {
    for (const clang::FieldDecl *Field : Record.fields()) {
      lengthsBehindPointers(*Field);
      folded(Field->getBitWidth());
      if (Field->isAnonymousStructOrUnion())
        memberTypes(*Field->getType()->getAsRecordDecl());
      else if (!Context.getBaseElementType(Field->getType())->isPointerType())
        type(Field->getType());
    }
  }

  void variable(const clang::VarDecl &D) {
    if (!Seen.insert(&D).second)
      return;
    QualType T = D.getMostRecentDecl()->getType();
    type(T);
    lengthsBehindPointers(D);
    Scope Where = scopeOf(D);
    bool IsDeduced = T->getAs<clang::TypeOfExprType>() ||
                     T->getContainedAutoType() || D.hasAttr<clang::ModeAttr>();
    if (Where && (IsDeduced || !T->isScalarType() || T->isAtomicType()))
      sizes(Where, D.getNameAsString(), T);
    if (Where && IsDeduced && T->isIntegerType() && !T->isBooleanType())
      add(Where, signOf("(__typeof__(" + D.getNameAsString() + "))-1", T));
    // The lowering computes the value of such a constant.
    const clang::Expr *Init = D.getAnyInitializer();
    if (Init && D.hasGlobalStorage() && T.isConstQualified() && T->isRealType())
      folded(Init);
  }

  void typeOfConstant(Scope Where, const std::string &Spelling, QualType T) {
    add(Where, equals("sizeof(" + Spelling + ")", Types.sizeOf(T)));
    add(Where, signOf("0 * " + Spelling + " - 1",
                      Context.isPromotableIntegerType(T)
                          ? Context.getPromotedIntegerType(T)
                          : T));
  }

  /// SDCC gives a `sizeof` the smallest type that holds it.
  void operatorType(const clang::Expr &E) {
    const auto *Binary = dyn_cast<clang::BinaryOperator>(&E);
    if (isa<clang::UnaryExprOrTypeTraitExpr>(E))
      typeOfConstant(Text.size(), "sizeof(int)", Context.getSizeType());
    if (Binary && Binary->getOpcode() == clang::BO_Sub &&
        Binary->getRHS()->getType()->isPointerType())
      add(Text.size(),
          equals("sizeof((char *)0 - (char *)0)", Types.sizeOf(E.getType())));
  }

  void enumerator(const clang::EnumConstantDecl &D, const clang::Expr &Use) {
    Scope Where = scopeOf(D);
    if (!Where)
      return constant(Use);
    add(Where, D.getNameAsString() + " == " + literalOf(D.getInitVal()));
    if (isGnuCompatible(Family) || D.getInitVal().getSignificantBits() > 15)
      typeOfConstant(Where, D.getNameAsString(), Use.getType());
  }

  void literal(const clang::Expr &E) {
    Scope End = Text.size();
    if (const auto *String = dyn_cast<clang::StringLiteral>(&E)) {
      // Its type may be that of the array that it initializes.
      if (!String->isOrdinary() || String->containsNonAscii())
        add(End, equals("sizeof(" + textOf(E) + ")",
                        String->getByteLength() + String->getCharByteWidth()));
      return;
    }
    if (E.getBeginLoc().isInvalid())
      return;
    llvm::APSInt Value = E.EvaluateKnownConstInt(Context);
    std::string Spelling = textOf(E);
    if (isa<clang::CharacterLiteral>(E))
      add(End, Spelling + " == " + literalOf(Value));
    if (isa<clang::CharacterLiteral>(E)
            ? Spelling[0] != '\''
            : Value.getActiveBits() >= Context.getIntWidth(Context.IntTy))
      typeOfConstant(End, Spelling, E.getType());
  }

  /// The assertion takes the place of \p E, so that its names are in scope.
  void constant(const clang::Expr &E) {
    clang::Expr::EvalResult Result;
    if (!E.getType()->isIntegerType() || !E.EvaluateAsInt(Result, Context))
      return;
    unsigned Begin = offsetOf(E.getBeginLoc()), End = endOf(E);
    if (Replaced.first <= Begin && End <= Replaced.second)
      return;
    Replaced = {Begin, End};
    std::string Value = literalOf(Result.Val.getInt());
    Found.push_back(
        {textOf(E) + " == " + Value,
         {{Begin, "(sizeof(char[("},
          {End, ") == " + Value + " ? 1 : -1]) * " + Value + ")"}}});
  }

  void selection(const clang::GenericSelectionExpr &E) {
    if (!E.isExprPredicate())
      return;
    const clang::Expr &Subject = *E.getControllingExpr();
    std::string Copy = "_Generic(" + textOf(Subject);
    for (auto Case : E.associations()) {
      const clang::TypeSourceInfo *Written = Case.getTypeSourceInfo();
      Copy +=
          ", " +
          (Written ? Written->getType().getAsString(Context.getPrintingPolicy())
                   : "default") +
          (Case.isSelected() ? ": 1" : ": -1");
    }
    Found.push_back(
        {"the choice of `_Generic` for `" + textOf(Subject) + "`",
         {{offsetOf(Subject.getBeginLoc()), "(sizeof(char[" + Copy + ")]), "},
          {endOf(Subject), ")"}}});
    Replaced = {offsetOf(Subject.getBeginLoc()), endOf(Subject)};
  }

  const clang::ASTContext &Context;
  const clang::SourceManager &Sources;
  const TypeMap &Types;
  CompilerFamily Family;
  bool HasBuiltinOffsetof;
  llvm::StringRef Text;

  /// The ranges of the declarations that are items of blocks.
  std::map<unsigned, unsigned> Declarations;
  /// The tag for the type without one whose facts are being added.
  std::optional<Fact::Insertion> NameGiven;
  /// The last expression that an assertion wraps.
  std::pair<unsigned, unsigned> Replaced;
  unsigned Folding = 0;
  llvm::DenseSet<const void *> Seen;
  std::set<std::pair<unsigned, std::string>> Stated;
  std::vector<Fact> Found;
};

} // namespace

std::vector<Fact> collectFacts(const UnitContext &Shared,
                               const clang::FunctionDecl &Definition) {
  return FactCollector(Shared).run(Definition);
}

} // namespace lowering
} // namespace loopcert
