// A bound on the work of many proofs and tests together. It is a count, so that
// a busy machine gives the same verdicts.

#ifndef LOOPCERT_SEMANTICS_OBLIGATION_WORKLIMIT_H
#define LOOPCERT_SEMANTICS_OBLIGATION_WORKLIMIT_H

#include <algorithm>
#include <cstdint>

namespace loopcert {

/// Holds for its thread while it lives, within any limit around it. Once it is
/// reached, proofs fail and test runs stop. A unit is about the work of
/// interpreting one operation.
class WorkLimit {
public:
  explicit WorkLimit(uint64_t Units) : OuterEnd(End) {
    End = std::min(End, Done + Units);
  }
  WorkLimit(const WorkLimit &) = delete;
  ~WorkLimit() { End = OuterEnd; }

  static void charge(uint64_t Units) { Done += Units; }
  static bool isSet() { return End != UINT64_MAX; }
  static bool isReached() { return Done >= End; }
  static uint64_t left() { return End - std::min(Done, End); }

private:
  static inline thread_local uint64_t Done = 0, End = UINT64_MAX;
  uint64_t OuterEnd;
};

/// What the validator's steps are charged, by their measured time.
namespace work {
/// Executing a statement, making a term, or splitting a decision diagram.
inline constexpr uint64_t ProofStep = 16;
/// An operand or a number of a term.
inline constexpr uint64_t TermPart = 4;
/// Looking past one write, which fills a table too large for the cache.
inline constexpr uint64_t MemoryStep = 64;
inline constexpr uint64_t Query = 100'000, QueryByte = 200;
/// A byte of a query whose answer is remembered.
inline constexpr uint64_t EncodedByte = 4;
/// One of cvc5's resource units, in a query that is hard.
inline constexpr uint64_t SolverEffort = 800;
} // namespace work

} // namespace loopcert

#endif
