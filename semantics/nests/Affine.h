// Integer expressions as affine functions of the time at which they are
// evaluated and of the values on entry.

#ifndef LOOPCERT_SEMANTICS_NESTS_AFFINE_H
#define LOOPCERT_SEMANTICS_NESTS_AFFINE_H

#include "semantics/nests/Isl.h"
#include "semantics/obligation/Obligation.h"

namespace loopcert::nests {

/// A place in a statement, with all the times at which it is reached.
struct Scope {
  isl::Set Reach;
  /// Null where the value is not known. A variable that is absent still has
  /// its value from entry.
  std::map<VarId, isl::Aff> Values;
  /// Take it that arithmetic on counters does not wrap. The result is a guess.
  bool Guessing = false;
  Scope at(const isl::Set &Times) const { return {Times, Values, Guessing}; }
};

/// The parameters and times that the two sides of one proof share. A parameter
/// stands for a variable on entry, or for any expression over those; a value
/// outside its type means that evaluating it goes wrong.
class Space {
public:
  /// Times have room for \p Depth nested loops.
  Space(const Function &F, const Context &Around, const Assumptions &Assumes,
        unsigned Depth);

  const Function &F;
  const Context &Around;
  const Assumptions &Assumes;
  const isl::Context Isl;

  /// The exact value of \p E at \p Here. Null if it is not affine or may wrap.
  /// Adds to \p Wrong the inputs for which it goes wrong.
  isl::Aff value(const ExprRef &E, const Scope &Here, isl::Set &Wrong);
  /// The times of \p Here at which \p E is not zero; otherwise like value.
  isl::Set truth(const ExprRef &E, const Scope &Here, isl::Set &Wrong);
  /// Null unless \p P is affine and its variables have values.
  isl::Aff value(const Polynomial &P, const Scope &Here);
  isl::Aff variable(VarId Var, const Scope &Here);

  bool isSet(VarId Var) const;
  /// Whether \p E has a value on entry, whatever the inputs are.
  bool isTotal(const ExprRef &E) const;
  /// From now on, only the inputs in \p Inputs matter.
  void assume(const isl::Set &Inputs) { Possible = Possible & Inputs; }
  void exclude(const isl::Set &Inputs) { Possible = Possible - Inputs; }
  /// These hold if they do for all inputs that matter.
  bool never(const isl::Set &Times) const;
  bool never(const isl::Map &Pairs) const;
  bool covers(const isl::Set &Whole, const isl::Set &Part) const;
  bool covers(const isl::Map &Whole, const isl::Map &Part) const;

  /// Whether \p P is proved never to be negative at \p Here.
  bool isNonNegative(const Polynomial &P, const Scope &Here);
  /// Whether \p P is proved to be in the range of \p Ty.
  bool fits(const Polynomial &P, Type Ty, const Scope &Here);
  /// Like isNonNegative, for a \p P that may hold a product that bounds a loop
  /// around \p Here. It takes the bound not to have gone wrong.
  bool isNonNegativeInLoops(const Polynomial &P, const Scope &Here);

private:
  isl::Aff parameter(const ExprRef &E);
  isl::Aff arithmetic(const Expr &E, const Scope &Here, isl::Set &Wrong);
  isl::Aff operation(const ExprRef &E, const Scope &Here, isl::Set &Wrong);
  isl::Set comparison(const Expr &E, const Scope &Here, isl::Set &Wrong);
  isl::Set outside(const isl::Aff &Value, Type Ty) const;
  void goesWrongAt(const isl::Set &Times, isl::Set &Wrong) const;
  bool isNonNegativeBy(VarId Var, const Polynomial &P, const Scope &Here);

  std::vector<ExprRef> Parameters;
  isl::Set Possible;
};

} // namespace loopcert::nests

#endif
