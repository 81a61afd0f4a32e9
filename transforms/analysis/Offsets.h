// Follows pointers and signed integers that stay at a known distance from a
// fixed value, to decide a test such as `p < a + 4` or `x <= centre + 1`.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_OFFSETS_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_OFFSETS_H

#include "transforms/syntax/FoldExpr.h"

namespace loopcert::transforms {

class Offsets {
public:
  /// No variable outside \p Varying changes.
  Offsets(std::set<VarId> Varying, Constants Known);

  /// Goes on to the end of \p S.
  void follow(const StmtRef &S);
  /// The outcome of a comparison, if it is known.
  std::optional<bool> decide(const ExprRef &Test) const;
  /// \p S with `centre + 1` in place of the integer \p Var, which it does not
  /// assign. \p S itself if that cannot be written, or would cost more.
  StmtRef spellOut(VarId Var, const StmtRef &S, const Function &F) const;

private:
  struct Position {
    ExprRef Base;
    /// In bytes, for a pointer.
    int64_t Distance = 0;
  };
  std::optional<Position> positionOf(const ExprRef &E) const;
  std::optional<int64_t> distanceOf(const Expr &Sum) const;

  std::set<VarId> Varying;
  Constants Fixed;
  std::map<VarId, Position> Positions;
};

} // namespace loopcert::transforms

#endif
