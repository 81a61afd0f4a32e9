#include "lowering/Describe.h"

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

namespace {

class Describer {
public:
  explicit Describer(UnitContext &Shared) : Shared(Shared), Out(Text) {}
  std::string take() { return std::exchange(Text, {}); }

  void function(const clang::FunctionDecl &D) {
    Out << (D.isExternallyVisible() ? "" : "static ")
        << (D.isInlined() ? "inline " : "");
    type(D.getType());
    attributes(D);
  }

  void variable(const clang::VarDecl &D) {
    Out << (D.isExternallyVisible() ? "" : "static ")
        << (D.hasDefinition() ? "" : "extern ")
        << (D.getTLSKind() ? "_Thread_local " : "");
    type(D.getType());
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

  /// With the layout of the structs that it holds by value.
  void type(QualType T) {
    Out << T.getCanonicalType().getAsString(Shared.Types.canonicalPolicy());
    const clang::TagDecl *Tag = T->getBaseElementTypeUnsafe()->getAsTagDecl();
    if (!Tag || !Tag->isCompleteDefinition() || !Described.insert(Tag).second)
      return;
    QualType Whole = Shared.Context.getTagDeclType(Tag);
    Out << " (size " << Shared.Types.sizeOf(Whole) << ", alignment "
        << Shared.Types.alignOf(Whole) << ")";
    if (const auto *Record = dyn_cast<clang::RecordDecl>(Tag))
      members(*Record);
  }

private:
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
                         [&](const clang::Expr *Part, const clang::FieldDecl *,
                             uint64_t Offset) {
                           Out << " " << Offset << ": ";
                           initializer(Part);
                         });
      Out << " }";
    } else if (isLineNumber(Shared, Init)) {
      Out << "__LINE__";
    } else if (const auto *Literal = dyn_cast<clang::StringLiteral>(
                   Init->IgnoreParenImpCasts())) {
      Out << Shared.Objects
                 .string(Literal, Shared.Types.sizeOf(Literal->getType()))
                 ->Name;
    } else if (std::optional<llvm::APInt> Bits =
                   Shared.Objects.evaluate(Init)) {
      Out << "0x" << llvm::toString(*Bits, 16, false);
    } else {
      Out << Shared.Types.spelling(Init);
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

  UnitContext &Shared;
  std::string Text;
  llvm::raw_string_ostream Out;
  llvm::DenseSet<const clang::TagDecl *> Described;
};

} // namespace

std::string describeSignature(UnitContext &Shared,
                              const clang::FunctionDecl &Definition,
                              llvm::ArrayRef<const clang::VarDecl *> Statics) {
  Describer Text(Shared);
  Text.function(Definition);
  for (const clang::VarDecl *Static : Statics)
    Text.staticLocal(*Static);
  return Text.take();
}

static bool definesSymbol(const clang::Decl &D) {
  const auto *Var = dyn_cast<clang::VarDecl>(&D);
  return Var ? Var->hasDefinition() != clang::VarDecl::DeclarationOnly
             : D.hasBody() || D.hasDefiningAttr();
}

static void describeAll(UnitContext &Shared, const clang::DeclContext &Scope,
                        std::map<std::string, std::string> &Result) {
  for (const clang::Decl *D : Scope.decls()) {
    if (D->isImplicit() || Shared.Sources.isInSystemHeader(D->getLocation()))
      continue;
    Describer Text(Shared);
    const auto *Named = dyn_cast<clang::NamedDecl>(D);
    std::string Name = Named ? Named->getNameAsString() : "";
    // Such as the typedef of a compile-time assertion, named after its line.
    if (Named && !D->isReferenced() && !definesSymbol(*D) &&
        stableName(Shared, *Named) != Name)
      continue;
    if (const auto *Callee = dyn_cast<clang::FunctionDecl>(D)) {
      Text.function(*Callee);
    } else if (const auto *Var = dyn_cast<clang::VarDecl>(D)) {
      Text.variable(*Var);
    } else if (const auto *Alias = dyn_cast<clang::TypedefNameDecl>(D)) {
      Text.type(Alias->getUnderlyingType());
    } else if (const auto *Tag = dyn_cast<clang::TagDecl>(D)) {
      describeAll(Shared, *Tag, Result);
      Text.type(Shared.Context.getTagDeclType(Tag));
      if (!Name.empty())
        Name.insert(0, Tag->getKindName().str() + " ");
    } else if (const auto *Enumerator = dyn_cast<clang::EnumConstantDecl>(D)) {
      Result[Name] = "declared " + llvm::toString(Enumerator->getInitVal(), 10);
    } else if (const auto *Asm = dyn_cast<clang::FileScopeAsmDecl>(D)) {
      Result["file-scope asm"] += Asm->getAsmString()->getString();
    }
    if (std::string Spelling = Text.take(); !Name.empty() && !Spelling.empty())
      Result[Name] = (definesSymbol(*D) ? "" : "declared ") + Spelling;
  }
}

std::map<std::string, std::string> describeDeclarations(UnitContext &Shared) {
  std::map<std::string, std::string> Result;
  describeAll(Shared, *Shared.Context.getTranslationUnitDecl(), Result);
  return Result;
}

} // namespace loopcert::lowering
