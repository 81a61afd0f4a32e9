// Bounds on the validator's effort. Past one, a rewrite is not proved. All but
// the last are counts, so that a busy machine gives the same verdicts.

#ifndef LOOPCERT_SEMANTICS_OBLIGATION_LIMITS_H
#define LOOPCERT_SEMANTICS_OBLIGATION_LIMITS_H

namespace loopcert::limits {

/// For one attempt at one proof.
inline constexpr unsigned Terms = 1000000;
inline constexpr unsigned Decisions = 4000000;
inline constexpr unsigned MemorySteps = 8000000;
inline constexpr unsigned ExecutedStatements = 2000000;
inline constexpr unsigned QueryBytes = 400000;

/// Hypotheses tried on one goal before the solver gets it.
inline constexpr unsigned EvidentFacts = 48;

/// A larger product is not multiplied out.
inline constexpr unsigned ProductTerms = 64;
inline constexpr unsigned ProductDegree = 4;
/// Nor is one over choices that are nested deeper.
inline constexpr unsigned ProductChoices = 3;

/// Iterations of the old code between two loop heads of the new.
inline constexpr unsigned UnrolledIterations = 8192;
/// Those of them, in one loop, that may be the last.
inline constexpr unsigned UncertainIterations = 300;
/// A witness's stride, and its peeled iterations.
inline constexpr unsigned Stride = 64;
inline constexpr unsigned TripBits = 64;
/// Attempts at one loop's invariant.
inline constexpr unsigned InvariantRounds = 200;

/// For one query, in cvc5's resource units.
inline constexpr unsigned SolverEffort = 50000;
/// Only a solver that hangs gets this far.
inline constexpr int SolverSeconds = 60;

} // namespace loopcert::limits

#endif
