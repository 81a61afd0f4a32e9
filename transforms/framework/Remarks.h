// Collects what was done to each written loop, or why nothing was.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_REMARKS_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_REMARKS_H

#include "transforms/framework/Options.h"

namespace loopcert::transforms {

/// What a check said about a written loop.
struct Remark {
  const Origin *Loop = nullptr;
  std::string Check, Text;
  /// As in Answer.
  bool IsObvious = false;
};

class Remarks {
public:
  Remarks(const Function &F, llvm::ArrayRef<CheckInfo> Checks);

  /// What stops every check.
  void obstacle(const Origin *Loop, std::string Why) {
    Obstacles[Loop] = std::move(Why);
  }
  void declined(const Remark &Why);
  /// The validator would not accept a proposal.
  void rejected(Remark Why);
  /// A step of \p Chain rewrote the loop, or tidied after it.
  void rewrote(const Remark &What, ChainNumber Chain);

  const LoopOutcome &outcomeOf(const Origin *Loop) { return Outcomes[Loop]; }
  LoopOutcomes finish() &&;

private:
  std::string reasonFor(const Origin *Loop);

  llvm::ArrayRef<CheckInfo> Checks;
  LoopOutcomes Outcomes;
  std::map<const Origin *, std::string> Obstacles;
  std::map<const Origin *, std::map<std::string, Remark>> Reasons;
};

} // namespace loopcert::transforms

#endif
