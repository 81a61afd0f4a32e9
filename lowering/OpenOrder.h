// C leaves the order of most operands open, and lowering fixes one. This finds
// the expressions where another order might behave otherwise.

#ifndef LOOPCERT_LOWERING_OPENORDER_H
#define LOOPCERT_LOWERING_OPENORDER_H

#include "lowering/Survey.h"

#include <set>

namespace loopcert::lowering {

/// As in LoweredFunction::OpenOrder.
std::multiset<std::string> findOpenOrder(const clang::FunctionDecl &Definition,
                                         const Survey &Facts);

} // namespace loopcert::lowering

#endif
