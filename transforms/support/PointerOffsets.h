// Follows pointers that stay a known number of bytes from a fixed address, to
// decide a test such as `p < a + 4`.

#ifndef LOOPCERT_TRANSFORMS_SUPPORT_POINTEROFFSETS_H
#define LOOPCERT_TRANSFORMS_SUPPORT_POINTEROFFSETS_H

#include "transforms/support/FoldExpr.h"

namespace loopcert {

class PointerOffsets {
public:
  /// No variable outside \p Varying changes.
  PointerOffsets(std::set<VarId> Varying, Constants Known);

  /// Goes on to the end of \p S.
  void follow(const StmtRef &S);
  /// The outcome of a comparison of pointers, if it is known.
  std::optional<bool> decide(const ExprRef &Test) const;

private:
  struct Position {
    ExprRef Base;
    int64_t Bytes = 0;
  };
  std::optional<Position> positionOf(const ExprRef &Pointer) const;
  std::optional<int64_t> distanceOf(const Expr &PtrAdd) const;

  std::set<VarId> Varying;
  Constants Fixed;
  std::map<VarId, Position> Positions;
};

} // namespace loopcert

#endif
