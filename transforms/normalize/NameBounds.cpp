// loop-count, for a bound such as `width * height`, `1 << bits` or `MIN(n, m)`.
// An overlap test takes only sums of inputs, so such a bound becomes a new
// input.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Evolution.h"
#include "transforms/framework/Checks.h"
#include "transforms/rewrite/TestBuilder.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/FoldExpr.h"

namespace loopcert::transforms {

static bool needsName(const ExprRef &End, const std::set<VarId> &Assigned,
                      const PassContext &Ctx) {
  auto IsInput = [&](VarId Var) {
    auto Found = Ctx.Around.Inputs.find(Var);
    return !Assigned.contains(Var) && Found != Ctx.Around.Inputs.end() &&
           Found->second.IsSet;
  };
  std::optional<Polynomial> Value = idealValue(End);
  // Half of a size is taken to lie within it.
  bool IsShare = (End->Kind == Op::Div || End->Kind == Op::Shr) &&
                 evaluate(End->Args[1], {}) &&
                 idealValue(End->Args[0]).value_or(0).degree() == 1;
  return (!Value || Value->degree() > 1) && !IsShare &&
         End->Ty.Bits >= Ctx.F.Target.IntBits && nests::isCountable(End->Ty) &&
         !readsMemory(End) && llvm::all_of(readVariables(End), IsInput) &&
         !evaluate(End, constantsOf(Ctx.Around));
}

/// What can stand for \p End even if its loop is never reached; null if
/// nothing.
static ExprRef withoutRisk(const ExprRef &End, TestBuilder &Test,
                           const PassContext &Ctx) {
  bool IsSafe = true, HasOneType = true;
  forEachExpr(End, [&](const ExprRef &E) {
    IsSafe &= E->Args.empty() || E->Kind == Op::Select ||
              isComparison(E->Kind) || E->Kind == Op::Cast ||
              (nests::mayWrap(*E) && idealValue(E));
    HasOneType &= E->Ty == End->Ty || withoutCasts(E)->Args.empty();
  });
  Polynomial Product = idealValue(End).value_or(0);
  if (IsSafe || !HasOneType || Product.degree() != 2)
    return IsSafe ? End : nullptr;
  for (VarId Var : variablesOf(Product))
    Test.requireAtLeast(Var, 0);
  return makeCast(End->Ty,
                  spell(Product, Type::integer(End->Ty.Bits, false), Ctx));
}

/// A variable that holds \p End; null if there can be none.
static ExprRef variableFor(const ExprRef &End, bool IsReached,
                           TestBuilder &Test, const PassContext &Ctx) {
  for (const ExprRef &Known : Ctx.Given.Holds)
    if (Ctx.Given.defines(*Known) && sameExpr(Known->Args[1], End))
      return Known->Args[0];
  ExprRef Value = withoutRisk(End, Test, Ctx);
  if (!Value && !IsReached)
    return nullptr;
  Value = Value ? Value : whereReached(End, {}, Ctx);
  return Test.reveal(
      Test.define("limit", Value, declaratorOf(End->Ty, Ctx.F.Target)));
}

static std::optional<Proposal> name(const ExprRef &End, bool IsReached,
                                    const PassContext &Ctx) {
  const Function &F = Ctx.F;
  TestBuilder Test(Ctx, {});
  ExprRef Name = isMovable(End, F)
                     ? variableFor(lifted(End), IsReached, Test, Ctx)
                     : nullptr;
  if (!Name)
    return std::nullopt;
  StmtRef Result = Ctx.respeller().rewrite(Ctx.Nest, [&](const ExprRef &E) {
    return sameExpr(E, End) ? Name : nullptr;
  });
  if (!Result || sameStmt(Result, Ctx.Nest))
    return std::nullopt;
  return Proposal{.Result = Result,
                  .Message =
                      "loop can have " + quote(End, F) + " computed before it",
                  .Test = Test.finish()};
}

static Answer nameBounds(const StmtRef &Nest, const PassContext &Ctx) {
  std::set<VarId> Assigned = assignedVariables(Nest);
  std::vector<Path> Loops = loopPaths(Nest);
  for (const Path &Place : Loops)
    if (std::optional<ForLoop> Loop = asForLoop(stmtAt(Nest, Place)))
      for (const ExprRef &End : {Loop->Start, Loop->Bound})
        if (End && needsName(withoutCasts(End), Assigned, Ctx))
          if (auto Change =
                  name(withoutCasts(End),
                       Place == Loops.front() && Place.size() <= 1, Ctx))
            return Answer::propose(std::move(*Change));
  return {};
}

extern const Pass NameBoundsPass = {
    .Check = CountCheck, .Run = nameBounds, .Visits = Pass::Input::Nest};

} // namespace loopcert::transforms
