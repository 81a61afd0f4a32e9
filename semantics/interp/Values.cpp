#include "semantics/interp/Values.h"

#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

#include <cmath>
#include <limits>

namespace loopcert::interp {

uint64_t mix(uint64_t Key, uint64_t More) {
  uint64_t Bits = Key ^ ((More + 1) * 0x9e3779b97f4a7c15);
  for (int Round = 0; Round < 2; ++Round)
    Bits = (Bits ^ (Bits >> 32)) * 0xd6e8feb86659fd93;
  return Bits ^ (Bits >> 32);
}

uint64_t mix(uint64_t Key, const Value &More) {
  for (unsigned I = 0; I < More.getNumWords(); ++I)
    Key = mix(Key, More.getRawData()[I]);
  return Key;
}

template <typename Item>
static void remember(std::vector<Item> &Items, Item New) {
  constexpr size_t Enough = 64;
  if (Items.size() < Enough && !llvm::is_contained(Items, New))
    Items.push_back(std::move(New));
}

static void addNumber(Hints &Code, Type Ty, const Value &Bits) {
  if (Ty.isInt())
    remember(Code.Integers,
             (Ty.Signed ? Bits.sextOrTrunc(64) : Bits.zextOrTrunc(64))
                 .getSExtValue());
  if (Ty.isFloat())
    remember(Code.Floats,
             Ty.Bits == 32 ? Bits.bitsToFloat() : Bits.bitsToDouble());
}

static void addPointerUse(Hints &Code, const Expr &E) {
  auto IsPointer = [](const ExprRef &Arg) {
    return Arg->Ty.isPtr() && Arg->Kind != Op::Const;
  };
  auto Pointers = llvm::count_if(E.Args, IsPointer);
  bool Compares = isComparison(E.Kind);
  if (E.Kind == Op::PtrDiff || (Compares && Pointers == 2))
    Code.RelatesPointers = true;
  else if (E.Kind >= Op::Eq && E.Kind <= Op::Select && Pointers > 0)
    Code.TestsPointers = true;

  constexpr uint64_t Large = 4096, LargestScalar = 16;
  if (E.Kind != Op::PtrAdd || E.Args.back()->Kind != Op::Const)
    return;
  uint64_t Bytes = E.Args.back()->Value.getLimitedValue(Large);
  if (E.Args.size() == 2)
    Code.MemberReach = std::max(Code.MemberReach, Bytes + LargestScalar);
  else if (Bytes > 0 && Bytes < Large)
    remember(Code.Strides, Bytes);
}

void Hints::add(const StmtRef &Code) {
  forEachStmt(Code, [&](const StmtRef &S) {
    Align = std::max(Align, S->Mem.Align);
    TestsPointers |= S->Kind == StmtKind::If && S->Args[0]->Ty.isPtr();
    for (const Case &Arm : S->Cases)
      for (const auto &Range : Arm.Ranges)
        addNumber(*this, S->Args[0]->Ty, Range.first);
  });
  forEachExpr(Code, [&](const ExprRef &E) {
    Align = std::max(Align, E->Mem.Align);
    if (E->Kind == Op::Const)
      addNumber(*this, E->Ty, E->Value);
    if (E->Kind == Op::Addr)
      remember(Objects, E->Obj);
    addPointerUse(*this, *E);
  });
}

static Value wrapped(int64_t Number, unsigned Bits) {
  return Value(64, Number, true).sextOrTrunc(Bits);
}

static Value drawOddInteger(Type Ty, Dice &Roll, const Hints &Code,
                            unsigned Scale) {
  int64_t Nudge = Roll.pick({0, 0, 1, -1});
  switch (Roll.below(Code.Integers.empty() ? 5 : 9)) {
  case 0:
    return wrapped(-1 - int64_t(Roll.below(Scale)), Ty.Bits);
  case 1:
    return Value::getSignedMaxValue(Ty.Bits) +
           wrapped(Roll.pick({0, 0, 1, 1, 2, -1, -2, -3}), Ty.Bits);
  case 2:
    return Value::getOneBitSet(Ty.Bits,
                               Roll.pick({7, 8, 15, 16, 30, 32}) % Ty.Bits) +
           wrapped(Nudge, Ty.Bits);
  case 3:
    return wrapped(int64_t(Roll.next()) >> Roll.below(64), Ty.Bits);
  case 4:
    return wrapped(Roll.pick({0, 0, -1}), Ty.Bits);
  default:
    return wrapped(Roll.pick(Code.Integers), Ty.Bits) + wrapped(Nudge, Ty.Bits);
  }
}

static double drawFloat(Dice &Roll, const Hints &Code, bool Odd) {
  using Limits = std::numeric_limits<double>;
  // Tenths are inexact, so that another order of operations shows.
  if (!Odd)
    return (double(Roll.below(250)) - 50) / 10;
  if (!Code.Floats.empty() && Roll.percent(30))
    return Roll.pick(Code.Floats);
  return Roll.pick({0.0, -0.0, 1.0, -1.0, 1e-30, 1e17, -1e17, 3e38,
                    Limits::infinity(), Limits::quiet_NaN()});
}

Value drawNumber(Type Ty, Dice &Roll, const Hints &Code, unsigned Scale,
                 unsigned Odd) {
  if (Ty.isFloat()) {
    double Number = drawFloat(Roll, Code, Roll.percent(Odd));
    return Ty.Bits == 32 ? Value::floatToBits(float(Number))
                         : Value::doubleToBits(Number);
  }
  if (Ty.isInt())
    return Roll.percent(Odd) ? drawOddInteger(Ty, Roll, Code, Scale)
                             : wrapped(Roll.below(Scale + 1), Ty.Bits);
  Value Blob(Ty.Bits, 0);
  for (unsigned At = 0; At < Ty.Bits; At += 32)
    Blob.insertBits(Roll.below(Scale + 1) & 0xff, At, 8);
  return Blob;
}

} // namespace loopcert::interp
