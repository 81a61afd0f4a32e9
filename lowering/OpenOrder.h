// C leaves the order of most operands open, and lowering fixes one. So each
// event, load and store says what else it is unordered with, as in "event event
// load". The validator lets new code leave open only what the old code does.

#ifndef LOOPCERT_LOWERING_OPENORDER_H
#define LOOPCERT_LOWERING_OPENORDER_H

#include "lowering/Survey.h"

namespace loopcert::lowering {

struct OpenOrder {
  /// By the expression that is the event, or the lvalue that is accessed.
  llvm::DenseMap<const clang::Stmt *, std::string> Unordered;
  /// The expressions that may write a variable and use it in either order.
  llvm::DenseSet<const clang::Stmt *> Unsequenced;
};

OpenOrder findOpenOrder(const clang::FunctionDecl &Definition,
                        const Survey &Facts);

} // namespace loopcert::lowering

#endif
