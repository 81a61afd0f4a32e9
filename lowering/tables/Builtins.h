// What each builtin means to a proof. One that is not listed keeps its function
// as written.

#ifndef LOOPCERT_LOWERING_TABLES_BUILTINS_H
#define LOOPCERT_LOWERING_TABLES_BUILTINS_H

#include "semantics/cminor/Cminor.h"

#include "llvm/ADT/StringRef.h"

namespace loopcert::lowering {

enum class BuiltinEffect {
  Unknown,
  /// Where Clang calls it `const`, its result depends on its operands alone.
  Pure,
  /// It does no more than a call may, or the lowering has a rule for it.
  Call,
};

/// \p Name may be that of a library function, or have `__builtin_` before it.
BuiltinEffect effectOfBuiltin(llvm::StringRef Name);

/// Whether the language reserves the pure function \p Name for its library,
/// whichever headers a file includes.
bool isReservedForLibrary(llvm::StringRef Name, bool IsC99);

/// Whether a function of the maths library has just one right result.
bool isRoundedCorrectly(llvm::StringRef Name);

/// What the C library's function \p Name does beside returning a value.
CallEffect effectOfLibraryCall(llvm::StringRef Name);

} // namespace loopcert::lowering

#endif
