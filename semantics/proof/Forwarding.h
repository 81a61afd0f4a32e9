// The proof rule that reads a variable in place of a cell of memory.
//
// The variable starts with the cell's value and gets each value that is stored
// through the cell's own address. So the two agree for as long as nothing else
// writes the cell, and up to then the statement does what the forwarded one
// does. The chain's run-time test must show that nothing in the forwarded
// statement writes it.

#ifndef LOOPCERT_SEMANTICS_PROOF_FORWARDING_H
#define LOOPCERT_SEMANTICS_PROOF_FORWARDING_H

#include "semantics/nests/Rules.h"

#include "llvm/Support/Error.h"

namespace loopcert {

/// The load in `load` or `test ? load : constant`; null for another form.
ExprRef loadIn(const ExprRef &Value);

/// Each of \p Cells has a loadIn. Fails if \p Code may change its address.
llvm::Expected<ForwardedCells> forwardCells(const StmtRef &Code,
                                            llvm::ArrayRef<Definition> Cells);

} // namespace loopcert

#endif
