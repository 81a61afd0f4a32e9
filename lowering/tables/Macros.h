// Which predefined macros mean the same to Clang and to another compiler.

#ifndef LOOPCERT_LOWERING_TABLES_MACROS_H
#define LOOPCERT_LOWERING_TABLES_MACROS_H

#include "lowering/tables/CompilerFamily.h"

#include "llvm/ADT/StringRef.h"

namespace loopcert::lowering {

/// Whether code may use the value that Clang predefines for \p Name.
bool hasAgreedValue(llvm::StringRef Name);

/// Whether an #if that names \p Name may go another way under \p Family.
bool tellsCompilersApart(llvm::StringRef Name, CompilerFamily Family);

/// Whether \p Name is a string that depends on where or when a build runs.
bool describesBuild(llvm::StringRef Name);

} // namespace loopcert::lowering

#endif
