// --export-fixes: the YAML that clang-apply-replacements reads.

#ifndef LOOPCERT_TOOL_OUTPUT_EXPORTFIXES_H
#define LOOPCERT_TOOL_OUTPUT_EXPORTFIXES_H

#include "tool/output/Findings.h"

namespace loopcert {

std::string exportFixes(llvm::ArrayRef<FileFinding> Findings);

} // namespace loopcert

#endif
