// Turns rewritten Cminor back into edits of the C text. Untrusted: the text is
// lowered again and proved.

#ifndef LOOPCERT_TOOL_PRINTER_CPRINTER_H
#define LOOPCERT_TOOL_PRINTER_CPRINTER_H

#include "lowering/Frontend.h"

namespace loopcert {

struct TextEdit {
  /// In the original bytes.
  unsigned Offset = 0;
  std::string Old, New;
  bool operator==(const TextEdit &) const = default;
};

struct PrintOptions {
  /// Add `# 7` line markers, so that copied code and all that follows an edit
  /// keep their line numbers.
  bool KeepLines = false;
};

/// The edits that make the text of \p Original spell \p Rewritten: in order,
/// not overlapping, and inside the function's body.
llvm::Expected<std::vector<TextEdit>>
printEdits(const LoweredFunction &Original, const Function &Rewritten,
           const Dialect &Language, const PrintOptions &Options);

} // namespace loopcert

#endif
