// What each compiler flag means to a proof. A flag that is not listed freezes
// the file.

#ifndef LOOPCERT_LOWERING_TABLES_FLAGTABLE_H
#define LOOPCERT_LOWERING_TABLES_FLAGTABLE_H

#include "llvm/ADT/StringRef.h"

namespace loopcert::lowering {

enum class FlagEffect {
  Unknown,
  /// It leaves the behaviour of a defined program as it is.
  Harmless,
  /// Clang's parser is given it, and follows it.
  Parsed,
  /// The same, but Clang may refuse it for this target.
  Machine,
  /// The lowering follows it.
  Modelled,
  /// The program counts what it executes, by the lines of the original.
  Instruments,
  /// It changes C in a way that Clang cannot follow.
  Refused,
};

/// \p Flag is an option with its value joined to it, as in `-std=c99`.
FlagEffect effectOfFlag(llvm::StringRef Flag);

/// Whether \p Flag may bear on the text, and cannot make a compiler run a
/// program or write a file.
bool isSafeToPassOn(llvm::StringRef Flag);

} // namespace loopcert::lowering

#endif
