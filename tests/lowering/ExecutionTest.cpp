// Lowering and the interpreters together must do what compiled code does.

#include "Lower.h"
#include "support/Interpret.h"
#include "support/Process.h"

namespace loopcert::test {
namespace {

class Execution : public testing::TestWithParam<const char *> {};

TEST_P(Execution, MatchesNativeCode) {
  std::string Name = GetParam(), Path = dataPath("run/" + Name + ".c");
  std::string Interpreted = interpret(*lowerPath(Path), "run");
  for (std::string Compiler : {"clang-19", "gcc"}) {
    if (Compiler == "gcc" && Name == "bitint")
      continue;
    RunResult Native = compileAndRun(
        {Compiler, "-w", "-ffp-contract=off", Path, dataPath("driver.c")});
    EXPECT_EQ(llvm::StringRef(Interpreted).trim().str(),
              llvm::StringRef(Native.Out).trim().str())
        << Compiler;
  }
}

INSTANTIATE_TEST_SUITE_P(Lowering, Execution,
                         testing::Values("aggregates", "bitint", "control",
                                         "effects", "floats", "integers",
                                         "pointers", "scopes"),
                         [](const auto &Case) { return Case.param; });

std::string outcome(const std::string &Body, const Flags &Command = {}) {
  return interpret(*Snippet("long run(void) {" + Body + "}", Command).File,
                   "run");
}

TEST(Undefined, GoesWrong) {
  for (const char *Body :
       {"int x; return x;", "int x = 2147483647; return x++;",
        "int a[2][2] = {0}, j = 2; return a[0][j];",
        "int a[2]; int *p = a + 3; return 0;", "int z = 0; 1 / z; return 0;",
        "long a[2] = {0}; return *(int *)((char *)a + 1);",
        "for (int i = 0;; i++) { if (i) goto use; int x = 1; use: x++; }"})
    EXPECT_TRUE(holds(outcome(Body), "goes wrong")) << Body;
}

TEST(Undefined, IsNotInventedForCommonIdioms) {
  for (const char *Body :
       {"int x; (void)x; return 0;", "signed char c = 127; c++; return 0;",
        "int a[2]; return &a[2] - a - 2;",
        "struct s { int n, tail[1]; }; int room[4] = {0};"
        "return ((struct s *)room)->tail[2];"})
    EXPECT_TRUE(holds(outcome(Body), "return 0")) << Body;
  EXPECT_TRUE(holds(outcome("int x = 2147483647; return ++x;", {"-fwrapv"}),
                    "return -2147483648"));
}

TEST(Targets, ComputeInTheirOwnWidths) {
  const char *Wraps = "unsigned x = 65535; return x + 1;";
  const char *Overflows = "int x = 32767; return x + 1;";
  for (const char *Small : {"--target=msp430", "--target=avr"}) {
    EXPECT_TRUE(holds(outcome(Wraps, {Small}), "return 0"));
    EXPECT_TRUE(holds(outcome(Overflows, {Small}), "goes wrong"));
  }
  Flags Arm = {"--target=arm-none-eabi"};
  EXPECT_TRUE(holds(outcome(Wraps, Arm), "return 65536"));
  EXPECT_TRUE(holds(outcome("char c = -1; return c;", Arm), "return 255"));
  EXPECT_TRUE(holds(outcome("return sizeof(long);", Arm), "return 4"));
}

TEST(Targets, LayBitFieldsOutInTheirOwnOrder) {
  const char *Body =
      "union { struct { unsigned a : 3, b : 9; } f; unsigned char c[4]; } u ="
      "{.c = {0}}; u.f.a = 5; u.f.b = 0x101; return u.c[0] * 1000 + u.c[1];";
  EXPECT_TRUE(holds(outcome(Body, {"--target=arm-none-eabi"}), "return 13008"));
  EXPECT_TRUE(
      holds(outcome(Body, {"--target=armeb-none-eabi"}), "return 176016"));
}

} // namespace
} // namespace loopcert::test
