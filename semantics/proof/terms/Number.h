// Unbounded integers, and their relation to machine ones.

#ifndef LOOPCERT_SEMANTICS_PROOF_TERMS_NUMBER_H
#define LOOPCERT_SEMANTICS_PROOF_TERMS_NUMBER_H

#include "semantics/cminor/Cminor.h"

#include "llvm/ADT/DynamicAPInt.h"

namespace loopcert {

using Number = llvm::DynamicAPInt;

Number powerOfTwo(unsigned Exponent);
Number toNumber(const llvm::APInt &Bits, bool Signed);
/// \p Value modulo 2 to the \p Width.
llvm::APInt toBits(const Number &Value, unsigned Width);

/// Inclusive; an empty end is unbounded.
struct Interval {
  std::optional<Number> Low, High;

  static Interval of(Type Integer);
  bool atLeast(const Number &Bound) const { return Low && *Low >= Bound; }
  bool atMost(const Number &Bound) const { return High && *High <= Bound; }
  Interval plus(const Interval &Other) const;
  Interval times(const Number &Factor) const;
  Interval times(const Interval &Other) const;
  Interval hull(const Interval &Other) const;
};

} // namespace loopcert

#endif
