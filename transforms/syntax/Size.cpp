#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

namespace {
struct Measure {
  unsigned Size = 0;
  bool IsConstant = true;
};
} // namespace

static Measure measure(const Expr &E) {
  Measure Sum{.IsConstant = E.Kind != Op::Var && E.Kind != Op::Load};
  for (const ExprRef &Arg : E.Args) {
    Measure Part = measure(*Arg);
    Sum.Size += Part.Size;
    Sum.IsConstant &= Part.IsConstant;
  }
  bool IsFree = Sum.IsConstant || E.Kind == Op::Var || E.Kind == Op::Cast ||
                E.Kind == Op::Bounded;
  Sum.Size += !IsFree;
  return Sum;
}

unsigned sizeOf(const ExprRef &E) { return measure(*E).Size; }

unsigned sizeOf(const StmtRef &S) {
  static const StmtKind Free[] = {StmtKind::Skip,  StmtKind::Unset,
                                  StmtKind::Fresh, StmtKind::Seq,
                                  StmtKind::Block, StmtKind::Label};
  // Passing an argument costs as much as an operation.
  unsigned Size = S->Kind == StmtKind::Call
                      ? std::max<size_t>(S->Args.size(), 1)
                      : !llvm::is_contained(Free, S->Kind);
  for (const ExprRef &Arg : S->Args)
    Size += sizeOf(Arg);
  for (const StmtRef &Kid : S->Kids)
    Size += sizeOf(Kid);
  return Size;
}

} // namespace loopcert
