#include "lowering/Objects.h"

#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SHA256.h"

using llvm::dyn_cast;

namespace loopcert::lowering {

/// The interpreters are not told the contents of larger objects.
static constexpr uint64_t MaxContentBytes = 1 << 16;
/// A longer literal is named by its start and its hash.
static constexpr size_t MaxLiteralName = 48;

const clang::Expr *withoutBraces(const clang::Expr *Init) {
  Init = Init->IgnoreParens();
  const auto *List = dyn_cast<clang::InitListExpr>(Init);
  if (List && List->getNumInits() == 1 &&
      (List->isStringLiteralInit() || List->isTransparent()))
    return withoutBraces(List->getInit(0));
  return Init;
}

void forEachInitializer(
    const clang::ASTContext &Context, const clang::InitListExpr *List,
    llvm::function_ref<void(const clang::Expr *, const clang::FieldDecl *,
                            uint64_t)>
        Visit) {
  auto VisitGiven = [&](unsigned Index, const clang::FieldDecl *Field,
                        uint64_t Offset) {
    const clang::Expr *Init =
        Index < List->getNumInits() ? List->getInit(Index) : nullptr;
    if (Init && !llvm::isa<clang::ImplicitValueInitExpr>(Init))
      Visit(Init, Field, Offset);
  };
  if (const clang::ArrayType *Array = Context.getAsArrayType(List->getType())) {
    uint64_t Stride = Context.getTypeSize(Array->getElementType());
    for (unsigned Index = 0; Index < List->getNumInits(); ++Index)
      VisitGiven(Index, nullptr, Index * Stride);
  } else if (List->getType()->isUnionType()) {
    if (const clang::FieldDecl *Field = List->getInitializedFieldInUnion())
      VisitGiven(0, Field, 0);
  } else {
    unsigned Index = 0;
    for (const clang::FieldDecl *Field :
         List->getType()->getAsRecordDecl()->fields())
      if (!Field->isUnnamedBitField())
        VisitGiven(Index++, Field, Context.getFieldOffset(Field));
  }
}

std::optional<llvm::APInt> ObjectTable::evaluate(const clang::Expr *E) const {
  clang::Expr::EvalResult Result;
  if (!E->getType()->isRealType() || !E->EvaluateAsRValue(Result, Context) ||
      Result.HasSideEffects || Result.HasUndefinedBehavior)
    return std::nullopt;
  if (Result.Val.isInt())
    return Result.Val.getInt().extOrTrunc(Types.lower(E->getType()).Bits);
  if (Result.Val.isFloat())
    return Result.Val.getFloat().bitcastToAPInt();
  return std::nullopt;
}

bool ObjectTable::isAliased(const clang::ValueDecl *D) const {
  return Linker.isAliased(D) ||
         (Config.mayJoinSymbols() && llvm::isa<clang::VarDecl>(D) &&
          D->hasLinkage());
}

const clang::Expr *ObjectTable::constantValue(const clang::VarDecl *D) const {
  QualType T = D->getType();
  if (!D->hasGlobalStorage() || !T.isConstQualified() ||
      T.isVolatileQualified() || !T->isRealType() || isAliased(D) ||
      Config.mayLoseQualifier(D))
    return nullptr;
  return D->getAnyInitializer();
}

void ObjectTable::encode(const llvm::APInt &Bits,
                         llvm::MutableArrayRef<char> Out) const {
  llvm::APInt Padded = Bits.zextOrTrunc(8 * Out.size());
  for (size_t Index = 0; Index < Out.size(); ++Index)
    Out[Index] = char(Padded.extractBitsAsZExtValue(8, 8 * Index));
  if (Types.target().BigEndian)
    std::reverse(Out.begin(), Out.end());
}

bool ObjectTable::encode(const clang::Expr *Init,
                         llvm::MutableArrayRef<char> Out) const {
  Init = withoutBraces(Init);
  if (const auto *Text = dyn_cast<clang::StringLiteral>(Init)) {
    size_t Width = Text->getCharByteWidth();
    size_t Count = std::min<size_t>(Text->getLength(), Out.size() / Width);
    for (size_t Index = 0; Index < Count; ++Index)
      encode(llvm::APInt(32, Text->getCodeUnit(Index)),
             Out.slice(Index * Width, Width));
    return true;
  }
  const auto *List = dyn_cast<clang::InitListExpr>(Init);
  if (!List ||
      !(List->getType()->isArrayType() || List->getType()->isRecordType())) {
    std::optional<llvm::APInt> Bits = evaluate(Init);
    if (Bits)
      encode(*Bits, Out);
    return Bits.has_value();
  }
  bool Encoded = true;
  forEachInitializer(Context, List,
                     [&](const clang::Expr *Part, const clang::FieldDecl *Field,
                         uint64_t Offset) {
                       uint64_t Size = Types.sizeOf(Part->getType());
                       Encoded = Encoded && !(Field && Field->isBitField()) &&
                                 Offset / 8 + Size <= Out.size() &&
                                 encode(Part, Out.slice(Offset / 8, Size));
                     });
  return Encoded;
}

void ObjectTable::describeVariable(const clang::VarDecl *D,
                                   Object &Result) const {
  if (Linker.isMarker(D))
    return;
  QualType T = D->getMostRecentDecl()->getType();
  const clang::RecordDecl *Record =
      Context.getBaseElementType(T)->getAsRecordDecl();
  bool Varies = T->isArrayType() && Config.changesDecl(D, D->getLocation());
  if (!T->isIncompleteType() && !Varies &&
      !(Record && Record->hasFlexibleArrayMember()))
    Result.Size = Types.sizeOf(T);
  Result.ReadOnly = T.isConstant(Context) && !Result.Aliased &&
                    !Config.mayLoseQualifier(D) &&
                    !Context.getBaseElementType(T).isVolatileQualified() &&
                    !(Record && Record->hasVolatileMember());
  const clang::Expr *Init = D->getAnyInitializer();
  if (Result.ReadOnly && Init)
    Result.Align = Types.alignOf(T);
  if (!Result.ReadOnly || !Init || !Result.Size ||
      *Result.Size > MaxContentBytes)
    return;
  Result.Contents.resize(*Result.Size);
  if (!encode(Init, {Result.Contents.data(), Result.Contents.size()}))
    Result.Contents.clear();
}

ObjectRef ObjectTable::global(const clang::ValueDecl *D, std::string Name) {
  std::shared_ptr<Object> &Known = Globals[D->getCanonicalDecl()];
  if (Known)
    return Known;
  Object Result{.Name = std::move(Name), .Aliased = isAliased(D)};
  if (const auto *Var = dyn_cast<clang::VarDecl>(D))
    describeVariable(Var, Result);
  else
    Result.Kind = Object::Function;
  return Known = std::make_shared<Object>(std::move(Result));
}

ObjectRef ObjectTable::intern(Object New) {
  ObjectRef &Known = Literals[New.Name];
  if (!Known)
    Known = std::make_shared<Object>(std::move(New));
  return Known;
}

static std::string literalName(llvm::StringRef Bytes) {
  if (Bytes.ends_with(llvm::StringRef("", 1)))
    Bytes = Bytes.drop_back();
  std::string Name = "'";
  llvm::raw_string_ostream Out(Name);
  llvm::printEscapedString(Bytes.take_front(MaxLiteralName), Out);
  Out << "'";
  if (Bytes.size() > MaxLiteralName)
    Out << llvm::toHex(llvm::SHA256::hash(llvm::arrayRefFromStringRef(Bytes)));
  return Name;
}

ObjectRef ObjectTable::string(const clang::StringLiteral *Literal,
                              uint64_t Size) {
  std::string Bytes(Size, '\0');
  encode(Literal, {Bytes.data(), Bytes.size()});
  Object Result{.Kind = Object::Literal, .ReadOnly = true, .Align = 1};

  // A proof must outlive a move of the project, which changes __FILE__.
  const clang::SourceManager &Sources = Context.getSourceManager();
  clang::PresumedLoc Place = Sources.getPresumedLoc(Literal->getBeginLoc());
  llvm::StringRef File = Place.isValid() ? Place.getFilename() : "";
  if (File.starts_with("/") && llvm::StringRef(Bytes).contains(File)) {
    auto [Before, After] = llvm::StringRef(Bytes).split(File);
    Result.Name = literalName(Before) + "__FILE__" + literalName(After);
  } else {
    Result.Name = literalName(Bytes) + "." + std::to_string(Size);
    Result.Size = Size;
    Result.Contents = std::move(Bytes);
  }
  return intern(std::move(Result));
}

ObjectRef ObjectTable::zeros(uint64_t Size) {
  return intern({.Name = "zeros.of." + std::to_string(Size),
                 .Kind = Object::Literal,
                 .Size = Size,
                 .ReadOnly = true,
                 .Contents = std::string(Size > MaxContentBytes ? 0 : Size, 0),
                 .Align = 1});
}

ObjectRef ObjectTable::label(const std::string &Name) {
  return intern({.Name = "label." + Name, .Kind = Object::Function});
}

} // namespace loopcert::lowering
