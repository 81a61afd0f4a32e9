#include "lowering/Describe.h"

#include "lowering/Traversal.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"

using llvm::dyn_cast;

namespace loopcert::lowering {

bool isLineNumber(const UnitContext &Shared, const clang::Expr *E) {
  const clang::SourceManager &Sources = Shared.Sources;
  const auto *Literal = dyn_cast<clang::IntegerLiteral>(E->IgnoreParenCasts());
  if (!Literal)
    return false;
  SourceLocation Token = Literal->getLocation();
  while (Sources.isMacroArgExpansion(Token))
    Token = Sources.getImmediateSpellingLoc(Token);
  if (!Token.isMacroID())
    return false;
  auto [File, Offset] = Sources.getDecomposedSpellingLoc(
      Sources.getImmediateExpansionRange(Token).getBegin());
  return Sources.getBufferData(File).substr(Offset).starts_with("__LINE__") &&
         Sources.isWrittenInScratchSpace(Sources.getSpellingLoc(Token));
}

std::string stableName(const UnitContext &Shared, const clang::NamedDecl &D) {
  std::string Name = D.getNameAsString();
  if (D.getLocation().isMacroID() &&
      Shared.Sources.isWrittenInScratchSpace(
          Shared.Sources.getSpellingLoc(D.getLocation())))
    std::erase_if(Name, llvm::isDigit);
  return Name;
}

const TopLevel::Declaration *tokensOf(const UnitContext &Shared,
                                      const clang::Decl &D) {
  const clang::Stmt *Body = D.getBody();
  const auto *Function = dyn_cast<clang::FunctionDecl>(&D);
  SourceLocation Place =
      Body && Function && Function->doesThisDeclarationHaveABody()
          ? Body->getBeginLoc()
          : D.getLocation();
  std::optional<size_t> At = Shared.Text.indexOf(Place);
  if (!At)
    At = Shared.Text.tokens().indexOf(Place);
  return At ? Shared.Text.holding(*At) : nullptr;
}

std::string whyHandsOff(const UnitContext &Shared, const clang::Decl &D) {
  if (!Shared.Command.HandsOff.empty())
    return Shared.Command.HandsOff;
  const TopLevel::Declaration *Tokens = tokensOf(Shared, D);
  std::string Reason = Tokens ? Shared.Barred->reasonFor(*Tokens) : "";
  if (Reason.empty() && (!Tokens || D.isInvalidDecl()))
    return "Clang cannot parse its function";
  return Reason;
}

namespace {

class NameDescriber : public SyntaxVisitor {
public:
  NameDescriber(const UnitContext &Shared,
                llvm::ArrayRef<const clang::VarDecl *> Statics)
      : Shared(Shared), Statics(Statics) {}

  void statement(const clang::Stmt &S) override {
    const auto *Name = dyn_cast<clang::DeclRefExpr>(&S);
    if (!Name)
      return;
    const clang::ValueDecl *D = Name->getDecl();
    Text += "; " + stableName(Shared, *D) + " is ";
    if (const auto *Item = dyn_cast<clang::EnumConstantDecl>(D))
      Text += llvm::toString(Item->getInitVal(), 10) + " of ";
    if (const auto *Found = llvm::find(Statics, D); Found != Statics.end())
      Text += "static " + std::to_string(Found - Statics.begin()) + " of ";
    Text += describeType(Shared, D->getType()->isPointerType()
                                     ? D->getType()->getPointeeType()
                                     : D->getType());
  }
  void writtenType(clang::TypeLoc Written) override {
    Text += "; " + describeType(Shared, Written.getType());
  }

  std::string Text;

private:
  const UnitContext &Shared;
  llvm::ArrayRef<const clang::VarDecl *> Statics;
};

class TypeDescriber {
public:
  explicit TypeDescriber(const UnitContext &Shared)
      : Shared(Shared), Out(Text) {}
  std::string take() { return std::exchange(Text, {}); }

  /// With the layout of the structs that it holds by value.
  void type(QualType T) {
    Out << T.getCanonicalType().getAsString(Shared.Types.canonicalPolicy());
    const clang::TagDecl *Tag = T->getBaseElementTypeUnsafe()->getAsTagDecl();
    if (!Tag || !Tag->isCompleteDefinition() || Tag->isInvalidDecl() ||
        !Described.insert(Tag).second)
      return;
    QualType Whole = Shared.Context.getTagDeclType(Tag);
    Out << " (size " << Shared.Types.sizeOf(Whole) << ", alignment "
        << Shared.Types.alignOf(Whole) << ")";
    if (const auto *Record = dyn_cast<clang::RecordDecl>(Tag))
      members(*Record);
  }

protected:
  void members(const clang::RecordDecl &Record) {
    Out << " {";
    for (const clang::FieldDecl *Field : Record.fields()) {
      Out << " " << Field->getName() << " at bit "
          << Shared.Context.getFieldOffset(Field) << ": ";
      type(Field->getType());
      if (Field->isBitField())
        Out << " : " << Field->getBitWidthValue(Shared.Context);
      Out << ";";
    }
    Out << " }";
  }

  const UnitContext &Shared;
  std::string Text;
  llvm::raw_string_ostream Out;
  llvm::DenseSet<const clang::TagDecl *> Described;
};

class Describer : public TypeDescriber {
public:
  explicit Describer(UnitContext &Shared,
                     llvm::ArrayRef<const clang::VarDecl *> Statics = {})
      : TypeDescriber(Shared), Objects(Shared.Objects), Statics(Statics) {}

  void function(const clang::FunctionDecl &D) {
    Out << (D.isExternallyVisible() ? "" : "static ")
        << (D.isInlined() ? "inline " : "")
        << (D.isInlined() && D.isExternallyVisible() &&
                    D.doesThisDeclarationHaveABody() &&
                    D.isInlineDefinitionExternallyVisible()
                ? "extern "
                : "");
    type(D.getType());
    attributes(D);
  }

  void variable(const clang::VarDecl &D) {
    Out << (D.isExternallyVisible() ? "" : "static ")
        << (D.hasDefinition() ? "" : "extern ")
        << (D.getTLSKind() ? "_Thread_local " : "");
    QualType T = D.getType();
    type(T);
    if (unsigned Align = Shared.Types.alignOf(T);
        Align != Shared.Types.alignOf(T.getCanonicalType()))
      Out << " aligned to " << Align;
    attributes(D);
    if (const clang::Expr *Init = D.getAnyInitializer()) {
      Out << " = ";
      initializer(Init);
    }
  }

  void staticLocal(const clang::VarDecl &D) {
    Out << "; " << stableName(Shared, D) << ": ";
    variable(D);
  }

private:
  void attributes(const clang::Decl &D) {
    for (const clang::Attr *Attribute : D.attrs())
      if (!Attribute->isImplicit()) {
        Out << " ";
        Attribute->printPretty(Out, Shared.Types.canonicalPolicy());
      }
  }

  void initializer(const clang::Expr *Init) {
    Init = withoutBraces(Init);
    const auto *List = dyn_cast<clang::InitListExpr>(Init);
    if (List &&
        (List->getType()->isArrayType() || List->getType()->isRecordType())) {
      Out << "{";
      forEachInitializer(Shared.Context, List,
                         [&](const clang::Expr *Part,
                             const clang::FieldDecl *Field, uint64_t Offset) {
                           Out << " " << Offset;
                           if (Field && Field->isBitField())
                             Out << " of width "
                                 << Field->getBitWidthValue(Shared.Context);
                           else if (Field && Field->getParent()->isUnion())
                             Out << " as "
                                 << Shared.Types.name(Field->getType());
                           Out << ": ";
                           initializer(Part);
                         });
      Out << " }";
    } else if (isLineNumber(Shared, Init)) {
      Out << "__LINE__";
    } else if (const auto *Literal = dyn_cast<clang::StringLiteral>(
                   Init->IgnoreParenImpCasts())) {
      Out << Objects.string(Literal, Shared.Types.sizeOf(Literal->getType()))
                 ->Name;
    } else if (std::optional<llvm::APInt> Bits = Objects.evaluate(Init)) {
      Out << "0x" << llvm::toString(*Bits, 16, false);
    } else {
      Out << Shared.Types.spelling(Init)
          << describeNames(Shared, *Init, Statics);
      offsetInto(Init);
    }
  }

  /// The spelling of an address may hide a constant behind a name.
  void offsetInto(const clang::Expr *Address) {
    clang::Expr::EvalResult Result;
    if (Address->getType()->isPointerType() &&
        Address->EvaluateAsRValue(Result, Shared.Context) &&
        Result.Val.isLValue())
      Out << " (offset " << Result.Val.getLValueOffset().getQuantity() << ")";
  }

  ObjectTable &Objects;
  llvm::ArrayRef<const clang::VarDecl *> Statics;
};

} // namespace

std::string describeType(const UnitContext &Shared, QualType T) {
  TypeDescriber Text(Shared);
  Text.type(T);
  return Text.take();
}

std::string describeNames(const UnitContext &Shared, const clang::Stmt &S,
                          llvm::ArrayRef<const clang::VarDecl *> Statics) {
  NameDescriber Names(Shared, Statics);
  Names.traverse(S);
  return Names.Text;
}

std::string describeSignature(UnitContext &Shared,
                              const clang::FunctionDecl &Definition,
                              llvm::ArrayRef<const clang::VarDecl *> Statics) {
  Describer Text(Shared, Statics);
  Text.function(Definition);
  for (const clang::VarDecl *Static : Statics)
    Text.staticLocal(*Static);
  return Text.take();
}

std::string describeDeclaration(UnitContext &Shared, const clang::Decl &D) {
  Describer Text(Shared);
  if (const auto *Callee = dyn_cast<clang::FunctionDecl>(&D))
    Text.function(*Callee);
  else if (const auto *Var = dyn_cast<clang::VarDecl>(&D))
    Text.variable(*Var);
  else if (const auto *Alias = dyn_cast<clang::TypedefNameDecl>(&D))
    Text.type(Alias->getUnderlyingType());
  else if (const auto *Tag = dyn_cast<clang::TagDecl>(&D))
    Text.type(Shared.Context.getTagDeclType(Tag));
  return Text.take();
}

} // namespace loopcert::lowering
