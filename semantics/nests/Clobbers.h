// What may write a cell of memory, as far as that shows without a model.

#ifndef LOOPCERT_SEMANTICS_NESTS_CLOBBERS_H
#define LOOPCERT_SEMANTICS_NESTS_CLOBBERS_H

#include "semantics/obligation/Obligation.h"

namespace loopcert::nests {

/// Like basesApart, on no other ground than \p Assumes.
bool basesAreApart(const ExprRef &A, const ExprRef &B, const Context &Around,
                   const Assumptions &Assumes);

/// Whether an access is to the cell of \p Load, and spelled like it.
bool isAccessTo(const Expr &Load, const ExprRef &Address, Type Ty,
                const Access &Mem);

/// The statements of \p Code that may write the cell of \p Load before it is
/// loaded again, other than the stores that isAccessTo. Its address must be
/// invariant.
std::vector<StmtRef> clobbersOf(const Expr &Load, const StmtRef &Code,
                                const Context &Around,
                                const Assumptions &Assumes);

/// Whether an access from \p Base, which may be null, may be to `errno`.
bool mayBeErrno(const ExprRef &Base, const Access &Mem, const Context &Around,
                const Assumptions &Assumes);

} // namespace loopcert::nests

#endif
