#include "lowering/Types.h"

#include "semantics/cminor/Build.h"

#include "clang/AST/Attr.h"
#include "clang/AST/Stmt.h"
#include "clang/Basic/TargetInfo.h"

namespace loopcert::lowering {

TypeMap::TypeMap(const clang::ASTContext &Context)
    : Context(Context), Canonical(Context.getLangOpts()) {
  const clang::TargetInfo &Machine = Context.getTargetInfo();
  Target = {.ShortBits = Machine.getShortWidth(),
            .IntBits = Machine.getIntWidth(),
            .LongBits = Machine.getLongWidth(),
            .LongLongBits = Machine.getLongLongWidth(),
            .PointerBits = unsigned(Context.getTypeSize(Context.VoidPtrTy)),
            .BigEndian = Machine.isBigEndian()};
  Canonical.PrintCanonicalTypes = true;
  Canonical.AnonymousTagLocations = false;
}

Type TypeMap::lower(QualType T) const {
  T = T.getCanonicalType().getAtomicUnqualifiedType();
  if (T->isVoidType())
    return {};
  if (T->isPointerType() || T->isNullPtrType())
    return pointer();
  if (T->isIntegerType())
    return Type::integer(Context.getIntWidth(T),
                         T->isSignedIntegerOrEnumerationType());
  if (T->isRealFloatingType()) {
    const llvm::fltSemantics *Format = &Context.getFloatTypeSemantics(T);
    if (Format == &llvm::APFloat::IEEEsingle() ||
        Format == &llvm::APFloat::IEEEdouble())
      return Type::floating(llvm::APFloat::getSizeInBits(*Format));
  }
  return Type::blob(8 * std::clamp<uint64_t>(sizeOf(T), 1, MaxValueBytes));
}

uint64_t TypeMap::sizeOf(QualType T) const {
  if (T->isFunctionType() || T->isIncompleteType())
    return 1;
  return Context.getTypeSizeInChars(T).getQuantity();
}

unsigned TypeMap::alignOf(QualType T) const {
  if (T->isFunctionType() || Context.getBaseElementType(T)->isIncompleteType())
    return 1;
  // Clang aligns a `short` even on the AVR, where nothing is aligned.
  if (Context.getTargetInfo().getTriple().getArch() == llvm::Triple::avr &&
      Context.getLangOpts().PackStruct == 1 &&
      !Context.getBaseElementType(T)->isRecordType() &&
      !Context.isAlignmentRequired(T))
    return 1;
  return Context.getTypeAlignInChars(T).getQuantity();
}

ExprRef TypeMap::offset(int64_t Bytes) const {
  bool Fits = llvm::isIntN(Target.PointerBits, Bytes);
  return makeInt(Type::integer(Fits ? Target.PointerBits : 64, true), Bytes);
}

bool mayAlias(QualType T) {
  if (const clang::TagDecl *Tag = T->getAsTagDecl())
    if (Tag->hasAttr<clang::MayAliasAttr>())
      return true;
  while (const auto *Alias = T->getAs<clang::TypedefType>()) {
    if (Alias->getDecl()->hasAttr<clang::MayAliasAttr>())
      return true;
    T = Alias->desugar();
  }
  return false;
}

std::string TypeMap::tag(QualType T) const {
  if (T->isPointerType())
    return "pointer";
  if (const auto *Enum = T->getAs<clang::EnumType>())
    T = Enum->getDecl()->getIntegerType();
  if (T.isNull() || !T->isBuiltinType() || T->isCharType() ||
      T->isNullPtrType())
    return "";
  if (T->isUnsignedIntegerType() && !T->isBooleanType())
    T = Context.getCorrespondingSignedType(T.getCanonicalType());
  return name(T);
}

std::string TypeMap::aliasName(QualType T) const {
  T = T.getCanonicalType().getAtomicUnqualifiedType();
  if (T->isArrayType())
    return aliasName(Context.getBaseElementType(T));
  if (T->isPointerType())
    return aliasName(T->getPointeeType()) + "*";
  if (T->isCharType() || T->isEnumeralType() || T->isBuiltinType())
    return tag(T);
  std::string Name = name(T);
  // Only a tag at file scope names one type.
  const clang::RecordDecl *Record = T->getAsRecordDecl();
  if (Record &&
      (!Record->hasNameForLinkage() || Record->getParentFunctionOrMethod())) {
    Name += " {";
    for (const clang::FieldDecl *Field : Record->fields())
      Name += " " + Field->getName().str();
    Name += " } " + std::to_string(alignOf(T));
  }
  return Name;
}

const std::string &TypeMap::declarator(QualType T) {
  auto [Entry, IsNew] = Declarators.try_emplace(T);
  std::string &Text = Entry->second;
  if (!IsNew)
    return Text;
  llvm::raw_string_ostream Out(Text);
  T.getAtomicUnqualifiedType().print(Out, Context.getPrintingPolicy(), "@");
  for (const char *Unwritable : {"(unnamed", "(anonymous", "typeof"})
    if (llvm::StringRef(Text).contains(Unwritable))
      Text.clear();
  return Text;
}

std::string TypeMap::name(QualType T) const {
  return T.getCanonicalType().getUnqualifiedType().getAsString(Canonical);
}

std::string TypeMap::spelling(const clang::Stmt *S, bool AsWritten) const {
  clang::PrintingPolicy Policy = Canonical;
  Policy.PrintCanonicalTypes = !AsWritten;
  std::string Text;
  llvm::raw_string_ostream Out(Text);
  S->printPretty(Out, nullptr, Policy, 0, " ");
  return Text;
}

} // namespace loopcert::lowering
