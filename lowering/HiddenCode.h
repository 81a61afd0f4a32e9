// Guesses from its tokens what C text does that this build never parses. It may
// see more than is there.

#ifndef LOOPCERT_LOWERING_HIDDENCODE_H
#define LOOPCERT_LOWERING_HIDDENCODE_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <vector>

namespace loopcert::lowering {

using Words = std::vector<llvm::StringRef>;

struct HiddenCode {
  bool Jumps = false;
  bool CallsSetjmp = false;
  /// The statement after it is the body of its `if` or `else`.
  bool OpensBranch = false;
  /// The text after it is in its loop or its switch.
  bool OpensLoop = false;
  /// It starts a union, which may take in the members after it.
  bool OpensUnion = false;
  /// The names that it declares for the text after it.
  Words Declared;
  /// All that it declares without `const`, and as anything but a plain array.
  Words Mutable, NotArrays;
  Words Typedefs;
  Words Assigned;
  /// The labels that it has, and those that it goes to.
  Words Labels, Targets;

  void add(const HiddenCode &Other);
};

HiddenCode skim(llvm::ArrayRef<llvm::StringRef> Text);

/// An identifier or a keyword.
bool isName(llvm::StringRef Word);
bool isAssignment(llvm::StringRef Word);
/// Such as `int` or `unsigned`.
bool isTypeKeyword(llvm::StringRef Word);
/// Whether \p Word changes how the object that it declares may be accessed.
bool changesAccess(llvm::StringRef Word);

} // namespace loopcert::lowering

#endif
