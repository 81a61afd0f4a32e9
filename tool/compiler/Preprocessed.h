// Gives a preprocessor's output the shape of written C: the same tokens on the
// same presumed lines, with as few directives as may be inside functions.

#ifndef LOOPCERT_TOOL_COMPILER_PREPROCESSED_H
#define LOOPCERT_TOOL_COMPILER_PREPROCESSED_H

#include "lowering/Frontend.h"
#include "tool/compiler/Compiler.h"

namespace loopcert {

/// \p Job, with \p Output of \p Real for the text of its file.
llvm::Expected<CompileJob> preprocessedJob(CompileJob Job, const Compiler &Real,
                                           llvm::StringRef Output);

/// Whether two outputs of a preprocessor differ only in spaces and markers.
bool haveSameText(llvm::StringRef First, llvm::StringRef Second);

} // namespace loopcert

#endif
