// The gap `Y - X >= Size`, in unsigned integers as wide as a pointer, says that
// Y is not among the Size addresses from X up. Two ranges are disjoint if
// neither starts inside the other.

#ifndef LOOPCERT_SEMANTICS_NESTS_GAPS_H
#define LOOPCERT_SEMANTICS_NESTS_GAPS_H

#include "semantics/nests/Isl.h"

namespace loopcert::nests {

/// An address, modulo the size of the address space.
struct Point {
  /// As in Reference.
  ExprRef Base;
  Polynomial Offset;
  bool operator==(const Point &Other) const;
};

struct Gap {
  Point From, To;
  Polynomial Size;
  /// Of a gap that a scan tests: the rows of From and To for which it does, as
  /// in Reference::Row.
  std::optional<isl::Map> Rows;
};

/// Empty unless \p Test has the form of a gap. It may still go wrong.
std::optional<Gap> matchGap(const ExprRef &Test, Type Word);

} // namespace loopcert::nests

#endif
