// One statement under rewriting, and the rules by which a step is added to it.

#ifndef LOOPCERT_SEMANTICS_PROOF_SITE_H
#define LOOPCERT_SEMANTICS_PROOF_SITE_H

#include "semantics/nests/Rules.h"
#include "semantics/obligation/Solver.h"

#include "llvm/Support/Error.h"

namespace loopcert {

class FunctionProof;

/// \p Around, with the variables that \p Given defines among its inputs.
Context withDefinitions(Context Around, const Premise &Given);
/// `Var = Value` for each definition, in the form of a declaration.
std::vector<StmtRef> declarationsOf(const Premise &Given);
/// `Flag = Test; if (Flag) Code`, with the first in the form of a declaration.
std::vector<StmtRef> scanStatements(const ExprRef &Test, const RowScan &Scan,
                                    const Function &F);

/// It only ever holds proved steps.
class Site {
public:
  const Context &context() const { return Around; }
  const StmtRef &original() const { return Original; }
  const StmtRef &current() const;
  const Chain &chain() const { return Proved; }

  /// Proves \p Next against current(), and keeps it if that succeeds.
  Verdict advance(Step Next);
  /// False while steps rest on a premise that no Versioning step has tested.
  bool isClosed() const { return Given.empty(); }

private:
  friend class FunctionProof;
  Site(FunctionProof &Owner, Path Place);
  llvm::Error checkDefinitions(const Premise &More,
                               const Assumptions &Assumes) const;
  Context narrowed(Context Inside) const;
  llvm::Error suppose(const Premise &More, const Assumptions &Assumes);
  Verdict prove(const Step &Next);
  Verdict forward(const Obligation &Goal, const Premise &Cells);
  Verdict close(const Obligation &Goal);
  void forgetRoots();

  FunctionProof *Owner;
  size_t RoundNumber;
  Context Around;
  StmtRef Original;
  Chain Proved;
  /// See BasedOn.h.
  std::set<VarId> Misleading;

  /// All that the steps since the last Versioning step suppose.
  Premise Given;

  /// What the test must tell apart.
  Footprints Subjects;
  /// A step has been proved since arrays were supposed apart, which need not
  /// have kept the accesses.
  bool AccessesChanged = false;
};

} // namespace loopcert

#endif
