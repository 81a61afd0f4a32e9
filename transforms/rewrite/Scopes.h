// Declares the new variables of a plain nest.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_SCOPES_H
#define LOOPCERT_TRANSFORMS_REWRITE_SCOPES_H

#include "transforms/framework/Pass.h"

namespace loopcert::transforms {

/// \p Nest, which declares none of them, with each variable that a pass made
/// and that lives only in it declared in the smallest scope that serves.
StmtRef withDeclarations(const StmtRef &Nest, const PassContext &Ctx);

} // namespace loopcert::transforms

#endif
