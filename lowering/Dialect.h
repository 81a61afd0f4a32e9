// What the printer must know of the language and of the unit's names.

#ifndef LOOPCERT_LOWERING_DIALECT_H
#define LOOPCERT_LOWERING_DIALECT_H

#include "lowering/Frontend.h"
#include "lowering/UnitContext.h"

namespace loopcert::lowering {

Dialect dialectOf(const UnitContext &Shared);

} // namespace loopcert::lowering

#endif
