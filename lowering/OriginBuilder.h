// Finds the text of statements and expressions, through macros.

#ifndef LOOPCERT_LOWERING_ORIGINBUILDER_H
#define LOOPCERT_LOWERING_ORIGINBUILDER_H

#include "lowering/Survey.h"
#include "lowering/UnitContext.h"

namespace loopcert::lowering {

class OriginBuilder {
public:
  OriginBuilder(UnitContext &Shared, HomeFile Home, const Survey &Facts)
      : Shared(Shared), Home(Home), Facts(Facts) {}

  /// From the first token to the last, inclusive.
  Origin *ofTokens(Origin::Kind What, SourceRange Tokens);
  Origin *ofStatement(const clang::Stmt *S);
  Origin *ofExpression(Origin::Kind What, const clang::Expr *E);
  Origin *ofDeclarator(const clang::VarDecl *D);
  /// Adds the Pins of \p Label to its switch.
  void pinLabel(const clang::SwitchCase *Label, Origin &Switch) const;
  Origin *copy(const Origin &Other) {
    return &Shared.Origins.emplace_back(Other);
  }

  /// With the final semicolon.
  SourceLocation lastToken(const clang::Stmt *S) const;
  /// The offset of the macro use or #include that \p Place is in, or its own.
  unsigned offsetOf(SourceLocation Place) const;

private:
  bool mayBeRegister(const clang::Decl *Any) const;
  bool locate(SourceRange Tokens, Origin &Out) const;
  SourceLocation inHomeFile(SourceLocation InFile) const;
  Precedence neededAt(const clang::Expr *E) const;
  bool holdsLooseMacro(const clang::Expr *E) const;
  void heedRegrouping(const clang::Expr *E, Origin &Out) const;

  // Pins.cpp
  void pin(const clang::Expr *E, Origin &Out) const;
  void pinAll(const clang::Stmt *S, Pin::Kind What, Origin &Out) const;
  llvm::StringRef macroFor(SourceRange Tokens) const;
  llvm::StringRef splitMacroOf(const clang::Expr *E) const;
  std::optional<Pin> pinOf(const clang::Expr *E) const;
  unsigned endOfLocals(const clang::Stmt *S) const;

  // TypePins.cpp
  void pinTypesIn(const clang::Stmt *S, Origin &Out) const;
  std::optional<Pin> pinOfTypes(const clang::Expr *E) const;
  void pinSize(const clang::DeclaratorDecl *D, Origin &Loop) const;
  const std::vector<Pin> &choicesOf(const clang::Stmt *Loop);
  void pinChoices(const clang::Stmt *S, Origin &Loop);
  void pinDeclaredType(const clang::TypeSourceInfo *Written, bool IsRow,
                       Origin &Out) const;

  UnitContext &Shared;
  HomeFile Home;
  const Survey &Facts;
  llvm::DenseMap<const clang::Stmt *, std::vector<Pin>> Choices;
};

} // namespace loopcert::lowering

#endif
