// Names code in what the user reads.

#ifndef LOOPCERT_TRANSFORMS_SUPPORT_MESSAGES_H
#define LOOPCERT_TRANSFORMS_SUPPORT_MESSAGES_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

/// The name of a variable in C.
std::string nameOf(const Variable &V);
/// For messages: the text of \p E in quotes, shortened.
std::string quote(const ExprRef &E, const Function &F);
/// For messages: " on line 7", or nothing if \p S has no text.
std::string onLine(const StmtRef &S);

} // namespace loopcert

#endif
