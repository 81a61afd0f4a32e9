// Keeps edits from going wrong silently once the author changes a constant that
// they rely on.

#ifndef LOOPCERT_TOOL_ENGINE_GUARDS_H
#define LOOPCERT_TOOL_ENGINE_GUARDS_H

#include "tool/engine/Reliance.h"
#include "tool/printer/CPrinter.h"

namespace loopcert {

/// Puts the edits that rely on macros under an #if, with the old text under its
/// #else. What no #if can test gets an assertion that stops the build. Fails
/// if no assertion can test it either.
llvm::Expected<std::vector<TextEdit>> guardEdits(const LoweredFunction &F,
                                                 const Function &Rewritten,
                                                 std::vector<TextEdit> Edits,
                                                 llvm::ArrayRef<Reliance> Needs,
                                                 const Dialect &Language);

} // namespace loopcert

#endif
