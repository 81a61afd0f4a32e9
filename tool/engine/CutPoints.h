// Finds where the last proved step and the edited text come together again.

#ifndef LOOPCERT_TOOL_ENGINE_CUTPOINTS_H
#define LOOPCERT_TOOL_ENGINE_CUTPOINTS_H

#include "semantics/obligation/Witness.h"
#include "tool/engine/Edits.h"

namespace loopcert {

/// The first statement after each of the \p Rewritten loops that the edits
/// left in place, or else the start of the next. The loops are in source order
/// and hold none of each other.
std::vector<CutPoint> findCutPoints(const StmtRef &Final,
                                    const StmtRef &Emitted,
                                    llvm::ArrayRef<const Origin *> Rewritten,
                                    const OffsetMap &ToNew);

} // namespace loopcert

#endif
