// The small-step semantics of Cminor, with continuations.

#ifndef LOOPCERT_SEMANTICS_INTERP_SMALLSTEP_H
#define LOOPCERT_SEMANTICS_INTERP_SMALLSTEP_H

#include "semantics/interp/Machine.h"

namespace loopcert::interp {

class SmallStep {
public:
  /// The initial state: \p Root, with the continuation Kstop.
  SmallStep(Machine &M, const Stmt &Root) : M(M), Root(Root), Focus(&Root) {}

  /// Takes one step, which emits at most one event. False if there is none.
  bool step();
  /// Steps for as long as it can.
  Behaviour run();

private:
  /// One layer of the continuation. Kblock is a Block; Kseq is a Loop, to run
  /// again, or a Seq or Switch, to run from kid Next on.
  struct Frame {
    const Stmt *Of;
    size_t Next = 0;
    bool operator==(const Frame &) const = default;
  };
  using Continuation = std::vector<Frame>;

  bool stepSkip();
  bool stepExit();
  bool stepIf(const Stmt &S);
  bool stepLoop(const Stmt &S);
  bool stepSwitch(const Stmt &S);
  bool stepGoto(const Stmt &S);
  bool enter(const Stmt &S);
  bool findLabel(const Stmt &S, const std::string &Name);
  bool stop(std::optional<Ending> Way);

  Machine &M;
  const Stmt &Root;
  /// The statement of the state. Null is `exit` if Exiting is set, else `skip`.
  const Stmt *Focus;
  std::optional<unsigned> Exiting;
  /// Innermost last; empty is Kstop.
  Continuation Rest;
  std::optional<Ending> Ended;
  RepeatDetector<Continuation> LoopHeads, Labels;
};

inline Behaviour runSmallStep(Machine M, const Stmt &Root) {
  return SmallStep(M, Root).run();
}

} // namespace loopcert::interp

#endif
