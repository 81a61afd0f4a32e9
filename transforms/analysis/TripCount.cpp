#include "transforms/analysis/TripCount.h"

#include "semantics/cminor/Predicates.h"

namespace loopcert::transforms {

static void run(const StmtRef &S, Constants &Known) {
  if (S->Kind == StmtKind::Seq) {
    for (const StmtRef &Kid : S->Kids)
      run(Kid, Known);
    return;
  }
  std::optional<llvm::APInt> Value =
      S->Kind == StmtKind::Assign ? evaluate(S->Args[0], Known) : std::nullopt;
  for (VarId Var : assignedVariables(S))
    Known.erase(Var);
  if (Value)
    Known.emplace(*S->Var, *Value);
}

std::optional<unsigned> simulatedTripCount(const LoopShape &Shape,
                                           Constants Known, unsigned Most) {
  for (unsigned Trips = 0; Shape.Condition && Trips <= Most; ++Trips) {
    if (Shape.TestsFirst || Trips > 0) {
      for (const StmtRef &Effect : Shape.TestEffects)
        run(Effect, Known);
      std::optional<llvm::APInt> Holds = evaluate(Shape.Condition, Known);
      if (!Holds || Holds->isZero())
        return Holds ? std::optional(Trips) : std::nullopt;
    }
    run(Shape.Body, Known);
    run(Shape.Step, Known);
  }
  return std::nullopt;
}

} // namespace loopcert::transforms
