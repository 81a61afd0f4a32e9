// Describes all of a unit but the bodies of its functions.

#ifndef LOOPCERT_LOWERING_FILESCOPE_H
#define LOOPCERT_LOWERING_FILESCOPE_H

#include "lowering/UnitContext.h"

namespace loopcert::lowering {

/// As in Unit::Declarations.
std::map<std::string, std::string> describeFileScope(UnitContext &Shared,
                                                     const ParseFlags &Flags);

} // namespace loopcert::lowering

#endif
