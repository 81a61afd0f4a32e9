// The proof rule that puts the definition of a callee in place of a call.

#ifndef LOOPCERT_SEMANTICS_PROOF_INLINING_H
#define LOOPCERT_SEMANTICS_PROOF_INLINING_H

#include "semantics/obligation/Obligation.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"

namespace loopcert {

/// Whether the definition of the callee can take the place of \p Call. \p
/// Private is as in Context.
bool isInlinable(const Stmt &Call, const Function &Caller,
                 const std::set<std::string> &Private = {});

/// `parameters = operands; block { body }`, with \p Variables for those of the
/// callee, and an Exit for each Return. \p Call must be inlinable.
StmtRef expandCall(const Stmt &Call, llvm::ArrayRef<VarId> Variables);

/// For tests and estimates: \p S with each call that \p Picks expanded, also
/// those that this brings in. The new variables are added to \p F. With \p
/// KeepsCalls, a call without operands stays before each.
StmtRef expandCalls(const StmtRef &S, Function &F,
                    llvm::function_ref<bool(const Stmt &)> Picks,
                    bool KeepsCalls = false, unsigned Depth = 0);

/// Witness::Rule::Inlining.
Verdict proveInlining(const Obligation &Goal);

} // namespace loopcert

#endif
