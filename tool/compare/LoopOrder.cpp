#include "tool/compare/LoopOrder.h"

#include "semantics/cminor/Walk.h"
#include "tool/compare/LoopSketch.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

/// Longer ways tell little more.
static constexpr size_t MaxWayLength = 80;

/// Adds each way from \p Counter up to a part of \p E to \p Uses, and returns
/// those that reach \p E. A step names an operation and its other operands.
static std::set<std::string> findWays(const Expr &E, VarId Counter,
                                      const Function &F,
                                      std::set<std::string> &Uses) {
  if (E.Kind == Op::Var && E.Var == Counter)
    return {""};
  if (E.Kind == Op::Cast)
    return findWays(*E.Args[0], Counter, F, Uses);
  std::set<std::string> Ways;
  for (const ExprRef &Operand : E.Args)
    for (std::string Way : findWays(*Operand, Counter, F, Uses)) {
      Way += "/" + featureOf(E, F);
      Uses.insert(Way);
      for (const ExprRef &Other : E.Args)
        if (&Other != &Operand)
          Way += " " + featureOf(withoutCasts(*Other), F);
      Uses.insert(Way);
      if (Way.size() < MaxWayLength)
        Ways.insert(std::move(Way));
    }
  return Ways;
}

LoopOrder::LoopOrder(const Function &F) {
  for (const LoopSketch &Sketch : sketchLoops(F)) {
    Level Next{Sketch.Parent ? Loops[*Sketch.Parent].Depth + 1 : 0};
    if (Sketch.Counter)
      forEachStmt(Sketch.Loop, [&](const StmtRef &S) {
        for (const ExprRef &Operand : S->Args)
          for (const std::string &Way :
               findWays(*Operand, *Sketch.Counter, F, Next.Uses))
            Next.Uses.insert(Way + "/" + featureOf(*S));
      });
    Loops.push_back(std::move(Next));
  }
}

/// An edit distance, so that a loop that one side lacks does not shift the
/// rest.
unsigned LoopOrder::distanceTo(const LoopOrder &Other) const {
  constexpr unsigned Missing = 100, OtherDepth = 50;
  std::vector<unsigned> Row(Other.Loops.size() + 1);
  for (auto [Index, Cost] : llvm::enumerate(Row))
    Cost = Index * Missing;
  for (const Level &Own : Loops) {
    unsigned Diagonal = std::exchange(Row[0], Row[0] + Missing);
    for (auto [Index, Its] : llvm::enumerate(Other.Loops)) {
      unsigned Paired = Diagonal + 100 - similarity(Own.Uses, Its.Uses) +
                        (Own.Depth == Its.Depth ? 0 : OtherDepth);
      Diagonal = Row[Index + 1];
      Row[Index + 1] =
          std::min({Paired, Diagonal + Missing, Row[Index] + Missing});
    }
  }
  return Row.back();
}

} // namespace loopcert
