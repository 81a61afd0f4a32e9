// Which symbols the assembler or the linker may join. C takes two objects to be
// apart, but `extern int heap_start[];` is a mere address, with others behind
// it.

#ifndef LOOPCERT_LOWERING_SYMBOLS_H
#define LOOPCERT_LOWERING_SYMBOLS_H

#include "clang/AST/ASTContext.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringSet.h"

namespace loopcert::lowering {

class Symbols {
public:
  explicit Symbols(const clang::ASTContext &Context);

  /// As in Object::Aliased.
  bool isAliased(const clang::ValueDecl *D) const;
  /// Whether the declaration only marks a place, so that its size is no bound.
  bool isMarker(const clang::VarDecl *D) const;
  bool isInAssembly(llvm::StringRef Name) const {
    return InAssembly.contains(Name);
  }

private:
  void survey(const clang::Stmt *Body);

  const clang::ASTContext &Context;
  bool HasFileScopeAssembly = false;
  /// The words of all assembly, and the names that `#pragma weak` declares.
  llvm::StringSet<> InAssembly, Redeclared;
  /// The variables from whose address some function steps on.
  llvm::DenseSet<const clang::Decl *> SteppedFrom;
};

} // namespace loopcert::lowering

#endif
