// Compares a function as Clang's preprocessor gives it with the same function
// as another compiler's does.

#ifndef LOOPCERT_TOOL_COMPILER_SAMEVIEW_H
#define LOOPCERT_TOOL_COMPILER_SAMEVIEW_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

/// Equality, apart from the spelling of constants and from the constants that
/// only a call sees. An edit copies the text of those.
bool isSameView(const Function &Clangs, const Function &Real);

} // namespace loopcert

#endif
