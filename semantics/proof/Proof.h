// The validator. `Proved` means that, for all inputs and trip counts, each
// behaviour of the new code refines one of the old.

#ifndef LOOPCERT_SEMANTICS_PROOF_PROOF_H
#define LOOPCERT_SEMANTICS_PROOF_PROOF_H

#include "semantics/obligation/Solver.h"
#include "semantics/proof/Context.h"
#include "semantics/proof/Site.h"

#include "llvm/Support/Error.h"

namespace loopcert {

/// A function and the proved rounds of rewriting that lead to it.
class FunctionProof {
public:
  /// A step that assumes anything outside \p Allowed is rejected.
  FunctionProof(Function Original, Assumptions Allowed, Solver &Smt);
  FunctionProof(const FunctionProof &) = delete;

  /// After the rounds so far.
  const Function &function() const { return Current; }
  const std::vector<Round> &rounds() const { return Rounds; }
  const Assumptions &allowed() const { return Allowed; }
  /// The facts of function().
  const FunctionFacts &facts();
  VarId addVariable(Variable V) { return Current.addVariable(std::move(V)); }

  llvm::Expected<Site> open(const Path &Place);
  /// Ends a round. The sites must be of this round, closed, and not overlap;
  /// those without steps are ignored.
  llvm::Error commit(std::vector<Site> Sites);

  /// The last link: proves that \p Emitted, lowered from the printed text,
  /// refines function().
  Verdict link(const Function &Emitted, const Witness &How);

private:
  friend class Site;
  Function Source, Current;
  /// See BasedOn.h. A step could hide what Source shows.
  std::set<VarId> Misleading;
  Assumptions Allowed;
  Solver &Smt;
  std::vector<Round> Rounds;
  std::unique_ptr<FunctionFacts> Facts;
};

/// Proves by simulation that \p New refines \p Old. Their variables are
/// unrelated, except that parameters match by position. \p Quickly gives up
/// before it would need the solver.
Verdict proveFunction(const Function &Old, const Function &New,
                      const Witness &How, Solver &Smt, bool Quickly = false);

/// Pairs the loops of two statements one to one, in source order.
Witness pairInOrder(const StmtRef &Old, const StmtRef &New);

} // namespace loopcert

#endif
