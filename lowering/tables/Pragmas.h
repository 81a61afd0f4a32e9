// What each pragma means to a proof. One that is not listed freezes the file.

#ifndef LOOPCERT_LOWERING_TABLES_PRAGMAS_H
#define LOOPCERT_LOWERING_TABLES_PRAGMAS_H

#include "lowering/tables/CompilerFamily.h"
#include "lowering/tables/ParseFlags.h"

#include "llvm/ADT/StringRef.h"

namespace loopcert::lowering {

enum class PragmaEffect {
  Unknown,
  /// A compiler knows it, and the lowering cannot follow it.
  Unmodelled,
  /// This command makes the same code without it.
  Inert,
  /// It belongs to the statement that follows it.
  Governs,
  /// Clang's parser follows it, or it leaves the meaning of C as it is.
  Modelled,
  /// Such as `GCC optimize` and `GCC target`: its strings are flags.
  SetsFlags,
};

/// \p Text is what follows `#pragma`.
PragmaEffect effectOfPragma(llvm::StringRef Text, const ParseFlags &Flags,
                            CompilerFamily Family);

} // namespace loopcert::lowering

#endif
