// Lines and encodings of source text.

#ifndef LOOPCERT_TOOL_SUPPORT_TEXT_H
#define LOOPCERT_TOOL_SUPPORT_TEXT_H

#include "llvm/ADT/StringRef.h"

#include <vector>

namespace loopcert {

/// Lines end as they do for a compiler: with LF, CRLF or CR. They count from 1.
class LineTable {
public:
  /// \p Text must outlive the table.
  explicit LineTable(llvm::StringRef Text);

  unsigned lineOf(size_t Offset) const;
  /// Past the last line, the end of the text.
  size_t startOf(size_t Line) const;
  /// Without its line ending.
  llvm::StringRef textOf(size_t Line) const;

private:
  llvm::StringRef Text;
  std::vector<size_t> Starts;
};

llvm::StringRef withoutByteOrderMark(llvm::StringRef Text);
/// By its byte-order mark, or by the zero bytes at its start. UTF-32 counts.
bool isUtf16(llvm::StringRef Bytes);
/// With U+FFFD for each byte that is not UTF-8.
std::string toValidUtf8(llvm::StringRef Bytes);
/// Whether brackets nest too deeply for a recursive JSON or YAML parser.
bool nestsTooDeeply(llvm::StringRef Json);
/// "1 loop", "2 loops".
std::string countOf(size_t Count, llvm::StringRef Noun);

} // namespace loopcert

#endif
