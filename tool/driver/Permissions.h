// Answers the engine's questions from the user's settings and comments.

#ifndef LOOPCERT_TOOL_DRIVER_PERMISSIONS_H
#define LOOPCERT_TOOL_DRIVER_PERMISSIONS_H

#include "tool/config/NoLint.h"
#include "tool/driver/Task.h"
#include "tool/support/LineMarkers.h"

namespace loopcert {

class Permissions {
public:
  Permissions(const Task &Work, const LineFilter &Lines);

  bool wantsHeader(const std::string &Path) const;
  /// As in EngineOptions.
  std::string forbids(const LoopPlace &Loop, llvm::StringRef Check);
  /// For a preprocessed job: what the answers depend on besides its text.
  std::vector<std::string> grounds() const;

private:
  std::string markerIn(const std::string &Path, llvm::StringRef Text,
                       unsigned Line, llvm::StringRef Check);
  std::string forbidsPreprocessed(const LoopPlace &Loop, llvm::StringRef Check);

  const Task &Work;
  const LineFilter &Lines;
  std::map<std::string, NoLintComments> Comments;
  std::optional<LineMarkers> Markers;
  /// A preprocessor keeps comments under -C.
  bool TextIsAnnotated = false;
  /// The files behind a preprocessed text that have a NOLINT, by the names that
  /// its markers give them.
  std::map<std::string, std::string> Annotated;
};

} // namespace loopcert

#endif
