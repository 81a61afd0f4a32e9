// Puts back what the text of a recorded step does not say: the kind of each
// Barrier and, in an old certificate, which __LINE__ is which. A wrong guess
// does no harm, since the step is proved afterwards.

#ifndef LOOPCERT_TOOL_VERIFY_OMISSIONS_H
#define LOOPCERT_TOOL_VERIFY_OMISSIONS_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

/// \p Parsed is the result of a step from \p Old.
StmtRef withOmissions(const StmtRef &Old, const StmtRef &Parsed,
                      const Function &F);

} // namespace loopcert

#endif
