// Lines of C text. They end as they do for a compiler: with LF, CRLF or CR.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_LINES_H
#define LOOPCERT_TRANSFORMS_SYNTAX_LINES_H

#include "llvm/ADT/StringRef.h"

#include <optional>
#include <vector>

namespace loopcert {

inline bool isLineEnd(char C) { return C == '\n' || C == '\r'; }
/// With its line end, if it has one.
llvm::StringRef firstLine(llvm::StringRef Text);
/// What follows the last line end.
llvm::StringRef lastLine(llvm::StringRef Text);
/// Drops one line end from the back, if there is one.
llvm::StringRef withoutLineEnd(llvm::StringRef Text);
/// Each with its line end. The last has none, and may be empty.
std::vector<llvm::StringRef> linesOf(llvm::StringRef Text);
size_t countLineEnds(llvm::StringRef Text);

/// The number that a `#line 7` or a `# 7 "a.c"` gives the line after it.
std::optional<unsigned> lineDirective(llvm::StringRef Line);
/// The number that a compiler gives the line which \p Text ends in.
unsigned presumedLastLine(llvm::StringRef Text);

} // namespace loopcert

#endif
