// The big-step semantics of Cminor, with outcomes.

#ifndef LOOPCERT_SEMANTICS_INTERP_BIGSTEP_H
#define LOOPCERT_SEMANTICS_INTERP_BIGSTEP_H

#include "semantics/interp/Machine.h"

namespace loopcert::interp {

struct Outcome {
  /// After Partial, the machine knows whether the run diverged, went wrong or
  /// was cut short.
  enum Class { Ok, Exit, Return, Goto, Partial };
  Class Kind = Ok;
  /// Of an Exit.
  unsigned Depth = 0;
  /// The Return or Goto.
  const Stmt *Jump = nullptr;
};

class BigStep {
public:
  explicit BigStep(Machine &M) : M(M) {}

  /// The paper's evaluation judgment.
  Outcome execute(const Stmt &S);
  Behaviour run(const Stmt &Root);

private:
  Outcome applyRule(const Stmt &S);
  Outcome ruleIf(const Stmt &S);
  Outcome ruleSwitch(const Stmt &S);
  Outcome ruleReturn(const Stmt &S);
  Outcome ruleSeq(const Stmt &S, size_t Next, Outcome SoFar);
  Outcome ruleLoop(const Stmt &S, Outcome SoFar);
  static Outcome ruleBlock(Outcome Inner);
  Outcome ruleGoto(const Stmt &S, Outcome Jumped);
  Outcome resumeAt(const Stmt &S, const std::string &Label);

  Machine &M;
  std::optional<Ending> Returned;
};

inline Behaviour runBigStep(Machine M, const Stmt &Root) {
  return BigStep(M).run(Root);
}

} // namespace loopcert::interp

#endif
