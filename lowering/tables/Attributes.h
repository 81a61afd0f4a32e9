// What each attribute means to a proof. One that is not listed freezes every
// function that has it, or that uses a declaration with it.

#ifndef LOOPCERT_LOWERING_TABLES_ATTRIBUTES_H
#define LOOPCERT_LOWERING_TABLES_ATTRIBUTES_H

#include "llvm/ADT/StringRef.h"

namespace loopcert::lowering {

enum class AttributeEffect {
  Unknown,
  /// It only affects warnings, so text may gain or lose it.
  Cosmetic,
  /// It says something about calls or symbols, and nothing about the meaning
  /// of a function's body.
  Harmless,
  /// The lowering follows it.
  Modelled,
  /// `optimize` and `target`: its strings are flags.
  SetsFlags,
};

/// \p Name is without its scope, and may have its underscores.
AttributeEffect effectOfAttribute(llvm::StringRef Name);
/// Whether it is a modelled one that Clang keeps on a declaration, although it
/// bears on a type.
bool changesItsType(llvm::StringRef Name);

} // namespace loopcert::lowering

#endif
