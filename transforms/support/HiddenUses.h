// Finds what the text of a function says and its Cminor does not.

#ifndef LOOPCERT_TRANSFORMS_SUPPORT_HIDDENUSES_H
#define LOOPCERT_TRANSFORMS_SUPPORT_HIDDENUSES_H

#include "semantics/cminor/Cminor.h"

#include <set>

namespace loopcert {

/// The locals that are named under sizeof, in a macro argument that is dropped,
/// or in a branch of an #if. \p F must be as it was lowered.
std::set<VarId> variablesWithHiddenUses(const Function &F);

/// Whether the text of \p S follows SealComment.
bool isSealedInText(const StmtRef &S);

} // namespace loopcert

#endif
