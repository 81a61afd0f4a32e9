// Passes a value straight to its one use, for compilers that would otherwise
// store it and load it again: `s += a; s += b;` becomes `s = s + a + b;`.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_MERGEUPDATES_H
#define LOOPCERT_TRANSFORMS_REWRITE_MERGEUPDATES_H

#include "semantics/cminor/Cminor.h"

namespace loopcert::transforms {

/// \p List is a scope of its own. The order of operations stays the same.
std::vector<StmtRef> withUpdatesMerged(std::vector<StmtRef> List,
                                       const Function &F);

} // namespace loopcert::transforms

#endif
