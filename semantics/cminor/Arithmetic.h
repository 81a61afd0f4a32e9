// The operators of Cminor on constants. The interpreters, the validator and
// the passes all take their arithmetic from here.

#ifndef LOOPCERT_SEMANTICS_CMINOR_ARITHMETIC_H
#define LOOPCERT_SEMANTICS_CMINOR_ARITHMETIC_H

#include "semantics/cminor/Cminor.h"

#include "llvm/ADT/ArrayRef.h"

namespace loopcert {

/// True for Neg to Ge, Not, Cast and Bounded, when the operands and the result
/// are all integers or floats.
bool isArithmetic(const Expr &E);

/// Applies the arithmetic operator of \p E to the bits of its operands. Empty
/// if that goes wrong.
std::optional<llvm::APInt>
applyArithmetic(const Expr &E, llvm::ArrayRef<llvm::APInt> Operands);

/// The value of \p E if it follows from the variables that \p Lookup knows.
/// Empty if it does not, if it goes wrong, or if a compiler might compute
/// another: a NaN, or a FusableMul that is not exact.
std::optional<llvm::APInt>
foldConstant(const ExprRef &E,
             llvm::function_ref<std::optional<llvm::APInt>(VarId)> Lookup);

/// applyArithmetic, but empty too where foldConstant is.
std::optional<llvm::APInt> foldArithmetic(const Expr &E,
                                          llvm::ArrayRef<llvm::APInt> Operands);

} // namespace loopcert

#endif
