#include "semantics/proof/terms/Number.h"

#include <algorithm>

namespace loopcert {

/// Conversions go through pieces that fit an int64_t.
static constexpr unsigned PieceBits = 32;

Number powerOfTwo(unsigned Exponent) {
  if (Exponent < 63)
    return Number(int64_t(1) << Exponent);
  Number Half = powerOfTwo(Exponent / 2);
  return Half * Half * (Exponent % 2 ? 2 : 1);
}

Number toNumber(const llvm::APInt &Bits, bool Signed) {
  if (Signed ? Bits.isSignedIntN(64) : Bits.isIntN(63))
    return Number(Signed ? Bits.getSExtValue() : int64_t(Bits.getZExtValue()));
  llvm::APInt Rest = Signed ? Bits.ashr(PieceBits) : Bits.lshr(PieceBits);
  return toNumber(Rest, Signed) * powerOfTwo(PieceBits) +
         int64_t(Bits.extractBitsAsZExtValue(PieceBits, 0));
}

llvm::APInt toBits(const Number &Value, unsigned Width) {
  llvm::APInt Bits(llvm::alignTo(Width, PieceBits), 0);
  Number Rest = Value, Piece = powerOfTwo(PieceBits);
  for (unsigned At = 0; At < Width; At += PieceBits) {
    Bits.insertBits(uint64_t(int64_t(mod(Rest, Piece))), At, PieceBits);
    Rest = floorDiv(Rest, Piece);
  }
  return Bits.zextOrTrunc(Width);
}

Interval Interval::of(Type Integer) {
  if (!Integer.Signed)
    return {Number(0), powerOfTwo(Integer.Bits) - 1};
  Number Half = powerOfTwo(Integer.Bits - 1);
  return {-Half, Half - 1};
}

Interval Interval::plus(const Interval &Other) const {
  Interval Sum;
  if (Low && Other.Low)
    Sum.Low = *Low + *Other.Low;
  if (High && Other.High)
    Sum.High = *High + *Other.High;
  return Sum;
}

Interval Interval::times(const Number &Factor) const {
  Interval Scaled;
  if (Low)
    Scaled.Low = *Low * Factor;
  if (High)
    Scaled.High = *High * Factor;
  if (Factor < 0)
    std::swap(Scaled.Low, Scaled.High);
  return Scaled;
}

Interval Interval::times(const Interval &Other) const {
  if (Other.Low && Other.High)
    return times(*Other.Low).hull(times(*Other.High));
  if (atLeast(Number(0)) && Other.atLeast(Number(0)))
    return {Number(0), std::nullopt};
  return {};
}

Interval Interval::hull(const Interval &Other) const {
  Interval Both;
  if (Low && Other.Low)
    Both.Low = std::min(*Low, *Other.Low);
  if (High && Other.High)
    Both.High = std::max(*High, *Other.High);
  return Both;
}

} // namespace loopcert
