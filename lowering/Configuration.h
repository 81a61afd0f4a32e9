// Decides which declarations, types and constants another build may change.

#ifndef LOOPCERT_LOWERING_CONFIGURATION_H
#define LOOPCERT_LOWERING_CONFIGURATION_H

#include "lowering/PreprocessorLog.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"

namespace loopcert::lowering {

class Configuration {
public:
  /// With \p SingleConfig every answer is no.
  Configuration(const clang::ASTContext &Context, const PreprocessorLog &Log,
                bool SingleConfig)
      : Sources(Context.getSourceManager()), Log(Log),
        SingleConfig(SingleConfig) {}

  /// The type of \p D, or the value of an enumerator.
  bool changesDecl(const clang::Decl *D, SourceLocation Use);
  /// The initial value of \p D, or its type.
  bool changesValue(const clang::VarDecl *D, SourceLocation Use);
  /// Which type \p T is; the members of a struct do not count.
  bool changesType(clang::QualType T, SourceLocation Use);
  /// The type of \p E or the declaration that it names, without its operands.
  bool changesNode(const clang::Expr *E);
  /// The value of the constant expression \p E, or anything it mentions.
  bool changesConstant(const clang::Stmt *E);
  /// The size of the object that the lvalue \p E is or is part of.
  bool changesExtent(const clang::Expr *E);

private:
  bool changesLayout(clang::QualType T, SourceLocation Use);
  bool changesText(SourceRange Range) const;
  bool changesDefinition(const clang::Decl *D);
  bool changesWrittenType(const clang::TypeSourceInfo *Written);
  bool changesMembers(const clang::TagDecl *D);
  void classifyEnumerators(const clang::EnumDecl *D);

  const clang::SourceManager &Sources;
  const PreprocessorLog &Log;
  bool SingleConfig;
  llvm::DenseMap<const clang::Decl *, bool> Definitions, Contents;
};

} // namespace loopcert::lowering

#endif
