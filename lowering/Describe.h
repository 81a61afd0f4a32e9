// Canonical spellings of declarations, by which two files are compared. None
// depends on a line number or on the folder of the file.

#ifndef LOOPCERT_LOWERING_DESCRIBE_H
#define LOOPCERT_LOWERING_DESCRIBE_H

#include "lowering/UnitContext.h"

namespace loopcert::lowering {

/// Whether \p E is the expansion of __LINE__.
bool isLineNumber(const UnitContext &Shared, const clang::Expr *E);

/// The name of \p D, without the digits that a macro may have pasted into it
/// from __LINE__.
std::string stableName(const UnitContext &Shared, const clang::NamedDecl &D);

/// The file-scope declaration that holds \p D; null if that is not known.
const TopLevel::Declaration *tokensOf(const UnitContext &Shared,
                                      const clang::Decl &D);

/// Why nothing can be proved of \p D; empty if something can.
std::string whyHandsOff(const UnitContext &Shared, const clang::Decl &D);

/// With the layout of the structs that it holds by value.
std::string describeType(const UnitContext &Shared, QualType T);

/// What the spelling of \p S leaves open: the values, types and identities of
/// the names in it.
std::string describeNames(const UnitContext &Shared, const clang::Stmt &S,
                          llvm::ArrayRef<const clang::VarDecl *> Statics);

/// As in LoweredFunction::Signature.
std::string describeSignature(UnitContext &Shared,
                              const clang::FunctionDecl &Definition,
                              llvm::ArrayRef<const clang::VarDecl *> Statics);

/// Of a function, an object or a type at file scope.
std::string describeDeclaration(UnitContext &Shared, const clang::Decl &D);

} // namespace loopcert::lowering

#endif
