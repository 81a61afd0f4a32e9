// Applies edits to text, and follows offsets across them.

#ifndef LOOPCERT_TOOL_ENGINE_EDITS_H
#define LOOPCERT_TOOL_ENGINE_EDITS_H

#include "tool/printer/CPrinter.h"

#include "llvm/ADT/ArrayRef.h"

namespace loopcert {

/// Fails unless the edits are in order, do not overlap, and find the text that
/// they replace.
llvm::Expected<std::string> applyEdits(llvm::StringRef Text,
                                       llvm::ArrayRef<TextEdit> Edits);

/// The edits that turn the result of \p Edits back into the original.
std::vector<TextEdit> invertEdits(llvm::ArrayRef<TextEdit> Edits);

inline size_t endOf(const TextEdit &Edit) {
  return Edit.Offset + Edit.Old.size();
}

/// Where each offset of a text is once it has been edited. An offset in
/// replaced text goes to the start of the replacement.
class OffsetMap {
public:
  explicit OffsetMap(llvm::ArrayRef<TextEdit> Edits = {});
  /// Text inserted right at \p Offset ends up before the result.
  unsigned operator()(unsigned Offset) const;

private:
  struct Span {
    unsigned OldBegin, OldEnd, NewBegin, NewEnd;
  };
  std::vector<Span> Spans;
};

/// In hexadecimal.
std::string sha256Of(llvm::StringRef Bytes);

} // namespace loopcert

#endif
