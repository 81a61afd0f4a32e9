// The plain form of a nest, which passes can edit freely. Statements print by
// their structure, and expressions have no effects: `*p++ = f(x);` becomes
// `t = f(x); *p = t; p++;`. A statement that has no such form, as a `switch` or
// a `break`, keeps its text.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_PLAIN_H
#define LOOPCERT_TRANSFORMS_REWRITE_PLAIN_H

#include "transforms/framework/Pass.h"

namespace loopcert::transforms {

/// \p Nest itself if it is plain. Null if it holds an inlined call that cannot
/// be printed.
StmtRef toPlain(const StmtRef &Nest, const PassContext &Ctx);

/// Whether the heads of the loops in a plain \p Nest can be printed.
bool hasPlainHeads(const StmtRef &Nest);

/// Whether \p S is a list of plain statements.
bool isPlainList(const StmtRef &S);
/// The statements of a plain list; otherwise \p S alone, unless it is a Skip.
std::vector<StmtRef> plainStatements(const StmtRef &S);
/// A list of \p Statements, in which only the lists that need a scope remain.
StmtRef plainList(llvm::ArrayRef<StmtRef> Statements, const Function &F);
/// The Assign that \p S is or that it declares its variable with; else null.
StmtRef assignmentIn(const StmtRef &S);

} // namespace loopcert::transforms

#endif
