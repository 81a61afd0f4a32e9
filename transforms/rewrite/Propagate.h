// Writes out the variables that merely name a value, in a plain nest.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_PROPAGATE_H
#define LOOPCERT_TRANSFORMS_REWRITE_PROPAGATE_H

#include "transforms/framework/Pass.h"

namespace loopcert::transforms {

/// Afterwards `row[x]` shows which element it is, and nothing stands between
/// two loops only to compute `row`. Removes what is then dead.
StmtRef propagateCopies(const StmtRef &Nest, const PassContext &Ctx);

} // namespace loopcert::transforms

#endif
