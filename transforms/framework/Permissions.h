// Which checks may rewrite which loops.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_PERMISSIONS_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_PERMISSIONS_H

#include "transforms/framework/Pass.h"

namespace loopcert::transforms {

/// Why no pass may rewrite this loop; empty if one may. \p InText is as in
/// childrenAreInText.
std::string whyUntouchable(const StmtRef &Loop, bool InText);

/// The loops in \p Root that a pass may rewrite, outer ones first.
std::vector<Path> rewritableLoops(const StmtRef &Root);

/// The first loop in \p S that the user wrote; null if there is none.
const Origin *firstWrittenLoop(const StmtRef &S);

class CheckFilter {
public:
  CheckFilter(const PipelineOptions &Options, const CostModel &Cost,
              llvm::ArrayRef<CheckInfo> Checks);

  /// By the user.
  bool isEnabled(llvm::StringRef Check) const;
  /// By the user and by the profile.
  bool runs(const Pass &P) const;
  /// Whether the user has enabled this check and no other.
  bool isOnly(llvm::StringRef Check) const { return Check == Only; }
  bool hasOnlyOne() const { return !Only.empty(); }
  /// What a rewrite by \p Check must gain, where others must gain \p Usual.
  Margin marginFor(llvm::StringRef Check, Margin Usual) const {
    return isOnly(Check) ? Margin::Asked : Usual;
  }
  /// Why the user keeps \p Check from a loop in \p S; empty if they do not.
  std::string whyForbidden(llvm::StringRef Check, const StmtRef &S) const;

private:
  const PipelineOptions &Options;
  const CostModel &Cost;
  llvm::StringRef Only;
};

} // namespace loopcert::transforms

#endif
