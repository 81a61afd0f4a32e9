// What the lowering of a function took from Clang about types and constants, as
// assertions that another compiler can confirm.

#ifndef LOOPCERT_LOWERING_FACTS_H
#define LOOPCERT_LOWERING_FACTS_H

#include "lowering/UnitContext.h"

namespace loopcert::lowering {

/// The unit must be preprocessed text.
std::vector<Fact> collectFacts(const UnitContext &Shared,
                               const clang::FunctionDecl &Definition);

} // namespace loopcert::lowering

#endif
