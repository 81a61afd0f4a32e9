// The symbolic meaning of random expressions, against their concrete meaning.

#include "semantics/cminor/Arithmetic.h"
#include "semantics/cminor/Build.h"
#include "semantics/cminor/Text.h"
#include "semantics/proof/Evaluator.h"
#include "semantics/proof/terms/Instantiation.h"

#include <gtest/gtest.h>

#include <random>

namespace loopcert {
namespace {

class RandomExpressions {
public:
  explicit RandomExpressions(unsigned Seed) : Random(Seed) {
    for (unsigned Bits : {8, 32, 64})
      for (bool Signed : {true, false})
        F.addVariable(
            {"v" + std::to_string(F.Vars.size()), Type::integer(Bits, Signed)});
  }

  Type type() { return F.Vars[below(F.Vars.size())].Ty; }

  llvm::APInt value(Type Ty) {
    llvm::APInt Small(Ty.Bits, below(5));
    switch (below(5)) {
    case 0:
      return llvm::APInt::getSignedMinValue(Ty.Bits) + Small - 2;
    case 1:
      return -Small;
    case 2:
      return llvm::APInt(64, Random()).zextOrTrunc(Ty.Bits);
    default:
      return Small * (below(4) + 1);
    }
  }

  ExprRef expression(Type Ty, unsigned Depth) {
    if (Depth == 0 || below(6) == 0)
      return below(3) ? makeCast(Ty, makeVar(F, below(F.Vars.size())))
                      : makeConst(Ty, value(Ty));
    auto Kid = [&](Type Of) { return expression(Of, Depth - 1); };
    auto OneOf = [&](std::vector<Op> Kinds) {
      return Kinds[below(Kinds.size())];
    };
    Type Other = type();
    switch (below(9)) {
    case 0:
      return makeCast(Ty, Kid(Other));
    case 1:
      return makeOp(OneOf({Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Gt, Op::Ge,
                           Op::And, Op::Or}),
                    Ty, {Kid(Other), Kid(Other)});
    case 2:
      return makeOp(Op::Select, Ty, {Kid(Other), Kid(Ty), Kid(Ty)});
    case 3:
      return makeOp(OneOf({Op::Neg, Op::BitNot, Op::Not}), Ty, {Kid(Ty)});
    case 4:
    case 5:
      return {makeOp(OneOf({Op::Div, Op::Rem, Op::Shl, Op::Shr, Op::BitAnd,
                            Op::BitOr, Op::BitXor}),
                     Ty,
                     {Kid(Ty), below(5) ? makeConst(Ty, value(Ty)) : Kid(Ty)})};
    default:
      return makeOp(OneOf({Op::Add, Op::Sub, Op::Mul}), Ty, {Kid(Ty), Kid(Ty)},
                    Ty.Signed && below(2));
    }
  }

  Function F;

private:
  unsigned below(size_t Limit) { return Random() % Limit; }
  std::mt19937_64 Random;
};

/// One expression, one input, and what the two meanings make of them.
struct Sample {
  Sample(unsigned Seed, Solver &Smt)
      : P(Smt, Effort::Inductive, 64, {}, {}), Instance(P.T, P.M) {
    RandomExpressions Make(Seed);
    ExprRef E = Make.expression(Make.type(), 3);
    Text = toText(E, Make.F);
    Term Always = P.T.truth(true);
    State Now{.Alive = Always};
    std::vector<llvm::APInt> Values;
    Input.Path = Always;
    for (const Variable &V : Make.F.Vars) {
      Values.push_back(Make.value(V.Ty));
      Term Symbol = P.T.symbol(Sort::Int, V.Ty, V.Name, 0),
           Value = Evaluator::constant(P.T, V.Ty, Values.back());
      Now.Vars[Values.size() - 1] = {Symbol, Always};
      Instance.bind(Symbol, Value);
      Input.Path = P.T.both(Input.Path, P.T.same(Symbol, Value));
    }
    Demands Needed;
    Symbolic = Evaluator(P, Now, Always, Needed).value(*E, Always);
    Defined = Always;
    for (const Claim &Condition : Needed.Conditions)
      Defined = P.T.both(Defined, P.T.implies(Condition.When, Condition.Holds));
    if (std::optional<llvm::APInt> Bits = foldConstant(
            E, [&](VarId Var) { return std::optional(Values[Var]); }))
      Concrete = Evaluator::constant(P.T, E->Ty, *Bits);
  }

  Prover P;
  Instantiation Instance;
  Hypotheses Input;
  std::string Text;
  Term Symbolic, Defined;
  /// Null if the expression goes wrong.
  Term Concrete = nullptr;
};

TEST(NormalForms, AgreeWithConcreteArithmetic) {
  Solver Smt;
  unsigned Exact = 0, Wrong = 0;
  for (unsigned Seed = 0; Seed < 4000; ++Seed) {
    Sample S(Seed, Smt);
    Term Defined = S.Instance(S.Defined), Value = S.Instance(S.Symbolic);
    ASSERT_NE(Defined, S.P.T.truth(!S.Concrete)) << S.Text;
    Wrong += !S.Concrete;
    if (S.Concrete && Value->isNumber()) {
      ASSERT_EQ(Value, S.Concrete) << S.Text;
      ++Exact;
    }
  }
  EXPECT_GT(Exact, 2000U);
  EXPECT_GT(Wrong, 200U);
}

TEST(NormalForms, MeanTheSameToTheSolver) {
  Solver Smt;
  unsigned Proved = 0;
  for (unsigned Seed = 0; Seed < 120; ++Seed) {
    Sample S(Seed, Smt);
    if (!S.Concrete)
      continue;
    Term Always = S.P.T.truth(true), Right = S.P.T.same(S.Symbolic, S.Concrete);
    ASSERT_FALSE(S.P.follows(S.Input, Always, S.P.T.negate(Right))) << S.Text;
    Proved += S.P.follows(S.Input, Always, Right);
  }
  EXPECT_GT(Proved, 60U);
}

} // namespace
} // namespace loopcert
