// What a report says of a loop, as far as it follows from the lowering and the
// proof. The optimizer writes it, and `verify` derives it again.

#ifndef LOOPCERT_TOOL_ENGINE_CLAIMS_H
#define LOOPCERT_TOOL_ENGINE_CLAIMS_H

#include "tool/engine/Engine.h"

namespace loopcert {

/// The kinds of check that are not proof rules.
inline constexpr const char *EmittedTextCheck = "emitted-text";
inline constexpr const char *InterpreterCheck = "interpreters";

/// The place of \p Loop, which is unsupported or else unchanged.
LoopReport describeLoop(const LoweredFunction &F, const WrittenLoop &Loop);

/// Makes \p Loop rewritten, with the assumptions and the proved checks that
/// follow from its Chains, which must exist. \p Emitted is the edited function.
void claimRewrite(LoopReport &Loop, const FunctionEvidence &Evidence,
                  const LoweredFunction &Original,
                  const LoweredFunction &Emitted);

} // namespace loopcert

#endif
