// The places in a function where its text means more than this build's AST:
// directives, pragmas and configured macros.

#ifndef LOOPCERT_LOWERING_HAZARDS_H
#define LOOPCERT_LOWERING_HAZARDS_H

#include "lowering/OriginBuilder.h"

namespace loopcert::lowering {

class Hazards {
public:
  Hazards(UnitContext &Shared, HomeFile Home, const Origin &Definition);

  /// One expansion of \p Use was lowered in a way that holds for any value.
  void resolve(const PreprocessorLog::MacroUse *Use);
  /// The lowering at \p Offset depends on the configured thing \p Name.
  void dependOn(unsigned Offset, const std::string &Name);

  void needBarrier(unsigned Offset) { Barriers.insert(Offset); }
  /// Whether the bytes need a Barrier that none was asked for yet.
  bool takeBarrier(unsigned Begin, unsigned End);
  /// As in Origin::Frozen, for what is inside the loop.
  std::string whyFrozen(const Origin &Loop) const;
  /// Whether another build may have other code in \p Text.
  bool varies(const Origin &Text) const;
  bool usesCounter(const Origin &Text) const;

private:
  /// Reasons by offset.
  using Marks = std::multimap<unsigned, std::string>;
  struct OpenUse {
    unsigned Copies;
    Marks::iterator Mark;
  };
  Marks::iterator addConfigured(unsigned Offset, const std::string &Name);
  SourceLocation at(unsigned Offset) const {
    return Start.getLocWithOffset(int(Offset));
  }
  unsigned offsetOf(SourceLocation InFile) const {
    return InFile.getRawEncoding() - Start.getRawEncoding();
  }

  const PreprocessorLog &Log;
  SourceLocation Start;
  Marks Directives, Configured;
  std::set<unsigned> Conditionals;
  std::multiset<unsigned> Barriers;
  llvm::DenseMap<const PreprocessorLog::MacroUse *, OpenUse> Unresolved;
};

} // namespace loopcert::lowering

#endif
