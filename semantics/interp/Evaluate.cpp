// The evaluation of expressions.

#include "semantics/cminor/Arithmetic.h"
#include "semantics/interp/Machine.h"
#include "semantics/obligation/WorkLimit.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/xxhash.h"

#include <cmath>

namespace loopcert::interp {

using Operands = llvm::ArrayRef<Value>;

std::optional<Value> Machine::evaluate(const Expr &E) {
  WorkLimit::charge(E.Ty.isInt() || E.Ty.isPtr() ? 1 : 4);
  switch (E.Kind) {
  case Op::Const:
    return E.Value;
  case Op::Var:
    if (auto Found = Now.Vars.find(E.Var); Found != Now.Vars.end())
      return Found->second;
    return goWrong("a read of the unset variable '" + F.Vars[E.Var].Name + "'",
                   E.Source);
  case Op::Addr:
    if (const Block *B = Input.blockOf(E.Obj))
      return Value(64, B->Anchor).trunc(E.Ty.Bits);
    return std::nullopt;
  case Op::And:
  case Op::Or:
  case Op::Select:
    return evaluateConditional(E);
  default:
    break;
  }
  llvm::SmallVector<Value, 4> Args;
  for (const ExprRef &Arg : E.Args) {
    std::optional<Value> V = evaluate(*Arg);
    if (!V)
      return std::nullopt;
    Args.push_back(std::move(*V));
  }
  return apply(E, Args);
}

std::optional<Value> Machine::evaluateConditional(const Expr &E) {
  std::optional<bool> Holds = test(*E.Args[0]);
  if (Holds && E.Kind == Op::Select)
    return evaluate(*E.Args[*Holds ? 1 : 2]);
  if (Holds && *Holds == (E.Kind == Op::And))
    Holds = test(*E.Args[1]);
  if (!Holds)
    return std::nullopt;
  return Value(E.Ty.Bits, *Holds);
}

static const char *faultOf(const Expr &E, Operands Args) {
  switch (E.Kind) {
  case Op::Div:
  case Op::Rem:
    return Args[1].isZero() ? "a division by zero" : "a signed overflow";
  case Op::Shl:
  case Op::Shr:
    return "an undefined shift";
  case Op::Cast:
    return "a conversion out of range";
  case Op::Bounded:
    return "an index out of bounds";
  default:
    return "a signed overflow";
  }
}

static bool isNaN(Type Ty, const Value &Bits) {
  return Ty.isFloat() &&
         std::isnan(Ty.Bits == 32 ? Bits.bitsToFloat() : Bits.bitsToDouble());
}

std::optional<Value> Machine::apply(const Expr &E, Operands Args) {
  switch (E.Kind) {
  case Op::Load:
    if (Block *In = access(Args[0], E.Ty, E.Mem, false, E.Source))
      return Now.Mem.load(*In, Args[0].getZExtValue(), E.Ty);
    return std::nullopt;
  case Op::Slice:
    return Input.fromBytes(
        E.Ty, Input.toBytes(E.Args[0]->Ty, Args[0])
                  .extractBits(E.Ty.bytes() * 8, Args[1].getZExtValue() * 8));
  case Op::Opaque:
    return applyOpaque(E, Args);
  default:
    break;
  }
  if (E.Ty.isPtr() || E.Args[0]->Ty.isPtr())
    return applyToPointers(E, Args);
  // No difference between two runs may rest on the sign of a NaN.
  if (E.Kind == Op::Neg && isNaN(E.Ty, Args[0]))
    return Args[0];
  if (std::optional<Value> V = applyArithmetic(E, Args))
    return V;
  return goWrong(faultOf(E, Args), E.Source);
}

Value Machine::applyOpaque(const Expr &E, Operands Args) {
  Input.Doubted.Invented = true;
  uint64_t Key = llvm::xxh3_64bits(E.Name);
  for (const Value &Arg : Args)
    Key = mix(Key, Arg);
  return Input.draw(Key, E.Ty, 0);
}

std::optional<Value> Machine::applyToPointers(const Expr &E, Operands Args) {
  switch (E.Kind) {
  case Op::PtrAdd:
    return movePointer(E, Args);
  case Op::PtrDiff:
    return subtractPointers(E, Args);
  case Op::Cast:
    if (!E.Ty.isPtr())
      expose(E.Args[0]->Ty, Args[0]);
    return E.Args[0]->Ty.Signed ? Args[0].sextOrTrunc(E.Ty.Bits)
                                : Args[0].zextOrTrunc(E.Ty.Bits);
  case Op::Not:
  case Op::Eq:
  case Op::Ne:
    return applyArithmetic(E, Args);
  default:
    if (Input.blockAt(Args[0].getZExtValue()) !=
        Input.blockAt(Args[1].getZExtValue()))
      return goWrong("an ordering of pointers into different objects",
                     E.Source);
    return applyArithmetic(E, Args);
  }
}

static std::optional<int64_t> toInt64(Type Ty, const Value &Bits) {
  if (Ty.Signed)
    return Bits.trySExtValue();
  return Bits.isIntN(63) ? std::optional<int64_t>(Bits.getZExtValue())
                         : std::nullopt;
}

std::optional<Value> Machine::movePointer(const Expr &E, Operands Args) {
  int64_t Bytes = 1;
  bool Fits = true;
  for (size_t I = 1; I < Args.size(); ++I) {
    if (Args[I].isZero())
      return Args[0];
    std::optional<int64_t> Factor = toInt64(E.Args[I]->Ty, Args[I]);
    Fits = Fits && Factor && !llvm::MulOverflow(Bytes, *Factor, Bytes);
  }
  uint64_t From = Args[0].getZExtValue(), To = From + Bytes;
  Block *In = Input.blockAt(From);
  if (!Fits || !In || !In->use(std::min(From, To), std::max(From, To)))
    return goWrong("a pointer moved out of its object", E.Source);
  return Value(E.Ty.Bits, To);
}

std::optional<Value> Machine::subtractPointers(const Expr &E, Operands Args) {
  uint64_t P = Args[0].getZExtValue(), Q = Args[1].getZExtValue();
  auto Bytes = int64_t(P - Q);
  int64_t Size = toInt64(E.Args[2]->Ty, Args[2]).value_or(0);
  if (Input.blockAt(P) != Input.blockAt(Q) || Size <= 0 || Bytes % Size != 0)
    return goWrong("a difference of pointers into different arrays", E.Source);
  return Value(64, Bytes / Size, true).sextOrTrunc(E.Ty.Bits);
}

} // namespace loopcert::interp
