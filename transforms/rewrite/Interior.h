// Finds the iterations of a nest in which its tests of the counters all go
// their usual way, and folds them there.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_INTERIOR_H
#define LOOPCERT_TRANSFORMS_REWRITE_INTERIOR_H

#include "transforms/rewrite/ClosedForms.h"

namespace loopcert::transforms {

/// Where a counter is at least Low and below High. An empty end is the loop's.
struct Window {
  std::optional<Polynomial> Low, High;
  /// What it excludes above High goes the other way.
  bool IsTwoSided = false;
};

class Interior {
public:
  explicit Interior(const PassContext &Ctx);

  /// The plain nest of the context, with each loop that has a window split in
  /// parts. Null if no test folds.
  StmtRef split();

  ClosedForms Forms;
  bool HasSplit = false;
  /// For messages.
  std::vector<std::string> Folded;

private:
  struct Level {
    CounterRange Range;
    Window Inside;
    /// It has a window or may get one.
    bool MaySplit = true;
    /// The part above the window is being folded.
    bool IsAbove = false;
  };

  double typical(const Polynomial &P) const;
  bool holdsThroughout(const Polynomial &P) const;
  bool narrow(const Polynomial &P);
  bool secure(const SymbolicValue &Value, bool IsCold);
  std::optional<bool> decide(const ExprRef &Test, std::optional<bool> Usual);
  ExprRef foldRemainder(const ExprRef &E);
  ExprRef fold(const ExprRef &E);
  StmtRef fold(const StmtRef &S);
  StmtRef foldLoop(const StmtRef &S);
  StmtRef inParts(const ForLoop &Loop, const Level &Own, const StmtRef &Middle,
                  const StmtRef &Above);

  const PassContext &Ctx;
  Respeller Spelling;
  Evolution Known;
  std::set<VarId> Assigned;
  std::vector<Level> Levels;
  bool HasFailed = false;
};

} // namespace loopcert::transforms

#endif
