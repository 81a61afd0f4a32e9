// Unified diffs, for patch and git apply.

#ifndef LOOPCERT_TOOL_OUTPUT_DIFF_H
#define LOOPCERT_TOOL_OUTPUT_DIFF_H

#include "tool/printer/CPrinter.h"

#include "llvm/ADT/ArrayRef.h"

namespace loopcert {

/// Empty if \p Edits change nothing. A relative \p Path gets git's prefixes.
std::string unifiedDiff(const std::string &Path, llvm::StringRef Before,
                        llvm::ArrayRef<TextEdit> Edits);

} // namespace loopcert

#endif
