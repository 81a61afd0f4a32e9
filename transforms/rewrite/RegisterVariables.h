// Puts a new `register` variable in place of one that a loop uses.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_REGISTERVARIABLES_H
#define LOOPCERT_TRANSFORMS_REWRITE_REGISTERVARIABLES_H

#include "transforms/rewrite/LoopEditor.h"

namespace loopcert::transforms {

/// The value is copied in before the loop, and back after it, where need be.
/// If it fails, \p Loop is left in no usable state.
bool moveToRegister(LoopEditor &Loop, VarId Var);

} // namespace loopcert::transforms

#endif
