// Finds the constructs that Clang parses, but that the lowering does not model
// or that the real compiler may read otherwise.

#ifndef LOOPCERT_LOWERING_UNMODELLED_H
#define LOOPCERT_LOWERING_UNMODELLED_H

#include "lowering/UnitContext.h"

namespace loopcert::lowering {

std::vector<Doubt> findUnmodelled(const UnitContext &Shared);

} // namespace loopcert::lowering

#endif
