// Finds the functions that must stay as written: those that hold something that
// is not modelled, and those that use a declaration that does.

#ifndef LOOPCERT_LOWERING_HANDSOFF_H
#define LOOPCERT_LOWERING_HANDSOFF_H

#include "lowering/TopLevel.h"

namespace loopcert::lowering {

class HandsOff {
public:
  /// To \p Doubts it adds the attributes that are not known.
  HandsOff(const TopLevel &Text, std::vector<Doubt> Doubts);

  /// Empty if \p D may be taken as Clang reads it.
  std::string reasonFor(const TopLevel::Declaration &D) const;

private:
  void markHead(const TopLevel::Declaration &D, const std::string &Cause);
  /// The first name in doubt in a range of tokens, or null.
  const clang::IdentifierInfo *firstMarked(size_t Begin, size_t End) const;

  const TopLevel &Text;
  /// What each holds itself.
  llvm::DenseMap<const TopLevel::Declaration *, std::string> Holds;
  /// What a name's declaration holds, or depends on.
  llvm::DenseMap<const clang::IdentifierInfo *, std::string> Causes;
};

} // namespace loopcert::lowering

#endif
