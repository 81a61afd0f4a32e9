// What holds whenever the two sides reach a pair of loop heads.

#ifndef LOOPCERT_SEMANTICS_PROOF_INVARIANT_H
#define LOOPCERT_SEMANTICS_PROOF_INVARIANT_H

#include "semantics/proof/Evaluator.h"
#include "semantics/proof/terms/Instantiation.h"

#include <array>

namespace loopcert {

enum Side : uint8_t { OldSide, NewSide };
template <typename Thing> using BothSides = std::array<Thing, 2>;

/// The states of both sides at one moment.
struct Joint {
  BothSides<State> Sides;
  Hypotheses Given;
  /// Cells that the new code has read lately; an invariant may be about them.
  std::vector<Cell> Loaded;

  Term alive() const { return Sides[OldSide].Alive; }
};

/// One part of a Joint.
struct Place {
  enum Part : uint8_t { Value, IsSet, Memory, Trace, Lifetimes };
  Part What = Value;
  Side Of = NewSide;
  VarId Var = 0;
  const Variable *Declared = nullptr;

  /// Null for a part of a variable.
  Term State::*member() const;
  Term readFrom(const Joint &J, Terms &T) const;
  /// When its contents matter.
  Term relevance(const Joint &J, Terms &T) const;
};

/// Holds of two states if some values of its symbols make At describe them.
struct Invariant {
  /// How a state that arrives gives one of the symbols its value.
  struct Binding {
    Term Symbol = nullptr;
    Place From;
    /// The symbol stands for the pointer's offset only.
    bool IsOffset = false;
    /// The symbol keeps its value while the loop runs.
    bool OnEntry = false;
  };

  Joint At;
  std::vector<Place> Places;
  std::vector<Binding> Bindings;
  /// Counts the iterations.
  Term Iterations = nullptr;
  /// A condition on Iterations.
  Term Bound = nullptr;
  /// What the new side's memory holds.
  std::vector<std::pair<Cell, Term>> Cells;
  /// The cells that only the old side has stored so far.
  std::vector<Cell> Deferred;

  /// What must be true of \p Arrival for it to satisfy the invariant.
  ///
  /// At.Given needs no goal. It is what all entries were given, and is about
  /// symbols of enclosing code, to which no iteration gives new values.
  std::vector<Claim> goalsFor(const Joint &Arrival, bool IsEntry,
                              Prover &P) const;
};

} // namespace loopcert

#endif
