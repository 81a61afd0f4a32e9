// Rewrites that are legal and measure slower. bench/guard.py times their kind.

#include "support/Programs.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

const std::string Filter =
    "void f(int n, int *out, const short *in, const short *tap) {\n"
    "  for (int i = 0; i < n; i++) {\n    int sum = 0;\n"
    "    for (int k = 0; k < 8; k++)\n      sum += tap[k] * in[i + k];\n"
    "    out[i] = sum;\n  }\n}\n";

TEST(NeverSlower, AShortLoopThatTheCompilerVectorizesStaysALoop) {
  EXPECT_TRUE(checksOn(Filter, {Profile::O1}).contains("unroll"));
  for (Profile Goal : {Profile::O2, Profile::O3, Profile::Portable})
    EXPECT_FALSE(checksOn(Filter, {Goal}).contains("unroll"))
        << nameOf(Goal).str();
  EXPECT_EQ(checksOn(Filter, {Profile::O3}), Checks{});
}

TEST(NeverSlower, TheReasonNamesTheCompiler) {
  EXPECT_TRUE(llvm::StringRef(rewriteText(Filter).Loops[1].Reason)
                  .contains("estimated to run slower under gcc-O2"));
}

TEST(NeverSlower, ACheckThatIsAskedForByNameStillFires) {
  EXPECT_EQ(checksOn(Filter, {.Checks = {"loop-unroll"}}), Checks{"unroll"});
}

TEST(NeverSlower, ARecurrenceOfAWholeVectorIsLeftToTheCompiler) {
  std::string Echo = "float echo[2000], dry[2000];\nvoid f(void) {\n"
                     "  for (int t = 4; t < 2000; t++)\n"
                     "    echo[t] = dry[t] + echo[t - 4];\n}\n";
  EXPECT_EQ(checksOn(Echo, {Profile::O2}), Checks{});
  EXPECT_NE(checksOn(Echo, {Profile::O0}), Checks{});
}

TEST(NeverSlower, ALoopThatRetriesGetsNoSetUp) {
  std::string Retry =
      "void f(unsigned *g) {\n  do\n    g[0] = g[0] * g[1] + g[2];\n"
      "  while (g[0] > g[3]);\n}\n";
  EXPECT_EQ(checksOn(Retry, {.Goal = Profile::O0, .CompilerModel = "tcc"}),
            Checks{});
}

TEST(NeverSlower, AShortRunSkipsTheOverlapTest) {
  std::string After =
      rewriteText("void f(int n, float *a, float *gain) {\n"
                  "  for (int i = 0; i < n; i++)\n    a[i] *= *gain;\n}\n",
                  {Profile::O2})
          .After;
  EXPECT_TRUE(llvm::StringRef(After).contains("if (n >= 8 && ")) << After;
}

TEST(NeverSlower, OnlyACompilerThatHeedsRegisterGetsIt) {
  auto HasRegister = [](const std::string &Compiler) {
    return llvm::StringRef(rewriteText(Filter, {.Goal = Profile::O0,
                                                .CompilerModel = Compiler})
                               .After)
        .contains("register");
  };
  EXPECT_TRUE(HasRegister("gcc-O0"));
  EXPECT_FALSE(HasRegister("tcc"));
}

} // namespace
} // namespace loopcert::test
