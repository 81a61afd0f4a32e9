// Witness::Rule::Transfer: a loop that fills or copies an array gives way to a
// call of the C library. That the call does what the loop does is trusted.

#ifndef LOOPCERT_SEMANTICS_PROOF_TRANSFERS_H
#define LOOPCERT_SEMANTICS_PROOF_TRANSFERS_H

#include "semantics/cminor/LoopShape.h"
#include "semantics/obligation/Obligation.h"

namespace loopcert {

/// `for (...; Counter < Bound; Counter++) *Target = Byte;`, or `= *Source`.
struct Transfer {
  ExprRef Counter, Bound;
  /// They move on by Size bytes in each iteration.
  ExprRef Target, Source;
  /// Null if there is a Source.
  ExprRef Byte;
  uint64_t Size = 0;
};

std::optional<Transfer> matchTransfer(const LoopShape &Loop, const Function &F);

/// `Init; if (test) call else loop`. The test is that there are enough
/// elements, and that none is read after it is written. \p Event names the
/// call's event.
StmtRef withLibraryCall(LoopShape Shape, const Transfer &Loop,
                        llvm::StringRef Event, const Function &F);

/// A shorter loop is as quick as the call.
inline constexpr int64_t LeastTransfer = 16;

/// The new code is the old, with `Init; if (Test) Code else` before some loops.
Verdict proveTransfers(const Obligation &Goal);

} // namespace loopcert

#endif
