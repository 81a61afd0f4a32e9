// Has the real compiler confirm that a proof was about the program that it
// builds.

#ifndef LOOPCERT_TOOL_COMPILER_CONFIRM_H
#define LOOPCERT_TOOL_COMPILER_CONFIRM_H

#include "lowering/Frontend.h"
#include "tool/compiler/Compiler.h"

namespace loopcert {

/// Why each function's proof cannot be used, by its name.
using Objections = std::map<std::string, std::string>;

/// \p Options are those that the proofs of \p Functions were lowered with.
Objections confirm(const CompileJob &Job, LoweringOptions Options,
                   const std::set<std::string> &Functions,
                   const Compiler &Real);

/// Whether \p Real compiles the file of \p Job, which is not preprocessed.
bool accepts(const Compiler &Real, const CompileJob &Job);

} // namespace loopcert

#endif
