// A list of check globs, as in clang-tidy: `-*,loop-un*`.

#ifndef LOOPCERT_TOOL_CONFIG_CHECKLIST_H
#define LOOPCERT_TOOL_CONFIG_CHECKLIST_H

#include "llvm/Support/Error.h"

#include <vector>

namespace loopcert {

class CheckList {
public:
  explicit CheckList(llvm::StringRef Globs);

  /// The last glob that matches decides.
  bool contains(llvm::StringRef Check) const;
  /// Fails if a glob matches no check, since it must be mistyped.
  llvm::Error validate() const;
  /// The checks that it contains, in pipeline order.
  std::vector<std::string> checks() const;

private:
  struct Glob {
    bool Enables;
    std::string Pattern;
  };
  std::vector<Glob> Globs;
};

} // namespace loopcert

#endif
