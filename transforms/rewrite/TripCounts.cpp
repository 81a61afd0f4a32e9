#include "transforms/rewrite/TripCounts.h"

#include "semantics/cminor/Build.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/FoldExpr.h"

namespace loopcert::transforms {

static VarId defineCount(const ExprRef &Total, int64_t Divisor,
                         ClosedForms &Forms, const PassContext &Ctx) {
  Type Index = indexType(Ctx.F);
  ExprRef Quotient =
      Divisor == 1
          ? Total
          : makeOp(Op::Div, Total->Ty, {Total, makeInt(Total->Ty, Divisor)});
  VarId Count = Forms.Test.define("count", makeCast(Index, Quotient),
                                  declaratorOf(Index, Ctx.F.Target));
  Forms.Test.requireAtLeast(Count, 0);
  Forms.Test.limit(Polynomial::variable(Count) * Divisor, Index.Bits - 4);
  return Count;
}

/// \p Distance, with a new input for `end - p` if it holds that.
static std::optional<Polynomial>
withoutPointers(const Polynomial &Distance,
                const std::map<VarId, int64_t> &Sizes, ClosedForms &Forms,
                const PassContext &Ctx) {
  const Function &F = Ctx.F;
  std::map<Number, VarId> Ends;
  for (VarId Var : variablesOf(Distance))
    if (Var >= F.Vars.size() ||
        (F.Vars[Var].Ty.isPtr() &&
         !Ends.emplace(Distance.split({Var}).first.content() *
                           (Distance.terms().at({Var}) > 0 ? 1 : -1),
                       Var)
              .second))
      return std::nullopt;
  if (Ends.empty())
    return Distance;
  if (Ends.size() != 2 || !Ends.contains(Number(1)) ||
      !Ends.contains(Number(-1)) || Ctx.Language.AddressType.empty() ||
      !Ctx.Allowed.contains(assumption::FlatAddresses))
    return std::nullopt;
  VarId From = Ends[Number(-1)], To = Ends[Number(1)];
  Polynomial Span = Polynomial::variable(To) - Polynomial::variable(From);
  auto Size = Sizes.find(Sizes.contains(From) ? From : To);
  if (Size == Sizes.end() || !Forms.Test.isFixed(Span))
    return std::nullopt;
  Type Word = F.Target.wordType(), Truth = F.Target.intType();
  ExprRef Low = makeCast(Word, makeVar(F, From)),
          High = makeCast(Word, makeVar(F, To)),
          Bytes = makeOp(Op::Sub, Word, {High, Low});
  Polynomial Whole =
      Polynomial::variable(defineCount(Bytes, Size->second, Forms, Ctx)) *
      Size->second;
  Forms.Test.require(makeOp(Op::Le, Truth, {Low, High}));
  Forms.Test.require(makeOp(Op::Eq, Truth, {Bytes, spell(Whole, Word, Ctx)}));
  Forms.Test.Assumes.insert(assumption::FlatAddresses);
  return Distance - Span + Whole;
}

/// \p Distance over \p Step, rounded up; with \p IsExact, only if nothing is
/// left.
static std::optional<Polynomial> divide(const Polynomial &Distance,
                                        int64_t Step, bool IsExact,
                                        ClosedForms &Forms,
                                        const PassContext &Ctx) {
  auto Found = Distance.terms().find({});
  Number Constant = Found == Distance.terms().end() ? Number(0) : Found->second;
  if (Polynomial Rest = Distance - Constant; Rest.content() % Step == 0)
    return IsExact && Constant % Step != 0
               ? std::nullopt
               : std::optional(Rest.dividedBy(Number(Step)) +
                               ceilDiv(Constant, Number(Step)));
  if (Distance.degree() > 1 || !Forms.Test.isFixed(Distance))
    return std::nullopt;
  Polynomial Padded = Distance + (IsExact ? 0 : Step - 1);
  Polynomial Count = Polynomial::variable(defineCount(
      spell(Padded, Ctx.F.Target.wordType(), Ctx), Step, Forms, Ctx));
  bool IsTested = Forms.Test.requireNonNegative(Count * Step - Distance) &&
                  Forms.Test.requireNonNegative(Padded - Count * Step);
  return IsTested ? std::optional(Count) : std::nullopt;
}

std::optional<SymbolicValue> countPasses(const ExprRef &Test,
                                         TestOperand ValueOf, VarId Iteration,
                                         const std::map<VarId, int64_t> &Sizes,
                                         ClosedForms &Forms,
                                         const PassContext &Ctx) {
  bool Compares = mirrorOf(Test->Kind).has_value();
  Op Compare = Compares ? Test->Kind : Op::Ne;
  std::optional<SymbolicValue> Left = ValueOf(Compares ? Test->Args[0] : Test);
  std::optional<SymbolicValue> Right =
      Compares ? ValueOf(Test->Args[1]) : SymbolicValue();
  if (!Left || !Right || Compare == Op::Eq)
    return std::nullopt;
  // It passes while Distance, less Step in each iteration, is positive.
  Polynomial Gap = (Right->Exact - Left->Exact) *
                   (Compare == Op::Gt || Compare == Op::Ge ? -1 : 1);
  auto [Change, First] = Gap.split({Iteration});
  int64_t Step = -smallConstant(Change).value_or(0);
  if (Compare == Op::Ne && Step < 0) {
    Step = -Step;
    First = First * -1;
  }
  std::optional<Polynomial> Passes =
      Step > 0
          ? withoutPointers(First + (Compare == Op::Le || Compare == Op::Ge),
                            Sizes, Forms, Ctx)
          : std::nullopt;
  Passes = Passes ? divide(*Passes, Step, Compare == Op::Ne, Forms, Ctx)
                  : std::nullopt;
  if (!Passes)
    return std::nullopt;
  SymbolicValue Count{*Passes};
  Count.needs(*Left);
  Count.needs(*Right);
  if (Compare == Op::Ne)
    Count.NonNegative.push_back(*Passes);
  return Count;
}

} // namespace loopcert::transforms
