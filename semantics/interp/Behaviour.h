// Behaviours, refinement, preservation, determinacy and receptiveness.

#ifndef LOOPCERT_SEMANTICS_INTERP_BEHAVIOUR_H
#define LOOPCERT_SEMANTICS_INTERP_BEHAVIOUR_H

#include "semantics/interp/Trace.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace loopcert::interp {

/// How control leaves a statement.
struct Ending {
  enum Class { Normal, Exit, Return, Goto };
  Class Kind = Normal;
  unsigned Depth = 0;
  std::string Label;
  std::optional<TypedValue> Result;
  bool operator==(const Ending &) const = default;
};

struct FinalState {
  Ending Way;
  /// Those that later code may read, if they are set.
  std::map<VarId, TypedValue> Outputs;
  Memory Mem;
  bool operator==(const FinalState &) const = default;
};

struct Behaviour {
  /// Partial is not a behaviour of the program but the start of one: the run
  /// was out of fuel.
  enum Class { Terminates, Diverges, GoesWrong, Partial };
  Class Kind = Partial;
  Trace Events;
  /// If it terminates.
  std::optional<FinalState> Final;
  /// If it goes wrong: why, and where if that is known.
  std::string Fault;

  bool divergesSilently() const {
    return Kind == Diverges && Events.isFinite();
  }
  bool reacts() const { return !Events.isFinite(); }
  /// The paper's partial evaluation: \p Start is a finite prefix of Events.
  bool hasPartialRun(const Trace &Start) const;
  bool operator==(const Behaviour &) const = default;
};

/// The first thing that keeps one final state from standing in for another.
struct Departure {
  enum Class { Way, Output, Byte };
  Class Kind;
  /// The variable or the address.
  uint64_t Where = 0;
};
/// An unset variable or an arbitrary byte of \p Old allows anything.
std::optional<Departure> firstDeparture(const FinalState &New,
                                        const FinalState &Old);

/// They are the same, or \p Old goes wrong after a prefix of \p New's trace. A
/// Partial run is refined by nothing.
bool refines(const Behaviour &New, const Behaviour &Old);
/// However the Partial ones go on, \p New does not refine \p Old.
bool contradicts(const Behaviour &New, const Behaviour &Old);
/// Whether two runs may be of one program, on one input, with different fuel.
bool consistent(const Behaviour &A, const Behaviour &B);

/// What one program does on one input, under several oracles.
using Behaviours = std::vector<Behaviour>;

bool forwardPreserves(const Behaviours &Old, const Behaviours &New);
bool backwardPreserves(const Behaviours &Old, const Behaviours &New);
bool equivalent(const Behaviours &A, const Behaviours &B);

/// Runs part ways only at an event, and only by its answer.
bool isDeterminate(const Behaviours &All);
/// Each of the first \p Count events of \p Seen could as well have had the
/// answer \p Other. \p Rerun runs the program with a World::Script.
bool isReceptive(const Behaviour &Seen, size_t Count, uint64_t Other,
                 llvm::function_ref<Behaviour(std::vector<uint64_t>)> Rerun);

} // namespace loopcert::interp

#endif
