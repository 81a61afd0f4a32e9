// Names code in what the user reads.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_MESSAGES_H
#define LOOPCERT_TRANSFORMS_SYNTAX_MESSAGES_H

#include "semantics/cminor/Cminor.h"
#include "llvm/ADT/ArrayRef.h"

namespace loopcert {

/// The name of a variable in C.
std::string nameOf(const Variable &V);
/// For messages: the text of \p E in quotes, shortened.
std::string quote(const ExprRef &E, const Function &F);
/// "'a'", "'a' and 'b'", or "'a' and 2 more".
std::string listOf(llvm::ArrayRef<std::string> Quoted);
/// For messages: " on line 7", or nothing if \p S has no text.
std::string onLine(const StmtRef &S);

} // namespace loopcert

#endif
