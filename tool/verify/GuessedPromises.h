// The steps of a schema 1 certificate do not say what their accesses promise.
// This guesses it from the code before the step; the validator checks the
// guess.

#ifndef LOOPCERT_TOOL_VERIFY_GUESSEDPROMISES_H
#define LOOPCERT_TOOL_VERIFY_GUESSEDPROMISES_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

/// \p Result, as it is if it makes any promise. \p Previous is the statement
/// that it replaces, and \p Original the one that its chain started from.
StmtRef withGuessedPromises(const StmtRef &Result, const StmtRef &Previous,
                            const StmtRef &Original);

} // namespace loopcert

#endif
