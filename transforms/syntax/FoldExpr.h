// Constant folding of integer expressions, for a reader: it touches only what
// a known value changes, and keeps macros and enumerators.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_FOLDEXPR_H
#define LOOPCERT_TRANSFORMS_SYNTAX_FOLDEXPR_H

#include "semantics/proof/Context.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace loopcert {

using Constants = std::map<VarId, llvm::APInt>;

/// The variables that are constant on entry.
Constants constantsOf(const Context &Around);
/// The value of an integer expression, if it is the same in every build.
std::optional<llvm::APInt> evaluate(const ExprRef &E, const Constants &Known);
/// The comparison with its operands swapped; empty for another operator.
std::optional<Op> mirrorOf(Op Compare);

/// Whether choosing between \p A and \p B by \p Test gives the lesser or the
/// greater of two integers. Compilers do that without a branch.
bool isMinOrMax(const Expr &Test, const ExprRef &A, const ExprRef &B);

/// The `x` of `x + 0`, `x * 1` and their like; otherwise null.
ExprRef withoutNeutral(const Expr &E);

/// Where an expression stands.
struct Position {
  /// As in childrenAreInText.
  bool InText = false;
  /// Only whether it is zero matters.
  bool IsTest = false;
};

/// The value to put in place of a node, if any. It is told whether the node can
/// be replaced, and must give nothing if not.
using ValueSource = llvm::function_ref<std::optional<llvm::APInt>(
    const ExprRef &, bool IsTest, bool CanReplace)>;

/// Puts in the values, and simplifies the operators above them.
ExprRef foldExpr(const ExprRef &E, Position At, ValueSource Values,
                 const Function &F);

/// \p E without the conversions between integers around it.
ExprRef withoutCasts(ExprRef E);

} // namespace loopcert

#endif
