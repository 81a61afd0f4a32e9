// Decides whether goals follow from hypotheses: by normal forms if it can, and
// by the solver if it must.

#ifndef LOOPCERT_SEMANTICS_PROOF_PROVER_H
#define LOOPCERT_SEMANTICS_PROOF_PROVER_H

#include "semantics/obligation/Solver.h"
#include "semantics/proof/Context.h"
#include "semantics/proof/Derivation.h"
#include "semantics/proof/terms/Equality.h"
#include "semantics/proof/terms/SmtEncoding.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringSet.h"

namespace loopcert {

/// Where When is true, so is Holds.
struct Claim {
  Term When = nullptr, Holds = nullptr;
  /// What it means if this fails, and where.
  std::string Otherwise;
  const Origin *Near = nullptr;
};

class Hypotheses {
public:
  /// The branches taken so far.
  Term Path = nullptr;

  /// That some part of the old code does not go wrong.
  void add(Term When, Term Holds);
  const std::vector<std::pair<Term, Term>> &facts() const { return Facts; }

private:
  friend class Prover;
  std::vector<std::pair<Term, Term>> Facts;
  llvm::DenseSet<std::pair<Term, Term>> Present;
  llvm::DenseMap<Term, llvm::SmallVector<unsigned, 2>> BySubject;
};

/// How hard one attempt at a proof tries.
enum class Effort {
  /// Invariants are equalities, and there is no solver.
  Syntactic,
  /// Also stepping variables, undisturbed cells, lookahead and the solver.
  Inductive,
  /// Also bounds on the trip count.
  Exhaustive,
};

/// The state of one attempt.
class Prover {
public:
  Prover(Solver &Smt, Effort Level, unsigned PointerBits, Assumptions Assumes,
         std::set<std::string> Private)
      : M(T, std::move(Assumes), std::move(Private)), Equal(T, M), Level(Level),
        Smt(Smt), PointerBits(PointerBits) {}

  /// Without the solver.
  bool isEvident(const Hypotheses &Given, Term When, Term Holds);
  bool follows(const Hypotheses &Given, Term When, Term Holds);
  /// For a guess that is not worth reasoning about products.
  bool followsLinearly(const Hypotheses &Given, Term When, Term Holds);
  /// One of \p Goals that was not proved; null if all were.
  const Claim *findUnproved(const Hypotheses &Given,
                            llvm::ArrayRef<Claim> Goals);

  /// Counts one executed statement, and says whether to go on.
  bool spend();
  bool exhausted() const;

  Terms T;
  Memory M;
  Equality Equal;
  const Effort Level;
  Derivation Pointers{T, M};
  /// The witness bounds the loops. Ranges then settle the products, and the
  /// search
  /// for invariants needs to guess less.
  bool HasRanges = false;
  /// Divisions mean what cminor/Reciprocal.h makes of them.
  bool UsesReciprocals = false;
  /// The size and the promise of each access in the new code. Rights that none
  /// of them could use are not worth stating.
  std::set<std::pair<unsigned, llvm::StringRef>> Wanted;

private:
  SmtEncoding encode(const Hypotheses &Given, llvm::ArrayRef<Term> Failures,
                     SmtEncoding::Depth Sees);
  bool isUnsatisfiable(const std::string &Logic, const SmtEncoding &Problem);
  bool refuteLinearly(const Hypotheses &Given, llvm::ArrayRef<Term> Failures);
  bool refute(const Hypotheses &Given, llvm::ArrayRef<Term> Failures);

  Solver &Smt;
  unsigned PointerBits;
  size_t Executed = 0, QueryBytes = 0;
  /// The solver answers these again for free.
  llvm::StringSet<> Submitted;
};

} // namespace loopcert

#endif
