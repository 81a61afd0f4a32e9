// Decides which declarations, types and constants another build may change.

#ifndef LOOPCERT_LOWERING_CONFIGURATION_H
#define LOOPCERT_LOWERING_CONFIGURATION_H

#include "lowering/PreprocessorLog.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include "clang/AST/TypeLoc.h"

namespace loopcert::lowering {

/// An array, or a pointer to one, whose declaration another build may change.
struct Shape {
  /// The size expression of each level, outermost first. Null for a pointer and
  /// for a level that has none, or a variable one.
  std::vector<const clang::Expr *> Lengths;
  /// Its element type and its qualifiers are the same in every build.
  bool OnlyLengthsChange = false;
};

class Configuration {
public:
  /// With \p SingleConfig every answer is no.
  Configuration(const clang::ASTContext &Context, const PreprocessorLog &Log,
                bool SingleConfig)
      : Context(Context), Sources(Context.getSourceManager()), Log(Log),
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
  /// The offsets or the size of the struct that \p T is, or is an array of.
  bool changesMembersOf(clang::QualType T);
  /// Empty if no build changes \p D, or if one may change its levels in other
  /// ways than through the values of configured constants.
  std::optional<Shape> shapeOf(const clang::VarDecl *D, SourceLocation Use);
  /// The configured macro that expands to exactly the number \p E.
  const PreprocessorLog::MacroUse *macroSpelling(const clang::Expr *E) const;
  /// Another build may pack \p D, or give it an attribute.
  bool isRepacked(const clang::TagDecl *D) const;
  /// Another build may declare \p D without its `const` or its `restrict`.
  bool mayLoseQualifier(const clang::NamedDecl *D) const;
  /// Another build may have a pointer for the array \p D, or for its rows.
  bool mayBePointer(const clang::NamedDecl *D, SourceLocation Use) const;
  bool mayJoinSymbols() const {
    return !SingleConfig && Log.Others.JoinsSymbols;
  }

private:
  using MacroUses = llvm::DenseSet<const PreprocessorLog::MacroUse *>;
  bool alwaysReaches(const clang::Decl *D, SourceLocation Use) const;
  bool addLevels(const clang::Decl *D, clang::TypeLoc Written, Shape &Result);
  void findMacros(const clang::Stmt *S, MacroUses &Found) const;
  bool changesBeyond(SourceRange Range, const MacroUses &Known) const;
  bool changesLayout(clang::QualType T, SourceLocation Use);
  bool changesText(SourceRange Range) const;
  bool changesWhole(SourceRange Range) const;
  bool changesDefinition(const clang::Decl *D);
  bool changesWrittenType(const clang::TypeSourceInfo *Written);
  bool changesMembers(const clang::TagDecl *D);
  void classifyEnumerators(const clang::EnumDecl *D);

  const clang::ASTContext &Context;
  const clang::SourceManager &Sources;
  const PreprocessorLog &Log;
  bool SingleConfig;
  llvm::DenseMap<const clang::Decl *, bool> Definitions, Contents;
};

} // namespace loopcert::lowering

#endif
