// The protocol's lines and UTF-16 columns, and its URIs.

#ifndef LOOPCERT_TOOL_LSP_POSITIONS_H
#define LOOPCERT_TOOL_LSP_POSITIONS_H

#include "tool/support/Text.h"

#include "llvm/Support/JSON.h"

namespace loopcert::lsp {

struct Span {
  size_t Begin = 0, End = 0;
};

/// Converts between byte offsets in UTF-8 text, which must outlive it, and
/// positions.
class Positions {
public:
  explicit Positions(llvm::StringRef Text) : Lines(Text) {}

  llvm::json::Object positionOf(size_t Offset) const;
  llvm::json::Object rangeOf(Span Bytes) const;
  /// The rest of the line from \p Offset.
  Span toEndOfLine(size_t Offset) const;
  /// A position past the end of its line is that end. Nothing if it is
  /// malformed.
  std::optional<size_t> offsetOf(const llvm::json::Object *Position) const;
  std::optional<Span> spanOf(const llvm::json::Object *Range) const;

private:
  LineTable Lines;
};

/// Nothing unless \p Uri names a local file.
std::optional<std::string> pathOf(llvm::StringRef Uri);

} // namespace loopcert::lsp

#endif
