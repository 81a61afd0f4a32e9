#include "transforms/cost/CostModel.h"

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

std::string underProfile(Profile Goal) {
  return " under the '" + nameOf(Goal).str() + "' profile";
}

Budget budgetFor(Profile Goal) {
  switch (Goal) {
  case Profile::Portable:
    return {.UnrollTrips = 16,
            .UnrollTripsWithCalls = 10,
            .UnrolledSize = 128,
            .UnswitchCopies = 4,
            .UnswitchedSize = 320};
  case Profile::Size:
    return {};
  // These compilers neither unroll nor unswitch, and every jump costs.
  case Profile::O0:
  case Profile::CompCert:
  case Profile::O1:
    return {.UnrollTrips = 32,
            .UnrollTripsWithCalls = 8,
            .UnrolledSize = 640,
            .UnswitchCopies = 8,
            .UnswitchedSize = 1280,
            .Inverts = Goal != Profile::O1};
  // Longer loops are left to the vectorizer.
  case Profile::O2:
    return {.UnrollTrips = 8,
            .UnrollTripsWithCalls = 4,
            .UnrolledSize = 256,
            .UnswitchCopies = 8,
            .UnswitchedSize = 1280};
  // The compiler unrolls well, but unswitches only small loops.
  case Profile::O3:
    return {.UnswitchCopies = 4, .UnswitchedSize = 640};
  case Profile::Eager:
    break;
  }
  return {.UnrollTrips = 64,
          .UnrollTripsWithCalls = 64,
          .UnrolledSize = 2048,
          .UnrollsOuterLoops = true,
          .UnswitchCopies = 8,
          .UnswitchedSize = 2048,
          .Inverts = true,
          .TakesAnyGain = true};
}

} // namespace loopcert
