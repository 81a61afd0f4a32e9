// C types as Cminor types, as aliasing tags and as text.

#ifndef LOOPCERT_LOWERING_TYPES_H
#define LOOPCERT_LOWERING_TYPES_H

#include "semantics/cminor/WellFormed.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/TypeOrdering.h"

namespace loopcert::lowering {

using clang::QualType;

class TypeMap {
public:
  explicit TypeMap(const clang::ASTContext &Context);

  const TargetInfo &target() const { return Target; }
  Type pointer() const { return Target.pointerType(); }
  Type lower(QualType T) const;
  /// In bytes. Void and functions count as one byte, as in GNU C.
  uint64_t sizeOf(QualType T) const;
  unsigned alignOf(QualType T) const;
  /// A byte count as a factor of PtrAdd.
  ExprRef offset(int64_t Bytes) const;

  /// As in Access::Tag.
  std::string tag(QualType T) const;
  /// Two types that some compiler takes not to alias get different names. Empty
  /// for a character type, which aliases all.
  std::string aliasName(QualType T) const;
  /// As in Origin::Declarator.
  const std::string &declarator(QualType T);
  /// Without typedef names, top-level qualifiers or source positions.
  std::string name(QualType T) const;
  std::string spelling(const clang::Stmt *S, bool AsWritten = false) const;
  const clang::PrintingPolicy &canonicalPolicy() const { return Canonical; }

private:
  const clang::ASTContext &Context;
  TargetInfo Target;
  clang::PrintingPolicy Canonical;
  llvm::DenseMap<QualType, std::string> Declarators;
};

/// Whether \p T, or a typedef that it goes through, is `may_alias`.
bool mayAlias(QualType T);

/// Values of more bytes than this are not lowered.
inline constexpr uint64_t MaxValueBytes = MaxBlobBits / 8;

} // namespace loopcert::lowering

#endif
