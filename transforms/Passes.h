// The passes of the paper. Each file says what makes its pass legal.

#ifndef LOOPCERT_TRANSFORMS_PASSES_H
#define LOOPCERT_TRANSFORMS_PASSES_H

#include "transforms/framework/Pass.h"

namespace loopcert {

Attempt emptySilentLoop(const StmtRef &Loop, const PassContext &Ctx);
Attempt unswitchLoop(const StmtRef &Loop, const PassContext &Ctx);
Attempt unrollLoop(const StmtRef &Loop, const PassContext &Ctx);
Attempt invertLoop(const StmtRef &Loop, const PassContext &Ctx);

} // namespace loopcert

#endif
