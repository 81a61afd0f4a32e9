// --line-filter, as in clang-tidy.

#ifndef LOOPCERT_TOOL_CONFIG_LINEFILTER_H
#define LOOPCERT_TOOL_CONFIG_LINEFILTER_H

#include "llvm/Support/Error.h"

#include <vector>

namespace loopcert {

class LineFilter {
public:
  /// From `[{"name": "a.c", "lines": [[1, 9]]}, {"name": "b.h"}]`.
  static llvm::Expected<LineFilter> parse(llvm::StringRef Text);
  /// An empty filter admits everything. A name matches the end of \p Path.
  bool admits(llvm::StringRef Path, unsigned Line) const;

private:
  struct Range {
    std::string Name;
    unsigned First, Last;
  };
  std::vector<Range> Ranges;
};

} // namespace loopcert

#endif
