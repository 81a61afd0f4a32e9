// What a function's text tells the compiler beyond what Cminor says. It is part
// of the signature, so no proof holds between two texts that differ in it.

#ifndef LOOPCERT_LOWERING_PROMISES_H
#define LOOPCERT_LOWERING_PROMISES_H

#include "lowering/Survey.h"
#include "lowering/UnitContext.h"

namespace loopcert::lowering {

/// Each is named once, in an order that does not depend on the text's.
std::string describePromises(const UnitContext &Shared,
                             const clang::FunctionDecl &Definition,
                             const Survey &Facts);

/// As in LoweredFunction::Incomparable.
std::string whyIncomparable(const UnitContext &Shared,
                            const clang::FunctionDecl &Definition,
                            const Survey &Facts);

} // namespace loopcert::lowering

#endif
