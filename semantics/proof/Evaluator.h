// The symbolic meaning of expressions: a value, and the conditions under which
// computing it does not go wrong.

#ifndef LOOPCERT_SEMANTICS_PROOF_EVALUATOR_H
#define LOOPCERT_SEMANTICS_PROOF_EVALUATOR_H

#include "semantics/proof/Prover.h"

namespace loopcert {

struct Slot {
  Term Value = nullptr, IsSet = nullptr;
};

/// One side's state.
struct State {
  /// A variable that is absent is unset.
  std::map<VarId, Slot> Vars;
  Term Mem = nullptr;
  /// The latest event, which stands for the whole trace.
  Term Trace = nullptr;
  /// Every call so far has returned.
  Term Alive = nullptr;
  /// The starts and ends so far of the locals that pointers may outlive.
  Term Lifetimes = nullptr;
};

/// One run of a load or a store.
struct MadeAccess {
  Cell At;
  llvm::StringRef Promise;
  bool Stores = false;
  Term When = nullptr, Trace = nullptr;
  /// Memory, once it is done.
  Term Mem = nullptr;
};

/// What a run must satisfy so as not to go wrong.
struct Demands {
  std::vector<Claim> Conditions;
  /// These need no proof, and only serve as hypotheses.
  std::vector<Claim> Granted;
  std::vector<Cell> Loaded;
  /// In an order in which they can happen.
  std::vector<MadeAccess> Accesses;
};

class Evaluator {
public:
  /// \p Assumed holds throughout.
  Evaluator(Prover &P, const State &Now, Term Assumed, Demands &Out,
            const Origin *Near = nullptr)
      : P(P), T(P.T), Now(Now), Assumed(Assumed), Out(Out), Near(Near) {}

  /// \p When is the condition under which the expression is evaluated.
  Term value(const Expr &E, Term When);
  Term condition(const Expr &E, Term When);
  /// A constant if only one outcome is possible.
  Term narrow(Term Condition, Term When);
  /// The memory after a store.
  Term store(const Stmt &Store, Term When);
  /// A call that is no event, as a term that stands for all that it answers.
  Term quietCall(const Stmt &Call, const std::string &Signature,
                 llvm::SmallVector<Term> Args, CallEffect Effect, Term When);
  /// The latest event is an access that makes \p Promise.
  void promiseOfEvent(llvm::StringRef Promise, Term When);
  /// The latest event, or the access at \p Pointer, may run before or after the
  /// actions \p With. Only the old code's leaving that open can allow it.
  void leaveUnordered(llvm::StringRef Action, llvm::StringRef With,
                      Term Pointer, Term When);

  static Term constant(Terms &T, Type Ty, const llvm::APInt &Bits);
  /// Stands in for the value of an unset variable.
  static Term filler(Terms &T, Type Ty);

private:
  using Operands = llvm::ArrayRef<Term>;
  void require(Term When, Term Holds, const char *Otherwise);
  Term accessible(const char *Use, const Cell &At, unsigned Align,
                  llvm::StringRef Promise, bool InLifetime);
  Term inBounds(Term Pointer);
  void grant(const Cell &At, const Access &How, bool Stores, Term When);
  Term variable(const Expr &E, Term When);
  Term select(const Expr &E, Term When);
  Term load(const Expr &E, Term Pointer, Term When);
  Term fold(const Expr &E, Operands Args);
  Term unknown(const Expr &E, Operands Args);
  Term evaluated(Term Result);
  Term opaque(const Expr &E, Operands Args, Term When);
  Term arithmetic(const Expr &E, Operands Args, Term When);
  Term divide(const Expr &E, Term A, Term B, Term When);
  Term divideByVariable(const Expr &E, Term A, Term B);
  Term shift(const Expr &E, Term A, Term Count, Term When);
  Term bitwise(const Expr &E, Term A, Term B);
  Term compare(const Expr &E, Term A, Term B, Term When);
  Term cast(const Expr &E, Term A, Term When);
  Term move(Operands Args, Term When);
  Term distance(const Expr &E, Operands Args, Term When);
  Term asInteger(Term Condition);

  Prover &P;
  Terms &T;
  const State &Now;
  Term Assumed;
  Demands &Out;
  const Origin *Near;
};

} // namespace loopcert

#endif
