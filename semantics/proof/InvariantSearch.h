// Guesses a loop's invariant: first that nothing changes, then less and less,
// until an iteration keeps what is left.

#ifndef LOOPCERT_SEMANTICS_PROOF_INVARIANTSEARCH_H
#define LOOPCERT_SEMANTICS_PROOF_INVARIANTSEARCH_H

#include "semantics/proof/Invariant.h"

namespace loopcert {

class InvariantSearch {
public:
  using Arrivals = llvm::ArrayRef<const Joint *>;

  /// \p Rank orders the loop heads; the symbols of each get scopes of their
  /// own.
  InvariantSearch(Prover &P, unsigned Rank, std::vector<Place> Places,
                  LoopPair Hints);

  /// The entries have changed, so that guesses which failed may now hold.
  void restart();
  /// From now on, assume only which places are equal.
  void forgetContext();
  const Invariant &propose(Arrivals Entries);
  /// Gives up what \p Returns do not keep. False if they keep everything.
  bool weaken(Arrivals Returns);

private:
  struct Shape {
    /// A Wrapped place is a Stepped one that may wrap around. A Claimed one is
    /// what the witness says.
    enum { Kept, Stepped, Wrapped, Free, Claimed } Changes = Kept;
    /// What one iteration adds.
    Term Step = nullptr;
    unsigned Guesses = 0;
    /// Free places with one Class, that start equal, stay equal.
    unsigned Class = 0;
    /// A Free pointer that may move to another block.
    bool Roams = false;
  };

  Term symbolFor(unsigned Index, Term Like, bool KeepsBase, bool OnEntry);
  std::vector<Term> joinEntries(Arrivals Entries);
  void proposeValues(Arrivals Entries);
  void proposeClaimedValues();
  void proposeFacts(Arrivals Entries);
  void proposeCells(Arrivals Entries);
  void proposeClaims();
  bool isPutBy(Term Value) const;
  void publish(const Place &Part, Term Value);
  void holdInMemory(const Cell &Where, Term Value);

  Term guessStep(unsigned Index, const Joint &Return);
  bool keepsShape(unsigned Index, const Joint &Return);
  bool weakenSteps(Arrivals Returns);
  bool weakenClasses(Arrivals Returns);
  bool weakenCells(Arrivals Returns);
  Term advanced(unsigned Index, Term Amount);
  bool seeksBound() const { return P.Level == Effort::Exhaustive && !Blind; }
  bool countsIterations(Term Subject) const;
  Term atIteration(Term Iteration, Term Condition);
  Term heldBefore(Term Condition);
  Term passedTests(Arrivals Returns);
  Term guessExtent(const Joint &Return);
  std::vector<Term> guessLimits(Arrivals Returns);
  bool boundIterations(Arrivals Returns);

  Prover &P;
  Terms &T;
  unsigned EntryScope, LoopScope;
  LoopPair Hints;
  std::vector<Shape> Shapes;
  bool Blind = false, TriedBound = false;
  std::vector<Cell> Disturbed;
  /// The parts of Current.Bound. The limits are guesses.
  Term Passed = nullptr;
  std::vector<Term> Limits;

  Invariant Current;
  /// By place, what Current says of it.
  std::vector<Term> Proposed;
  /// How many of Current.Cells are guesses; the witness claims the rest.
  size_t GuessedCells = 0;
};

} // namespace loopcert

#endif
