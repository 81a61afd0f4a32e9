// The places that the lines of preprocessed text came from.

#ifndef LOOPCERT_TOOL_SUPPORT_LINEMARKERS_H
#define LOOPCERT_TOOL_SUPPORT_LINEMARKERS_H

#include "llvm/ADT/StringRef.h"

#include <optional>
#include <string>
#include <vector>

namespace loopcert {

/// `# 7 "a.h" 1 3` or `#line 7 "a.h"`.
struct LineMarker {
  unsigned Line = 0;
  /// With its quotes and escapes; empty if the file stays the same.
  llvm::StringRef Quoted;
  bool Enters = false, Returns = false, IsSystem = false;

  static std::optional<LineMarker> parse(llvm::StringRef Line);
  std::string file() const;
  /// In GCC's form, with its line end.
  std::string text() const;
};

/// \p Name as a marker has it.
std::string quoteFileName(llvm::StringRef Name);

class LineMarkers {
public:
  /// \p Text must outlive this.
  explicit LineMarkers(llvm::StringRef Text);

  struct Place {
    std::string File;
    unsigned Line;
  };
  Place placeOf(size_t Offset) const;
  /// The files outside the system's headers, the main one first.
  std::vector<std::string> usersFiles() const;

private:
  llvm::StringRef Text;
  /// By the offset of the line after each. All name their file.
  std::vector<std::pair<size_t, LineMarker>> Markers;
};

} // namespace loopcert

#endif
