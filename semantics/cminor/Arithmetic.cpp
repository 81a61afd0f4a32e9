#include "semantics/cminor/Arithmetic.h"

#include "llvm/ADT/APFloat.h"
#include "llvm/ADT/APSInt.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert {

using llvm::APFloat;
using llvm::APInt;
using Result = std::optional<APInt>;

static constexpr auto Nearest = APFloat::rmNearestTiesToEven;

static const llvm::fltSemantics &formatOf(Type Ty) {
  return Ty.Bits == 32 ? APFloat::IEEEsingle() : APFloat::IEEEdouble();
}

static APFloat toFloat(Type Ty, const APInt &Bits) {
  return {formatOf(Ty), Bits};
}

/// C does not say which NaN an operation gives, so all give the same one.
static APInt bitsOf(const APFloat &Value) {
  return Value.isNaN() ? APFloat::getQNaN(Value.getSemantics()).bitcastToAPInt()
                       : Value.bitcastToAPInt();
}

static llvm::APSInt toNumber(Type Ty, const APInt &Bits) {
  return llvm::APSInt(Bits, !Ty.Signed);
}

bool isArithmetic(const Expr &E) {
  auto IsNumber = [](Type Ty) { return Ty.isInt() || Ty.isFloat(); };
  return ((E.Kind >= Op::Neg && E.Kind <= Op::Not) || E.Kind == Op::Cast ||
          E.Kind == Op::Bounded) &&
         IsNumber(E.Ty) && llvm::all_of(E.Args, [&](const ExprRef &Arg) {
           return IsNumber(Arg->Ty);
         });
}

static bool compare(Op Kind, Type Ty, const APInt &A, const APInt &B) {
  bool Less = false, Equal = false, Greater = false;
  if (Ty.isFloat()) {
    APFloat::cmpResult Order = toFloat(Ty, A).compare(toFloat(Ty, B));
    Less = Order == APFloat::cmpLessThan;
    Equal = Order == APFloat::cmpEqual;
    Greater = Order == APFloat::cmpGreaterThan;
  } else {
    Less = Ty.Signed ? A.slt(B) : A.ult(B);
    Equal = A == B;
    Greater = !Less && !Equal;
  }
  switch (Kind) {
  case Op::Eq:
    return Equal;
  case Op::Ne:
    return !Equal;
  case Op::Lt:
    return Less;
  case Op::Le:
    return Less || Equal;
  case Op::Gt:
    return Greater;
  default:
    return Greater || Equal;
  }
}

static Result convert(Type From, Type To, const APInt &Bits) {
  if (From.isInt() && To.isInt())
    return From.Signed ? Bits.sextOrTrunc(To.Bits) : Bits.zextOrTrunc(To.Bits);
  if (From.isInt()) {
    APFloat Value(formatOf(To));
    Value.convertFromAPInt(Bits, From.Signed, Nearest);
    return bitsOf(Value);
  }
  APFloat Value = toFloat(From, Bits);
  bool Ignored = false;
  if (To.isFloat()) {
    Value.convert(formatOf(To), Nearest, &Ignored);
    return bitsOf(Value);
  }
  llvm::APSInt Whole(To.Bits, !To.Signed);
  if (Value.convertToInteger(Whole, APFloat::rmTowardZero, &Ignored) &
      APFloat::opInvalidOp)
    return std::nullopt;
  return APInt(Whole);
}

static Result bounded(const Expr &E, const APInt &Index, const APInt &Limit) {
  llvm::APSInt At = toNumber(E.Args[0]->Ty, Index);
  int Order = llvm::APSInt::compareValues(At, toNumber(E.Args[1]->Ty, Limit));
  if (At.isNegative() || Order > 0 || (Order == 0 && !E.Wraps))
    return std::nullopt;
  return Index;
}

static APInt floatOperation(const Expr &E, llvm::ArrayRef<APInt> Operands) {
  if (E.Kind == Op::Neg)
    return Operands[0] ^ APInt::getSignMask(E.Ty.Bits);
  APFloat A = toFloat(E.Ty, Operands[0]), B = toFloat(E.Ty, Operands[1]);
  switch (E.Kind) {
  case Op::Add:
    return bitsOf(A + B);
  case Op::Sub:
    return bitsOf(A - B);
  case Op::Div:
    return bitsOf(A / B);
  default:
    return bitsOf(A * B);
  }
}

static Result shift(const Expr &E, const APInt &A, const APInt &Count) {
  if ((E.Args[1]->Ty.Signed && Count.isNegative()) || Count.uge(E.Ty.Bits))
    return std::nullopt;
  unsigned By = Count.getZExtValue();
  if (E.Kind == Op::Shr)
    return E.Ty.Signed ? A.ashr(By) : A.lshr(By);
  if (E.Ty.Signed && !E.Wraps && By >= A.countl_zero())
    return std::nullopt;
  return A.shl(By);
}

static Result divide(const Expr &E, const APInt &A, const APInt &B) {
  if (B.isZero() || (E.Ty.Signed && A.isMinSignedValue() && B.isAllOnes()))
    return std::nullopt;
  if (E.Kind == Op::Div)
    return E.Ty.Signed ? A.sdiv(B) : A.udiv(B);
  return E.Ty.Signed ? A.srem(B) : A.urem(B);
}

static Result ringOperation(const Expr &E, const APInt &A, const APInt &B) {
  bool Overflows = false;
  APInt Value = E.Kind == Op::Add   ? A.sadd_ov(B, Overflows)
                : E.Kind == Op::Mul ? A.smul_ov(B, Overflows)
                                    : A.ssub_ov(B, Overflows);
  if (Overflows && E.Ty.Signed && !E.Wraps)
    return std::nullopt;
  return Value;
}

static Result integerOperation(const Expr &E, llvm::ArrayRef<APInt> Operands) {
  const APInt &A = Operands.front(), &B = Operands.back();
  switch (E.Kind) {
  case Op::Neg:
    return ringOperation(E, APInt::getZero(E.Ty.Bits), A);
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
    return ringOperation(E, A, B);
  case Op::Div:
  case Op::Rem:
    return divide(E, A, B);
  case Op::Shl:
  case Op::Shr:
    return shift(E, A, B);
  case Op::BitNot:
    return ~A;
  case Op::BitAnd:
    return A & B;
  case Op::BitOr:
    return A | B;
  case Op::BitXor:
    return A ^ B;
  case Op::Not:
    return APInt(E.Ty.Bits, A.isZero());
  case Op::Bounded:
    return bounded(E, A, B);
  default:
    llvm_unreachable("not an arithmetic operator");
  }
}

Result applyArithmetic(const Expr &E, llvm::ArrayRef<APInt> Operands) {
  if (isComparison(E.Kind))
    return APInt(E.Ty.Bits,
                 compare(E.Kind, E.Args[0]->Ty, Operands[0], Operands[1]));
  if (E.Kind == Op::Cast)
    return convert(E.Args[0]->Ty, E.Ty, Operands[0]);
  if (E.Ty.isFloat())
    return floatOperation(E, Operands);
  return integerOperation(E, Operands);
}

Result foldArithmetic(const Expr &E, llvm::ArrayRef<APInt> Operands) {
  if (E.Kind == Op::FusableMul &&
      toFloat(E.Ty, Operands[0])
              .multiply(toFloat(E.Ty, Operands[1]), Nearest) != APFloat::opOK)
    return std::nullopt;
  Result Value = applyArithmetic(E, Operands);
  if (Value && E.Ty.isFloat() && toFloat(E.Ty, *Value).isNaN())
    return std::nullopt;
  return Value;
}

static Result foldConditional(const Expr &E,
                              llvm::function_ref<Result(VarId)> Lookup) {
  Result First = foldConstant(E.Args[0], Lookup);
  if (!First)
    return std::nullopt;
  bool Holds = !First->isZero();
  if (E.Kind == Op::Select)
    return foldConstant(E.Args[Holds ? 1 : 2], Lookup);
  if (Holds == (E.Kind == Op::Or))
    return APInt(E.Ty.Bits, Holds);
  Result Second = foldConstant(E.Args[1], Lookup);
  if (!Second)
    return std::nullopt;
  return APInt(E.Ty.Bits, !Second->isZero());
}

Result foldConstant(const ExprRef &E,
                    llvm::function_ref<Result(VarId)> Lookup) {
  if (E->Kind == Op::Const)
    return E->Value;
  if (E->Kind == Op::Var)
    return Lookup(E->Var);
  if (E->Kind == Op::And || E->Kind == Op::Or || E->Kind == Op::Select)
    return foldConditional(*E, Lookup);
  if (!isArithmetic(*E))
    return std::nullopt;
  llvm::SmallVector<APInt, 2> Operands;
  for (const ExprRef &Arg : E->Args) {
    Result Value = foldConstant(Arg, Lookup);
    if (!Value)
      return std::nullopt;
    Operands.push_back(std::move(*Value));
  }
  return foldArithmetic(*E, Operands);
}

} // namespace loopcert
