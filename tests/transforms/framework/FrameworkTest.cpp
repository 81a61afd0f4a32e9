#include "support/Programs.h"

#include "support/Files.h"
#include "support/Paths.h"
#include "transforms/Pipeline.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

using llvm::StringRef;

TEST(Checks, EachNameLeadsToOneSourceFileAndOnePage) {
  for (const CheckInfo &Check : allChecks()) {
    std::string File;
    for (StringRef Word : llvm::split(Check.Name.split('-').second, '-'))
      File += llvm::toUpper(Word[0]) + Word.drop_front().str();
    unsigned Found = 0;
    for (const char *Phase : {"normalize", "plan", "tune", "tidy"})
      Found += llvm::sys::fs::exists(
          sourcePath(std::string("transforms/") + Phase + "/" + File + ".cpp"));
    EXPECT_EQ(Found, 1U) << File;
    EXPECT_TRUE(llvm::sys::fs::exists(
        sourcePath("docs/checks/" + Check.Name.str() + ".md")));
  }
}

TEST(TentativeSteps, StayOnlyIfTheNestWinsInTheEnd) {
  std::string Text =
      "struct grid { int rows, columns; };\n"
      "void f(const struct grid *g, double a[][64]) {\n"
      "  for (int j = 0; j < g->columns; j++)\n"
      "    for (int i = 0; i < g->rows; i++)\n      a[i][j] *= 2;\n}\n";
  EXPECT_EQ(checksOn(Text, {Profile::O2, {"loop-hoist", "loop-interchange"}}),
            (Checks{"hoist", "interchange"}));
  EXPECT_EQ(rewriteText(Text, {Profile::O2, {"loop-hoist", "loop-fuse"}}).After,
            Text);
}

TEST(Planning, LoopsThatCannotBeFusedDoNotHideTheirNest) {
  std::string Text =
      "void f(int n, double a[64][64], double *restrict v) {\n"
      "  double dot;\n  for (int c = 0; c < n; c++) {\n    dot = 0;\n"
      "    for (int r = 0; r < n; r++)\n      dot += v[r] * a[r][c];\n"
      "    for (int r = 0; r < n; r++)\n      a[r][c] -= dot * v[r];\n  }\n}\n";
  EXPECT_TRUE(checksOn(Text, {Profile::O1}).contains("jam"));
}

TEST(Planning, AReorderingBringsATestOnlyForItself) {
  EXPECT_EQ(checksOn("void f(int n, int *s, const int *a) {\n"
                     "  for (int i = 0; i < n; i++)\n    *s += a[i];\n}\n",
                     {Profile::Eager, {"loop-interchange", "loop-promote"}}),
            Checks{"promote"});
}

TEST(Planning, ASealedLoopIsNotMoved) {
  auto Nest = [](const std::string &Comment) {
    return "void f(int n, double a[64][64]) {\n  for (int j = 0; j < n; j++) "
           "{\n" +
           Comment +
           "    for (int i = 0; i < n; i++)\n      a[i][j] *= 2;\n  }\n}\n";
  };
  EXPECT_EQ(checksOn(Nest(""), {}), Checks{"interchange"});
  EXPECT_EQ(checksOn(Nest("    /* loopcert: optimized */\n"), {}), Checks{});
}

TEST(Permissions, FollowABodyIntoTheLoopThatItIsFusedWith) {
  auto Unrolls = [](unsigned ForbiddenLine) {
    TempDir Dir;
    EngineOptions Options{.Goal = Profile::O1};
    Options.Forbids = [&](const LoopPlace &Loop, StringRef Check) {
      return Loop.Line == ForbiddenLine && Check == "loop-unroll-partial"
                 ? "NOLINT"
                 : "";
    };
    std::string File =
        Dir.write("a.c", "void f(int n, int *restrict a, int *restrict b) {\n"
                         "  for (int i = 0; i < n; i++) b[i] = a[i];\n"
                         "  for (int i = 0; i < n; i++) a[i] += b[i];\n}\n");
    LoopReport First =
        llvm::cantFail(optimize({File, Dir.path()}, Options)).Files[0].Loops[0];
    EXPECT_TRUE(llvm::is_contained(First.Passes, "loop-fuse"));
    return llvm::is_contained(First.Passes, "loop-unroll-partial");
  };
  EXPECT_TRUE(Unrolls(0));
  EXPECT_FALSE(Unrolls(3));
}

} // namespace
} // namespace loopcert::test
