// Where the last bit of a float result is up to the compiler's optimizer, so
// that an edit could change it.

#ifndef LOOPCERT_LOWERING_ROUNDING_H
#define LOOPCERT_LOWERING_ROUNDING_H

#include "lowering/Rules.h"
#include "lowering/Types.h"

#include "clang/AST/OperationKinds.h"

namespace loopcert::lowering {

class RoundingRisks {
public:
  RoundingRisks(const clang::ASTContext &Context, const Rules &Command,
                const TypeMap &Types)
      : Context(Context), Command(Command), Types(Types) {}

  /// As in Origin::Frozen.
  std::string whyFrozen(const clang::Stmt &Loop);
  /// As in Origin::NoUnroll.
  std::string whyNotUnrolled(const clang::Stmt &Loop,
                             const clang::FunctionDecl &Definition);
  /// Whether a result of the function with this \p Body could change if its
  /// code stood in its caller's.
  bool dependsOnInlining(const clang::Stmt &Body);
  /// The operations at risk in \p Body, in order and with the statements around
  /// them. An edit must leave this as it is.
  std::string describe(const clang::Stmt &Body);

private:
  // Rounding.cpp: operations that the compiler fuses or keeps in registers.
  static bool isFloat(const clang::Expr *E);
  static std::optional<clang::BinaryOperatorKind>
  floatOperator(const clang::Stmt &S);
  bool isAtRisk(const clang::Stmt &S);
  bool hasRisk(const clang::Stmt &S);
  bool mayInlineRisk(const clang::CallExpr &Call);
  void describe(const clang::Stmt &S, std::string Around, std::string &Text);

  // UnrolledRounding.cpp: what copies of a loop's body would change.
  static bool hasFoldableProduct(const clang::Stmt &Loop);
  bool hasConversion(const clang::Stmt &Within, int Direction);
  bool maySkipRounding(const clang::Stmt &Loop, const clang::Stmt &Body);
  bool isInexact(const clang::Stmt &S);
  bool hasInexact(const clang::Stmt &Body);

  const clang::ASTContext &Context;
  const Rules &Command;
  const TypeMap &Types;
  llvm::DenseMap<const clang::FunctionDecl *, bool> RiskyCallees;
  llvm::DenseMap<const clang::Stmt *, bool> InexactBodies;
  llvm::DenseMap<std::pair<const clang::Stmt *, int>, bool> Conversions;
};

} // namespace loopcert::lowering

#endif
