// What the cost model knows of compilers and processors. bench/calibrate.py
// compares it with measurements.

#include "lowering/Frontend.h"
#include "support/Files.h"
#include "transforms/cost/CostModel.h"

#include "llvm/ADT/STLExtras.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

/// Of a function with this \p Body, under the model called \p Compiler.
double cycles(const std::string &Body, llvm::StringRef Compiler,
              const std::string &Parameters = "int n, float *restrict a, "
                                              "float *restrict b") {
  TempDir Dir;
  std::unique_ptr<Unit> File = llvm::cantFail(
      lowerFile({Dir.write("a.c", "void f(" + Parameters + ") {" + Body + "}"),
                 Dir.path()},
                {}));
  const auto *Model =
      llvm::find_if(transforms::compilerModels(),
                    [&](const auto &Known) { return Known.Name == Compiler; });
  return transforms::estimateCycles(File->Functions.back().Code, {}, *Model);
}

const std::string Scale = "for (int i = 0; i < n; i++) a[i] = 2 * b[i];";

TEST(Estimate, StrongerCompilersMakeFasterCode) {
  EXPECT_GT(cycles(Scale, "tcc"), cycles(Scale, "gcc-O0"));
  EXPECT_GT(cycles(Scale, "gcc-O0"), 2 * cycles(Scale, "gcc-O1"));
  EXPECT_GT(cycles(Scale, "gcc-O2"), 2 * cycles(Scale, "gcc-O3"));
}

TEST(Estimate, GrowsWithTheTripCount) {
  auto Running = [](const std::string &Trips) {
    return cycles("for (int i = 0; i < " + Trips + "; i++) a[i] = 0;",
                  "gcc-O1");
  };
  EXPECT_NEAR(Running("4000") / Running("1000"), 4, 0.05);
  EXPECT_LT(Running("(n & 3)"), Running("n") / 10);
}

TEST(Estimate, AShortArrayBoundsTheLoopThatWalksIt) {
  auto Walking = [](const std::string &Length) {
    return cycles("static int t[" + Length +
                      "]; for (int i = 0; i < n; i++) t[i]++;",
                  "gcc-O1");
  };
  EXPECT_LT(Walking("2"), Walking("900") / 10);
}

TEST(Estimate, ARemainderLoopIsShort) {
  double Unrolled =
      cycles("int i = 0; for (; i < n - 1; i += 2) { a[i] = 2 * b[i]; "
             "a[i + 1] = 2 * b[i + 1]; } for (; i < n; i++) a[i] = 2 * b[i];",
             "gcc-O1");
  EXPECT_LT(Unrolled, cycles(Scale, "gcc-O1"));
  EXPECT_GT(Unrolled, cycles(Scale, "gcc-O1") / 2);
}

TEST(Estimate, ARecurrenceCostsItsLatency) {
  auto Reading = [](const std::string &Cell) {
    return cycles("for (int i = 1; i < n; i++) a[i] = 2 * " + Cell + ";",
                  "gcc-O1");
  };
  EXPECT_GT(Reading("a[i - 1]"), 3 * Reading("a[i + 1]"));
}

TEST(Estimate, AColumnCostsMoreThanARow) {
  auto Walking = [](const std::string &Cell) {
    return cycles("for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) " +
                      Cell + " = 0;",
                  "gcc-O1");
  };
  EXPECT_GT(Walking("a[j * n + i]"), 2 * Walking("a[i * n + j]"));
}

TEST(Estimate, GccAtO2VectorizesOnlyWithoutATestOrARemainder) {
  std::string Fixed = "for (int i = 0; i < 64; i++) a[i] = 2 * b[i];",
              Odd = "for (int i = 0; i < 63; i++) a[i] = 2 * b[i];";
  EXPECT_GT(cycles(Odd, "gcc-O2"), 2 * cycles(Fixed, "gcc-O2"));
  EXPECT_GT(cycles(Fixed, "gcc-O2", "float *a, float *b"),
            2 * cycles(Fixed, "gcc-O2"));
}

TEST(Estimate, NoCompilerVectorizesASumOfFloats) {
  std::string Sum =
      "float s = 0; for (int i = 0; i < n; i++) s += b[i]; *a = s;";
  EXPECT_NEAR(cycles(Sum, "gcc-O3") / cycles(Sum, "gcc-O1"), 1, 0.05);
}

TEST(Estimate, OnlyAnOptimizerHoistsAnInvariant) {
  std::string Inside = "for (int i = 0; i < n; i++) a[i] = x / y;",
              Before = "float q = x / y; for (int i = 0; i < n; i++) a[i] = q;",
              Parameters = "int n, float *a, float x, float y";
  auto Gain = [&](llvm::StringRef Compiler) {
    return cycles(Inside, Compiler, Parameters) /
           cycles(Before, Compiler, Parameters);
  };
  EXPECT_GT(Gain("gcc-Og"), 1.5);
  EXPECT_NEAR(Gain("gcc-O1"), 1, 0.05);
}

} // namespace
} // namespace loopcert::test
