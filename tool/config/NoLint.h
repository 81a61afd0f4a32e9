// NOLINT, NOLINTNEXTLINE, NOLINTBEGIN and NOLINTEND, as in clang-tidy.

#ifndef LOOPCERT_TOOL_CONFIG_NOLINT_H
#define LOOPCERT_TOOL_CONFIG_NOLINT_H

#include "tool/config/CheckList.h"

namespace loopcert {

class NoLintComments {
public:
  explicit NoLintComments(llvm::StringRef Text);

  /// The marker that keeps \p Check from the loop that starts on \p Line, or
  /// nothing.
  llvm::StringRef markerFor(unsigned Line, llvm::StringRef Check) const;

  struct Unmatched {
    unsigned Line;
    std::string Message;
  };
  /// Blocks that name one of our checks and lack an end. Each reaches to that
  /// end of the file.
  const std::vector<Unmatched> &unmatched() const { return Problems; }

private:
  struct Region {
    llvm::StringRef Marker;
    unsigned First, Last;
    std::string Globs;
  };
  void closeBlock(std::vector<Region> &Open, unsigned Line,
                  const std::string &Globs);
  void addUnmatched(const Region &Block, unsigned Line, const char *Message);

  std::vector<Region> Regions;
  std::vector<Unmatched> Problems;
};

} // namespace loopcert

#endif
