#include "transforms/analysis/NestInputs.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Anticipation.h"
#include "transforms/analysis/Effects.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/syntax/Declarators.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static constexpr size_t MaxInputs = 16;

namespace {
class Finder {
public:
  Finder(const StmtRef &Nest, const Surroundings &Ctx)
      : Nest(Nest), Ctx(Ctx), Changes(Nest, Ctx) {}
  std::optional<NestInputs> run();

private:
  bool collect(const ExprRef &E);
  bool collectAll();
  bool reach(const StmtRef &Loop, std::vector<ExprRef> Tests);

  const StmtRef &Nest;
  const Surroundings &Ctx;
  Effects Changes;
  std::vector<ExprRef> Inputs, Unreached, Guards;
  Assumptions Assumes;
};
} // namespace

/// False if \p E holds a load that cannot be hoisted.
bool Finder::collect(const ExprRef &E) {
  if (E->Kind != Op::Load)
    return llvm::all_of(E->Args,
                        [&](const ExprRef &Arg) { return collect(Arg); });
  if (llvm::any_of(Inputs,
                   [&](const ExprRef &Old) { return sameExpr(Old, E); }))
    return true;
  if (!Changes.whyVaries(E, Assumes).empty() || !isMovable(E, Ctx.F) ||
      !isReplaceable(E) || hasEffectText(E) || declaratorOf(E, Ctx.F).empty())
    return false;
  Inputs.push_back(E);
  return true;
}

/// False if the plan phase would still find a bound or a store up to memory.
bool Finder::collectAll() {
  bool IsStatic = true;
  forEachStmt(Nest, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Store)
      IsStatic &= collect(S->Args[0]);
    if (!matchLoop(S))
      return;
    std::optional<ForLoop> Loop = asForLoop(S);
    IsStatic &= Loop && Loop->Start && Loop->Bound && collect(Loop->Start) &&
                collect(Loop->Bound) && !exitsTo(Loop->Shape.Body, 1) &&
                !jumpsAway(Loop->Shape.Body, true);
  });
  forEachExpr(Nest, [&](const ExprRef &E) {
    if (E->Kind == Op::PtrAdd)
      collect(E);
  });
  return IsStatic;
}

/// Follows the first iteration, which runs if \p Tests hold, until it has
/// loaded every input. False if it may not.
bool Finder::reach(const StmtRef &Loop, std::vector<ExprRef> Tests) {
  ExprRef Test = entryTest(Loop, Ctx);
  if (Assumptions Ignored; !Test || !Changes.whyVaries(Test, Ignored).empty())
    return false;
  if (Test->Kind != Op::Const)
    Tests.push_back(Test);
  else if (Test->Value.isZero())
    return false;
  llvm::erase_if(Unreached, [&](const ExprRef &Input) {
    return isAnticipated(Input, Loop, Ctx);
  });
  if (Unreached.empty()) {
    Guards = std::move(Tests);
    return true;
  }
  for (const StmtRef &S : asForLoop(Loop)->body())
    if (contains(S, StmtKind::Loop) || !noexit(S))
      return matchLoop(S) && reach(S, std::move(Tests));
  return false;
}

std::optional<NestInputs> Finder::run() {
  if (!collectAll() || Inputs.empty() || Inputs.size() > MaxInputs)
    return std::nullopt;
  llvm::copy_if(Inputs, std::back_inserter(Unreached),
                [&](const ExprRef &E) { return !isSafe(E, Ctx.Around); });
  if (!Unreached.empty() && !reach(Nest, {}))
    return std::nullopt;
  return NestInputs{Inputs, Guards, Assumes};
}

std::optional<NestInputs> findNestInputs(const StmtRef &Nest,
                                         const Surroundings &Ctx) {
  return Finder(Nest, Ctx).run();
}

} // namespace loopcert::transforms
