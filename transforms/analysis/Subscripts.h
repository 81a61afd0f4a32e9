// The variables that decide where a nest accesses memory and how often.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_SUBSCRIPTS_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_SUBSCRIPTS_H

#include "semantics/cminor/Cminor.h"

#include <set>

namespace loopcert::transforms {

/// Those that an address or the test of a loop reads, and all that they are
/// computed from.
std::set<VarId> subscriptVariables(const StmtRef &Nest);

} // namespace loopcert::transforms

#endif
