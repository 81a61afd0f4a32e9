// The places in a function where its text means more than this build's AST:
// directives, pragmas and configured macros.

#ifndef LOOPCERT_LOWERING_HAZARDS_H
#define LOOPCERT_LOWERING_HAZARDS_H

#include "lowering/Doubts.h"
#include "lowering/OriginBuilder.h"

namespace loopcert::lowering {

class Hazards {
public:
  Hazards(UnitContext &Shared, HomeFile Home, const Origin &Definition,
          const Doubts &Found);

  /// One expansion of \p Use was lowered in a way that holds for any value.
  void resolve(const PreprocessorLog::MacroUse *Use);
  /// The lowering at \p Offset depends on the configured thing \p Name.
  void dependOn(unsigned Offset, const std::string &Name);

  void needBarrier(unsigned Offset) { Barriers.insert(Offset); }
  /// The Barrier that the bytes need and none was asked for yet, or null.
  StmtRef takeBarrier(unsigned Begin, unsigned End);
  /// As in Origin::Frozen, for what is inside the loop.
  std::string whyFrozen(const Origin &Loop) const;
  /// The same for the whole function. Valid once all of it is lowered.
  std::string whyAllAreFrozen() const;
  /// Whether another build may have other code in \p Text.
  bool varies(const Origin &Text) const;
  bool usesCounter(const Origin &Text) const;

private:
  /// Reasons by offset.
  using Marks = std::multimap<unsigned, std::string>;
  struct OpenUse {
    unsigned Copies;
    Marks::iterator Mark;
    bool MayNotBeConstant;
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
  Marks Directives, Configured, Doubtful;
  /// Why all loops must stay.
  std::string DoubtOfAll;
  std::set<unsigned> Conditionals;
  /// Jumps are those of the Barriers whose code may jump.
  std::multiset<unsigned> Barriers, Jumps;
  llvm::DenseMap<const PreprocessorLog::MacroUse *, OpenUse> Unresolved;
};

} // namespace loopcert::lowering

#endif
