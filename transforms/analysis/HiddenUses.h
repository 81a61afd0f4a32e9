// Finds what the text of a function says and its Cminor does not.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_HIDDENUSES_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_HIDDENUSES_H

#include "semantics/cminor/Cminor.h"

#include <map>

namespace loopcert::transforms {

/// For each variable, the offsets of its hidden uses, in order.
using HiddenUses = std::map<VarId, std::vector<unsigned>>;

/// The locals that are named under sizeof, in a macro argument that is dropped,
/// or in a branch of an #if. \p F must be as it was lowered.
HiddenUses variablesWithHiddenUses(const Function &F);

/// Whether \p Var has a hidden use within the text that \p S takes up.
bool hasHiddenUseIn(const StmtRef &S, VarId Var, const HiddenUses &Hidden);

/// Whether the text of \p S follows SealComment.
bool isSealedInText(const StmtRef &S);

} // namespace loopcert::transforms

#endif
