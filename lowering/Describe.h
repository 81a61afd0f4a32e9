// Canonical spellings of declarations, by which two files are compared.

#ifndef LOOPCERT_LOWERING_DESCRIBE_H
#define LOOPCERT_LOWERING_DESCRIBE_H

#include "lowering/UnitContext.h"

namespace loopcert::lowering {

/// As in LoweredFunction::Signature.
std::string describeSignature(const UnitContext &Shared,
                              const clang::FunctionDecl &Definition,
                              llvm::ArrayRef<const clang::VarDecl *> Statics);

/// As in Unit::Declarations.
std::map<std::string, std::string>
describeDeclarations(const UnitContext &Shared);

} // namespace loopcert::lowering

#endif
