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

/// As in LoweredFunction::Signature.
std::string describeSignature(UnitContext &Shared,
                              const clang::FunctionDecl &Definition,
                              llvm::ArrayRef<const clang::VarDecl *> Statics);

/// As in Unit::Declarations.
std::map<std::string, std::string> describeDeclarations(UnitContext &Shared);

} // namespace loopcert::lowering

#endif
