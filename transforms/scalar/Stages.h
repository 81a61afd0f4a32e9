// The scalar rewrites, in the order in which they run. Each file says what
// makes its rewrite legal.

#ifndef LOOPCERT_TRANSFORMS_SCALAR_STAGES_H
#define LOOPCERT_TRANSFORMS_SCALAR_STAGES_H

#include "transforms/rewrite/LoopEditor.h"

namespace loopcert::scalar {

struct Outcome {
  /// If not, the frame is dropped, whatever was done to it.
  bool IsRewritten = false;
  /// As in Attempt.
  std::string Message;
};

Outcome promoteCells(Frame &Loop);
Outcome hoistInvariants(Frame &Loop);
Outcome stepPointers(Frame &Loop);
Outcome useRegisters(Frame &Loop);
Outcome unrollPartly(Frame &Loop);

/// "'a'", "'a' and 'b'", or "'a' and 2 more".
std::string listOf(llvm::ArrayRef<std::string> Quoted);

} // namespace loopcert::scalar

#endif
