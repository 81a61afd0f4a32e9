// Cminor's text form says where a Barrier is, but not what kind it is.

#ifndef LOOPCERT_TOOL_CERTIFICATE_BARRIERS_H
#define LOOPCERT_TOOL_CERTIFICATE_BARRIERS_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

/// \p Parsed, with the Barriers of \p Old on itself and on each kid that it
/// keeps. The result is then proved like any other.
StmtRef withBarriersOf(const StmtRef &Old, const StmtRef &Parsed,
                       const Function &F);

} // namespace loopcert

#endif
