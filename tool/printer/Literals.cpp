#include "tool/printer/Literals.h"

#include "llvm/ADT/APFloat.h"
#include "llvm/ADT/APSInt.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringExtras.h"

using llvm::APFloat;
using llvm::StringRef;

namespace loopcert::printer {

std::string typeName(Type Ty, const TargetInfo &Target) {
  if (Ty.isFloat())
    return Ty.Bits == 32 ? "float" : "double";
  if (Ty.isPtr())
    return "void *";
  const std::pair<unsigned, const char *> Names[] = {
      {Target.IntBits, "int"},
      {Target.LongBits, "long"},
      {Target.LongLongBits, "long long"},
      {Target.ShortBits, "short"},
      {8, Ty.Signed ? "signed char" : "char"},
      {128, "__int128"}};
  for (auto [Bits, Name] : Names)
    if (Ty.isInt() && Ty.Bits == Bits)
      return (Ty.Signed ? "" : "unsigned ") + std::string(Name);
  return "";
}

static Spelling signedText(std::string Text) {
  bool IsNegative = Text.starts_with("-");
  return {std::move(Text),
          IsNegative ? Precedence::Unary : Precedence::Postfix};
}

/// With the fewest digits that give the same bits again.
static Spelling spellFloat(const Expr &Constant) {
  const llvm::fltSemantics &Format =
      Constant.Ty.Bits == 32 ? APFloat::IEEEsingle() : APFloat::IEEEdouble();
  APFloat Value(Format, Constant.Value);
  if (!Value.isFinite())
    return {};
  llvm::SmallString<32> Digits;
  for (unsigned Count = 1;
       Digits.empty() || !APFloat(Format, Digits).bitwiseIsEqual(Value);
       ++Count) {
    Digits.clear();
    Value.toString(Digits, Count + 5);
  }
  if (Digits.find_first_of(".E") == StringRef::npos)
    Digits += ".0";
  return signedText(Digits.str().str() + (Constant.Ty.Bits == 32 ? "f" : ""));
}

/// The C type of the text that the constant replaces: "size_t", "long long".
static StringRef writtenType(const Expr &Constant) {
  const Origin *For = Constant.Source.For;
  return For ? StringRef(For->Declarator).rtrim("@ ") : "";
}

Spelling spellConstant(const Expr &Constant, Use How,
                       const TargetInfo &Target) {
  Type Ty = Constant.Ty;
  if (Ty.isFloat())
    return spellFloat(Constant);
  if (Ty.isPtr())
    return How == Use::Exact ? Spelling{"(void *)0", Precedence::Unary}
                             : Spelling{"0"};
  llvm::APSInt Value(Constant.Value, !Ty.Signed);
  llvm::APSInt Wide = Value.extend(Ty.Bits + 1);
  unsigned Needed = Wide.abs().getActiveBits() + 1;
  std::string Digits = llvm::toString(Value, 10);
  bool IsInt = Ty.Bits < Target.IntBits || Ty == Target.intType();
  if (Needed <= Target.IntBits && (IsInt || How != Use::Exact))
    return signedText(Digits);

  // The width of size_t or int64_t says nothing of its name on another target.
  StringRef Written = writtenType(Constant);
  bool IsTypedef = !Written.empty() && !Written.contains(' ') &&
                   Written != "long" && Written != "int" &&
                   Written != "unsigned";
  if (Needed <= Target.IntBits && IsTypedef && Ty.Bits > Target.IntBits)
    return {"(" + Written.str() + ")" + Digits, Precedence::Unary};

  std::string Suffix = Ty.Signed ? "" : "U";
  if (Ty.Bits == Target.LongLongBits &&
      (Ty.Bits != Target.LongBits || Written.contains("long long")))
    Suffix += "LL";
  else if (Ty.Bits == Target.LongBits &&
           (Ty.Bits != Target.IntBits || Written.contains("long")))
    Suffix += "L";
  else if (Ty.Bits != Target.IntBits)
    return {};
  if (Ty.Signed && Value.isMinSignedValue())
    return {llvm::toString(++Value, 10) + Suffix + " - 1",
            Precedence::Additive};
  return signedText(Digits + Suffix);
}

} // namespace loopcert::printer
