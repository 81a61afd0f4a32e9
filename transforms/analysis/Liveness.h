// Which variables may still be read, at each point within one statement.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_LIVENESS_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_LIVENESS_H

#include "semantics/proof/Context.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace loopcert::transforms {

/// Is told of a statement, what is live after it, and whether it is in text
/// (see Edit.h). Returns what takes its place, or null to go on into its kids.
using LiveVisitor = llvm::function_ref<StmtRef(
    const StmtRef &, const std::set<VarId> &LiveAfter, bool InText)>;

/// Visits \p Root from its end to its start. \p Outputs are live wherever it is
/// left, other than by a Return.
StmtRef visitBackwards(const StmtRef &Root, const std::set<VarId> &Outputs,
                       LiveVisitor Visit);

/// The context of the statement at \p Place in \p Root, whose own is \p Around.
Context contextWithin(const Context &Around, const StmtRef &Root,
                      const Path &Place);

} // namespace loopcert::transforms

#endif
