// Events, the oracle that answers them, and general traces.

#ifndef LOOPCERT_SEMANTICS_INTERP_TRACE_H
#define LOOPCERT_SEMANTICS_INTERP_TRACE_H

#include "semantics/interp/Memory.h"

namespace loopcert::interp {

struct Event {
  std::string Name;
  std::vector<TypedValue> Args;
  MemoryView Sees;
  /// The environment's choice. It decides the result, what is written to
  /// memory, and whether the call returns.
  uint64_t Answer = 0;
  /// What followed from Answer, if the program asked for it.
  std::optional<TypedValue> Result;
  bool Returns = true;

  /// A volatile access is an event, but leaves other memory alone.
  bool reachesMemory() const { return !Name.starts_with("volatile"); }
  bool operator==(const Event &) const = default;
};

/// The paper's matching of events: the same call, whatever the answer.
bool matches(const Event &A, const Event &B);

/// Answers each event from the events before it. It has finitely many states,
/// so that a program that keeps calling can come back to a state it was in.
class Oracle {
public:
  uint64_t answer(const World &Input, const Event &Call);
  bool operator==(const Oracle &) const = default;

private:
  uint64_t History = 0;
  size_t Scripted = 0;
};

/// A general trace: Prefix, and then Cycle for ever unless that is empty.
struct Trace {
  std::vector<Event> Prefix, Cycle;

  /// \p Events, with those from \p Start on repeating, in the shortest form.
  static Trace repeating(std::vector<Event> Events, size_t Start);
  bool isFinite() const { return Cycle.empty(); }
  /// Null past the end.
  const Event *at(size_t Index) const;
  /// The first \p Count events, or all if there are fewer.
  Trace take(size_t Count) const;
  bool operator==(const Trace &) const = default;
};

/// The first index at which both have an event and the two differ, or only one
/// has. Empty if they are the same trace.
std::optional<size_t> firstDifference(const Trace &A, const Trace &B);
bool isPrefix(const Trace &Start, const Trace &Whole);

} // namespace loopcert::interp

#endif
