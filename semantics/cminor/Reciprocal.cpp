#include "semantics/cminor/Reciprocal.h"

#include "semantics/cminor/Build.h"

namespace loopcert {

static const Type Word = Type::integer(32, false);

bool hasReciprocalForm(const Expr &E) {
  return (E.Kind == Op::Div || E.Kind == Op::Rem) && E.Ty.isInt() &&
         E.Ty.Bits == Word.Bits;
}

ExprRef reciprocalOf(const ExprRef &Divisor) {
  return makeOp(Op::Div, Word,
                {makeInt(Word, UINT32_MAX), makeCast(Word, Divisor)});
}

ExprRef byReciprocal(const Expr &E, const ExprRef &Reciprocal,
                     llvm::function_ref<ExprRef(const ExprRef &)> Name) {
  Type Wide = Type::integer(64, false), Truth = Type::integer(32, true);
  ExprRef Dividend = Name(E.Args[0]), Divisor = makeCast(Word, E.Args[1]);
  // Masks, since a compiler may make a branch of a choice, and the data decide.
  auto MaskOf = [](const ExprRef &Test) {
    return makeOp(Op::Neg, Word, {makeCast(Word, Test)});
  };
  ExprRef Sign =
      E.Ty.Signed
          ? Name(MaskOf(makeOp(Op::Lt, Truth, {Dividend, makeInt(E.Ty, 0)})))
          : nullptr;
  auto Mirrored = [&](const ExprRef &Value) {
    return Sign ? Name(makeOp(Op::Sub, Word,
                              {makeOp(Op::BitXor, Word, {Value, Sign}), Sign}))
                : Value;
  };
  ExprRef Size = Mirrored(makeCast(Word, Dividend));
  ExprRef Product =
      makeOp(Op::Mul, Wide, {makeCast(Wide, Size), makeCast(Wide, Reciprocal)});
  ExprRef Guess = Name(
      makeCast(Word, makeOp(Op::Shr, Wide, {Product, makeInt(Truth, 32)})));
  ExprRef Rest = Name(
      makeOp(Op::Sub, Word, {Size, makeOp(Op::Mul, Word, {Guess, Divisor})}));
  ExprRef IsShort = makeOp(Op::Ge, Truth, {Rest, Divisor});
  ExprRef Result = E.Kind == Op::Div
                       ? makeOp(Op::Add, Word, {Guess, makeCast(Word, IsShort)})
                       : makeOp(Op::Sub, Word,
                                {Rest, makeOp(Op::BitAnd, Word,
                                              {Divisor, MaskOf(IsShort)})});
  return makeCast(E.Ty, Mirrored(Name(Result)));
}

} // namespace loopcert
