// Follows integers and pointers through straight code, as polynomials in the
// values that the variables had at its start. A pointer counts in bytes.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_EVOLUTION_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_EVOLUTION_H

#include "semantics/obligation/Obligation.h"
#include "transforms/analysis/Algebra.h"

namespace loopcert::transforms {

/// A polynomial, and what must hold for the program's value to be that.
struct SymbolicValue {
  Polynomial Exact;
  /// None of these may wrap around.
  std::vector<std::pair<Polynomial, Type>> Fits;
  std::vector<Polynomial> NonNegative;

  void needs(const SymbolicValue &Other);
};

class Evolution {
public:
  std::optional<SymbolicValue> valueOf(const ExprRef &E) const;
  std::optional<SymbolicValue> valueOf(VarId Var) const;
  /// \p Value, which is over the variables as they are now, over their values
  /// at the start.
  std::optional<SymbolicValue> resolved(const SymbolicValue &Value) const;

  /// Goes on to the end of \p S, if it does not jump.
  void follow(const StmtRef &S);
  void forget(const std::set<VarId> &Vars);
  void set(VarId Var, std::optional<SymbolicValue> Value) {
    Values[Var] = std::move(Value);
  }
  /// Makes the present the start, and keeps what is known in terms of the
  /// variables that have not changed.
  void restart();

private:
  /// Those that have changed; empty where the value is not known.
  std::map<VarId, std::optional<SymbolicValue>> Values;
};

/// What is known of the variables on entry to the statement at \p Place, in
/// terms of other variables there.
Evolution valuesAt(const StmtRef &Root, const Path &Place,
                   const Context &Around);

/// The variables of \p P.
std::set<VarId> variablesOf(const Polynomial &P);

} // namespace loopcert::transforms

#endif
