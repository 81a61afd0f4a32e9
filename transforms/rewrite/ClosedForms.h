// Spells polynomials in the counters of a nest as C, in a type as wide as a
// pointer, and bounds the inputs so that nothing in them wraps around.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_CLOSEDFORMS_H
#define LOOPCERT_TRANSFORMS_REWRITE_CLOSEDFORMS_H

#include "transforms/analysis/Evolution.h"
#include "transforms/rewrite/TestBuilder.h"

namespace loopcert::transforms {

class ClosedForms {
public:
  /// For the plain nest of \p Ctx as a whole.
  explicit ClosedForms(const PassContext &Ctx);
  /// For the loop at \p Place in the plain nest of \p Ctx.
  ClosedForms(const PassContext &Ctx, const Path &Place);

  /// Adds a counter, within those so far.
  void enter(const CounterRange &Range) { Counters.push_back(Range); }
  /// Adds those of the `for` loops in \p S.
  void enterAll(const StmtRef &S);

  /// Adds to the test what \p Value needs. False if it cannot.
  bool establish(const SymbolicValue &Value);
  bool requireNonNegative(const Polynomial &P);
  /// These give null if the value cannot be spelled.
  ExprRef integer(const SymbolicValue &Value);
  /// \p Value is \p Base plus some elements of \p Size bytes.
  ExprRef pointer(const SymbolicValue &Value, VarId Base, int64_t Size);

  /// \p Nest, with each loop's note saying how often it can run.
  StmtRef withTripBounds(const StmtRef &Nest) const;

  TestBuilder Test;

private:
  Polynomial greatest(const Polynomial &P) const;
  Polynomial magnitude(const Polynomial &P) const {
    return greatest(P) + greatest(P * -1);
  }

  const PassContext &Ctx;
  std::vector<CounterRange> Counters;
};

/// The values of the counter of the loop \p S, given what is \p Known before
/// it.
std::optional<CounterRange> rangeOf(const StmtRef &S, const Evolution &Known);

} // namespace loopcert::transforms

#endif
