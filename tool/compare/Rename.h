// Changes of names that leave the meaning of a function alone.

#ifndef LOOPCERT_TOOL_COMPARE_RENAME_H
#define LOOPCERT_TOOL_COMPARE_RENAME_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

/// The validator matches local objects by name. This gives those that only
/// \p New has the names of those that only \p Old has, one to one and in order.
Function adoptLocalNames(const Function &Old, Function New);

} // namespace loopcert

#endif
