// Takes `for` loops apart and puts them together again.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_FORLOOP_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_FORLOOP_H

#include "semantics/nests/References.h"
#include "transforms/analysis/Algebra.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/LoopNote.h"

namespace loopcert::transforms {

/// A loop whose step only adds a constant to its counter.
struct ForLoop {
  LoopShape Shape;
  /// A Var.
  ExprRef Counter;
  int64_t Stride = 1;
  bool Wraps = false;
  /// Null unless Init sets the counter and does nothing else.
  ExprRef Start;
  /// The condition as `Tested Compare Bound`, where Tested is the counter plus
  /// Lead. Both are null if it has another form.
  ExprRef Tested, Bound;
  Op Compare = Op::Lt;
  int64_t Lead = 0;

  VarId var() const { return Counter->Var; }
  bool countsUpByOne() const { return Start && Bound && Stride == 1; }
  /// Empty unless it is a constant.
  std::optional<int64_t> tripCount() const;
  bool headerReads(VarId Var) const;
  /// The statements of the body, without scope ends.
  std::vector<StmtRef> body() const;
  /// \p E plus \p Amount, which wraps if the step does.
  ExprRef plus(const ExprRef &E, int64_t Amount) const;

  /// False if the text does not allow the change.
  [[nodiscard]] bool setStart(const ExprRef &Value);
  void setLimit(Op NewCompare, const ExprRef &NewBound, const Function &F);
  void setStride(int64_t NewStride);
  void markDone(llvm::StringRef Check);

  /// This header around another body.
  StmtRef around(const StmtRef &Body) const;
  StmtRef around(const std::vector<StmtRef> &Body) const;
};

std::optional<ForLoop> asForLoop(const StmtRef &S);

/// These take it that nothing wraps.
std::optional<Polynomial> idealValue(const ExprRef &E);
nests::Address idealAddress(const ExprRef &Pointer);

/// Where the outer Seq of each loop is, in source order.
std::vector<Path> loopPaths(const StmtRef &Root);
/// The same, without the loops that are in others.
std::vector<Path> outermostLoops(const StmtRef &Root);

/// The loop at \p Place, then each loop in whose body the one before is a
/// statement.
std::vector<Path> enclosingLoops(const StmtRef &Root, const Path &Place);

/// A Seq, or the only statement.
StmtRef sequence(std::vector<StmtRef> Statements);

/// `A < B ? A : B`, or the same with another \p Compare.
ExprRef minOrMax(Op Compare, const ExprRef &A, const ExprRef &B,
                 const Function &F);

/// The variables that the declarations among \p Statements declare.
std::set<VarId> declaredBy(llvm::ArrayRef<StmtRef> Statements);

/// For messages: "'i'".
std::string quote(const ForLoop &Loop, const Function &F);

} // namespace loopcert::transforms

#endif
