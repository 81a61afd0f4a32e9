#include "semantics/cminor/Arithmetic.h"
#include "semantics/cminor/Build.h"
#include "semantics/cminor/Text.h"

#include <gtest/gtest.h>

namespace loopcert {
namespace {

std::string folded(llvm::StringRef Text) {
  Function F = llvm::cantFail(parseFunction("function f(x: i32, y: i32) {}"));
  ExprRef E = llvm::cantFail(parseExpr(Text, F));
  std::optional<llvm::APInt> Value = foldConstant(E, [](VarId Var) {
    return Var == 0 ? std::optional(llvm::APInt(32, 6)) : std::nullopt;
  });
  return Value ? toText(makeConst(E->Ty, *Value), F) : "none";
}

TEST(Arithmetic, FollowsC) {
  for (auto [Text, Value] : {
           std::pair("x * 7", "42"),
           {"-7 / 2", "-3"},
           {"-7 % 2", "-1"},
           {"-8 >> 1", "-4"},
           {"1 << 30", "1073741824"},
           {"1 <<% 31", "-2147483648"},
           {"2147483647 +% 1", "-2147483648"},
           {"0:u8 - 1", "255:u8"},
           {"-(1:u8)", "255:u8"},
           {"4294967295:u32 > 1", "1"},
           {"u64(-1:i8)", "18446744073709551615:u64"},
           {"i32(-2.9)", "-2"},
           {"u8(-0.9)", "0:u8"},
           {"f32(16777217)", "16777216.0:f32"},
           {"0.1 + 0.2", "0.30000000000000004"},
           {"-(0.0)", "-0.0"},
           {"0.0 == -0.0", "1"},
           {"0x7fc00000:f32 != 0x7fc00000:f32", "1"},
           {"0x7fc00000:f32 >= 0", "0"},
           {"fusable(1.5, 2.0)", "3.0"},
           {"bounded%(4, 4:u8)", "4"},
           {"0 && y", "0"},
           {"select(x, 3, 1 / 0)", "3"},
       })
    EXPECT_EQ(folded(Text), Value) << Text;
}

TEST(Arithmetic, FoldsNothingUndefinedOrUncertain) {
  for (const char *Text :
       {"y + 0", "y && 0", "2147483647 + 1", "-(-2147483648)", "65536 * 32768",
        "1 / 0", "-2147483648 /% -1", "-2147483648 % -1", "1 << 31", "-1 << 0",
        "1:u32 << 32", "1 >> -1", "i32(2147483648.0)", "u8(-1.0)", "0.0 / 0.0",
        "fusable(0.1, 0.3)", "bounded(4, 4)", "bounded(-1, 4294967295:u32)",
        "opaque limit()"})
    EXPECT_EQ(folded(Text), "none") << Text;
}

} // namespace
} // namespace loopcert
