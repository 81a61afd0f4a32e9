#include "support/Programs.h"

#include "llvm/ADT/STLExtras.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

using llvm::StringRef;

class TunePass : public testing::TestWithParam<std::string> {
protected:
  std::string Input = program("scalar/" + GetParam()),
              Check = "loop-" + GetParam();
};

TEST_P(TunePass, FiresAloneOnEachFormAndDeclinesWhatItMust) {
  expectMarksAlone(Input, Check);
}

TEST_P(TunePass, WorksWithAllTheOtherChecks) {
  for (Profile Goal : {Profile::Portable, Profile::O0, Profile::O2}) {
    SCOPED_TRACE(nameOf(Goal).str());
    expectSound(rewriteText(Input, {Goal}), {Goal});
  }
}

INSTANTIATE_TEST_SUITE_P(Passes, TunePass,
                         testing::Values("hoist", "promote", "reduce",
                                         "unroll-partial"),
                         [](const auto &Info) {
                           return StringRef(Info.param).split('-').first.str();
                         });

Checks checksUnder(Profile Goal, const std::string &Text) {
  return checksOn(Text, {Goal});
}

const std::string Stream =
    "void f(int n, float *restrict y, const float *restrict x, float a) {\n"
    "  for (int i = 0; i < n; i++)\n    y[i] += a * x[i];\n}\n";
const std::string Product =
    "void f(int n, double c[64][64], double a[64][64], double b[64][64]) {\n"
    "  for (int i = 0; i < n; i++)\n    for (int j = 0; j < n; j++)\n"
    "      for (int k = 0; k < n; k++)\n"
    "        c[i][j] += a[i][k] * b[k][j];\n}\n";

TEST(Profiles, AStreamIsLeftToACompilerThatVectorizes) {
  EXPECT_EQ(checksUnder(Profile::O0, Stream),
            (Checks{"invert", "reduce", "unroll-partial"}));
  EXPECT_EQ(checksUnder(Profile::O1, Stream),
            (Checks{"reduce", "unroll-partial"}));
  EXPECT_EQ(checksUnder(Profile::O2, Stream), Checks{"unroll-partial"});
  for (Profile Goal : {Profile::O3, Profile::Portable, Profile::Size})
    EXPECT_EQ(checksUnder(Goal, Stream), Checks{}) << nameOf(Goal).str();
}

TEST(Profiles, OnlyCodeForOneBuildIsVersioned) {
  for (Profile Goal : {Profile::O0, Profile::O1, Profile::O2, Profile::O3})
    EXPECT_TRUE(std::ranges::includes(
        checksUnder(Goal, Product),
        Checks{"interchange", "jam", "promote", "version"}))
        << nameOf(Goal).str();
  Checks ForCompCert = checksUnder(Profile::CompCert, Product);
  EXPECT_TRUE(ForCompCert.contains("promote"));
  EXPECT_FALSE(ForCompCert.contains("version"));
  EXPECT_EQ(checksUnder(Profile::Portable, Product), Checks{});
  EXPECT_EQ(checksUnder(Profile::Size, Product), Checks{});
}

TEST(Profiles, RegisterIsForCompilersThatDoNotOptimize) {
  for (Profile Goal : {Profile::O0, Profile::O1, Profile::O2, Profile::Eager})
    EXPECT_EQ(StringRef(rewriteText(Stream, {Goal}).After).contains("register"),
              Goal == Profile::O0);
}

TEST(Profiles, UpdatesAreMergedInTheirOrder) {
  std::string Sum = "double f(int n, const double *x) {\n  double s = 0;\n"
                    "  for (int i = 0; i < n; i++)\n    s += x[i];\n"
                    "  return s;\n}\n";
  std::string After =
      rewriteText(Sum, {Profile::O0, {"loop-unroll-partial"}}).After;
  EXPECT_TRUE(StringRef(After).contains(
      "s = s + x[i] + x[i + 1] + x[i + 2] + x[i + 3];"))
      << After;
}

TEST(Profiles, AColumnOfIntegersIsNotHandedToTheVectorizer) {
  auto Column = [](const std::string &Type) {
    return "void f(int n, " + Type +
           " a[64][64]) {\n  for (int k = 0; k < n; k++)\n"
           "    a[n][0] += a[k][1];\n}\n";
  };
  EXPECT_TRUE(checksUnder(Profile::O1, Column("int")).contains("promote"));
  EXPECT_TRUE(checksUnder(Profile::O3, Column("float")).contains("promote"));
  for (Profile Goal : {Profile::O3, Profile::Portable})
    EXPECT_FALSE(checksUnder(Goal, Column("int")).contains("promote"));
}

} // namespace
} // namespace loopcert::test
