// Makes a signed sum over a whole nest wrap around. It has the same value
// wherever it did not overflow, and its terms may now be added in any order.

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "semantics/nests/Reductions.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/framework/Pass.h"
#include "transforms/syntax/Provenance.h"

namespace loopcert::transforms {

/// \p Sum, which adds to \p Var, in the unsigned type \p Wide.
static ExprRef wrapping(const ExprRef &Sum, VarId Var, Type Wide) {
  bool IsOnTheWay = Sum->Kind != Op::Var && readVariables(Sum).contains(Var);
  if (!IsOnTheWay)
    return makeCast(Wide, lifted(Sum));
  if (Sum->Kind == Op::Cast)
    return wrapping(Sum->Args[0], Var, Wide);
  return makeOp(
      Sum->Kind, Wide,
      {wrapping(Sum->Args[0], Var, Wide), wrapping(Sum->Args[1], Var, Wide)});
}

static Answer wrapSums(const StmtRef &Nest, const PassContext &Ctx) {
  if (nests::depthOf(Nest) < 2)
    return {};
  StmtRef Result = Nest;
  for (VarId Var : assignedVariables(Nest)) {
    Type Ty = Ctx.F.Vars[Var].Ty;
    if (!Ctx.Around.Inputs.contains(Var) || nests::isReduction(Nest, Var, Ty) ||
        !nests::isReduction(Nest, Var, Ty, /*MayOverflow=*/true))
      continue;
    Type Wide = Type::integer(std::max(Ty.Bits, Ctx.F.Target.IntBits), false);
    bool IsInText = false;
    StmtRef Wrapped = mapStmts(Result, [&](const StmtRef &S) {
      IsInText |= S->Kind == StmtKind::Seq && S->Source.From &&
                  assignedVariables(S).contains(Var);
      return S->Var == Var
                 ? withArgs(S, {makeCast(Ty, wrapping(S->Args[0], Var, Wide))})
                 : S;
    });
    Result = IsInText ? Result : Wrapped;
  }
  return Result == Nest
             ? Answer()
             : Answer::propose({Result, "loop can add in any order"});
}

extern const Pass WrapSumsPass = {
    .Check = {"wrap-sums", ""}, .Run = wrapSums, .Visits = Pass::Input::Nest};

} // namespace loopcert::transforms
