// loop-hoist, before the nest passes. They take only nests whose bounds and
// arrays are variables, so sizes and pointers that the nest reads from a struct
// or a global, and cannot change, are loaded before it. Unless such a load is
// always safe, a test makes sure that the nest would reach it.

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/cost/CostModel.h"
#include "transforms/nests/NestCost.h"
#include "transforms/rewrite/Redirect.h"
#include "transforms/scalar/Scalar.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/scalar/Stages.h"
#include "transforms/analysis/Anticipation.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::scalar {

static constexpr size_t MaxInputs = 16;

namespace {
class InputHoister {
public:
  InputHoister(const StmtRef &Nest, const PassContext &Ctx)
      : Nest(Nest), Ctx(Ctx), Changes(Nest, Ctx) {}
  Attempt run();

private:
  bool collect(const ExprRef &E);
  bool collectAll();
  bool reach(const StmtRef &Loop, std::vector<ExprRef> Tests);

  const StmtRef &Nest;
  const PassContext &Ctx;
  Effects Changes;
  std::vector<ExprRef> Inputs, Unreached, Guards;
  Assumptions Assumes;
};
} // namespace

/// False if \p E holds a load that cannot be hoisted.
bool InputHoister::collect(const ExprRef &E) {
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

/// False if the nest passes would still find a bound or a store up to memory.
bool InputHoister::collectAll() {
  bool IsStatic = true;
  forEachStmt(Nest, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Store)
      IsStatic &= collect(S->Args[0]);
    if (!matchLoop(S))
      return;
    std::optional<nests::ForLoop> Loop = nests::asForLoop(S);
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
bool InputHoister::reach(const StmtRef &Loop, std::vector<ExprRef> Tests) {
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
  for (const StmtRef &S : nests::asForLoop(Loop)->body())
    if (contains(S, StmtKind::Loop) || !noexit(S))
      return matchLoop(S) && reach(S, std::move(Tests));
  return false;
}

Attempt InputHoister::run() {
  if (!collectAll() || Inputs.empty() || Inputs.size() > MaxInputs)
    return Attempt::decline();
  llvm::copy_if(Inputs, std::back_inserter(Unreached),
                [&](const ExprRef &E) { return !isSafe(E, Ctx.Around); });
  if (!Unreached.empty() && !reach(Nest, {}))
    return Attempt::decline();

  std::vector<StmtRef> List;
  std::vector<std::string> Quoted;
  std::vector<ExprRef> Vars;
  for (const ExprRef &Input : Inputs) {
    VarId Var = Ctx.Variables.make(nameAfter(Input, Ctx.F), Input->Ty,
                                   declaratorOf(Input, Ctx.F));
    List.push_back(declare(Var, lifted(Input)));
    Vars.push_back(makeVar(Input->Ty, Var));
    Quoted.push_back(quote(Input, Ctx.F));
  }
  bool KeepsTypes = true;
  StmtRef Plain = rewriteExprs(Nest, [&](const ExprRef &E) -> ExprRef {
    for (auto [Input, Var] : llvm::zip(Inputs, Vars))
      if (sameExpr(E, Input)) {
        KeepsTypes &= declaratorOf(E, Ctx.F) == declaratorOf(Input, Ctx.F);
        return Var;
      }
    return nullptr;
  });
  if (!Plain || !KeepsTypes)
    return Attempt::decline();
  List.push_back(withSource(Plain, {Plain->Source.From}));

  StmtRef Result = makeSeq(std::move(List));
  if (!Guards.empty()) {
    ExprRef Test = Guards[0];
    for (const ExprRef &Next : llvm::drop_begin(Guards))
      Test = makeOp(Op::And, Test->Ty, {Test, Next});
    StmtRef Original = withSource(Nest, {Nest->Source.From});
    Result = makeIf(Test, Result, changeNotes(Original, [](LoopNote &Note) {
                      Note.Fallback = Note.Sealed = true;
                    }));
  }
  return {.Result = Result,
          .Message = "loop can have " + listOf(Quoted) + " loaded before it",
          .Assumes = Assumes};
}

Attempt hoistNestInputs(const StmtRef &Loop, const PassContext &Ctx) {
  if (!nests::mayGrow(Ctx.Options.Goal) || nests::depthOf(Loop) < 2 ||
      nests::obstacleIn(Loop) || !whyNotCopy(Loop).empty() ||
      2 * sizeOf(Loop) > limits::TotalSize ||
      llvm::any_of(loopsOf(Loop),
                   [](const StmtRef &Inner) { return Inner->Note->Sealed; }))
    return Attempt::decline();
  return InputHoister(Loop, Ctx).run();
}

} // namespace loopcert::scalar
