#include "transforms/Pass.h"

namespace loopcert {

llvm::ArrayRef<Pass> allPasses() {
  static const std::vector<Pass> Passes = {};
  return Passes;
}

} // namespace loopcert
