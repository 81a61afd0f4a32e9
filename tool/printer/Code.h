// C text under construction, which remembers where its lines come from.

#ifndef LOOPCERT_TOOL_PRINTER_CODE_H
#define LOOPCERT_TOOL_PRINTER_CODE_H

#include "llvm/ADT/StringRef.h"

#include <string>
#include <vector>

namespace loopcert::printer {

class Code {
public:
  Code() = default;
  /// New text, or text that starts on line \p FirstLine of the source.
  Code(std::string Text, unsigned FirstLine = 0);
  Code(const char *Text) : Code(std::string(Text)) {}

  /// Adds a space where two tokens would merge.
  Code &operator+=(const Code &Next);
  friend Code operator+(Code Left, const Code &Right) { return Left += Right; }

  const std::string &text() const { return Text; }
  /// With the `# 7` markers that keep each source line's number, for text that
  /// replaces the source from \p FirstLine to \p LastLine.
  std::string withLineDirectives(unsigned FirstLine, unsigned LastLine,
                                 bool RestOfLineIsBlank,
                                 llvm::StringRef Newline) const;

private:
  std::string Text;
  /// For each line: its number in the source, or 0.
  std::vector<unsigned> Lines = {0};
};

/// Whether \p Left and \p Right would lex differently if they touched.
bool wouldMerge(llvm::StringRef Left, llvm::StringRef Right);

} // namespace loopcert::printer

#endif
