// Derives the witness of a step from the notes on its result.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_WITNESSES_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_WITNESSES_H

#include "transforms/syntax/Edit.h"
#include "transforms/syntax/LoopNote.h"

namespace loopcert::transforms {

/// Before a step that is proved by simulation: each loop keeps pace with
/// itself.
StmtRef numberLoops(const StmtRef &Root);
/// Before a reordering: each statement is the run of itself that the counters
/// around it name. A pass must build its result from these statements.
StmtRef markInstances(const StmtRef &Root);
/// Notes that \p Part now does the work of the iteration \p Counters.
StmtRef shifted(const StmtRef &Part, const Substitution &Counters);

Witness witnessFor(const StmtRef &Result, Witness::Rule By);

} // namespace loopcert::transforms

#endif
