#include "CompareCommand.h"
#include "semantics/obligation/WorkLimit.h"
#include "support/Loopcert.h"
#include "tool/compare/Comparison.h"

#include "llvm/Support/Path.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

using Result = Difference::Result;

/// A pair is one file, whose old side is under `#ifdef OLD`.
Difference comparePair(const std::string &Path, Solver &Smt) {
  auto Old = llvm::cantFail(lowerForComparison({Path, "/", {"-DOLD"}}));
  auto New = llvm::cantFail(lowerForComparison({Path, "/", {}}));
  std::vector<Difference> All = compareUnits(*Old, *New, Smt);
  if (All.empty()) {
    ADD_FAILURE() << Path << ": no difference was seen";
    return {};
  }
  return *std::ranges::max_element(All, {}, &Difference::Outcome);
}

struct Tally {
  size_t Pairs = 0;
  std::map<Result, size_t> Count;
  /// The pairs that got another result than the wanted one.
  std::string Others;
};

Tally compareFolder(const std::string &Folder, Result Wanted) {
  Solver Smt;
  Tally Total;
  for (const std::string &Path :
       listFiles(sourcePath("tests/data/compare/" + Folder), ".c")) {
    Difference Worst = comparePair(Path, Smt);
    ++Total.Pairs;
    ++Total.Count[Worst.Outcome];
    if (Worst.Outcome != Wanted)
      Total.Others +=
          llvm::sys::path::stem(Path).str() + ": " + Worst.Detail + "\n";
  }
  std::cout << Total.Count[Wanted] << " of " << Total.Pairs << " " << Folder
            << " pairs were decided\n"
            << Total.Others;
  return Total;
}

TEST(ComparePairs, ProvesRightRewrites) {
  Tally Right = compareFolder("right", Result::Proved);
  EXPECT_GE(Right.Pairs, 40U);
  EXPECT_EQ(Right.Count[Result::Refuted], 0U);
  EXPECT_GE(Right.Count[Result::Proved] * 100, Right.Pairs * 90);
}

TEST(ComparePairs, RefutesWrongRewritesAndProvesNone) {
  Tally Wrong = compareFolder("wrong", Result::Refuted);
  EXPECT_GE(Wrong.Pairs, 60U);
  EXPECT_EQ(Wrong.Count[Result::Proved], 0U);
  EXPECT_GE(Wrong.Count[Result::Refuted] * 100, Wrong.Pairs * 80);
}

TEST(ComparePairs, RunningOutOfWorkGivesNoFalseVerdict) {
  Solver Smt;
  for (auto [Name, Truth] : {std::pair("right/unroll_by_4", Result::Proved),
                             std::pair("wrong/lost_remainder", Result::Refuted),
                             std::pair("wrong/rare_value", Result::Unknown)}) {
    std::string Path = sourcePath("tests/data/compare/") + Name + ".c";
    for (uint64_t Units = 1; Units < 4'000'000; Units *= 2) {
      WorkLimit Little(Units);
      Result Found = comparePair(Path, Smt).Outcome;
      EXPECT_TRUE(Found == Result::Unknown || (Found == Truth && Units > 1))
          << Name << " with " << Units;
    }
  }
}

TEST_F(CompareCommand, ExitsWithItsVerdict) {
  expect(comparePair("right/unswitch_if"), 0, "f: proved\n");
  expect(comparePair("wrong/lost_remainder"), 1, "f: refuted\n");
  expect(comparePair("wrong/rare_value"), 3, "f: unknown\n  no proof");
  expect(compare("int x;", "/* a comment */ int x;"), 0,
         "no definition differs");
}

TEST_F(CompareCommand, ALongSearchLeavesWorkForLongTests) {
  std::string Head = "int last, m[16][16];\nvoid f(void) {\n",
              Rows = "for (int r = 0; r < 16; r++)\n",
              Columns = "for (int c = 0; c < 16; c++)\n",
              Body = "{ if (m[r][c] & 4) last = 7; last++; }\n}\n";
  expect(compare(Head + Rows + Columns + Body, Head + Columns + Rows + Body), 1,
         "f: refuted\n");
}

TEST_F(CompareCommand, AHardFunctionLeavesWorkForTheOthers) {
  auto File = [](const std::string &Rare, const std::string &Twice) {
    return "void g(int *);\nint t[20000];\nvoid f(int n) {\n"
           "for (int i = 0; i < 20000; i++) { t[i] = i; g(t); " +
           Rare + " }\n}\nunsigned h(unsigned x) { return " + Twice + "; }\n";
  };
  RunResult Run = compare(
      File("", "x + x"),
      File("if (i == 19999 && (n ^ i) == 864197523) t[0] = 1;", "2 * x"));
  expect(Run, 3, "f: unknown\n");
  expect(Run, 3, "h: proved\n");
}

TEST_F(CompareCommand, RunsCopiesOfLargeStructs) {
  std::string Head = "struct { int v[200000]; } a, b;\nvoid f(void) { a = b; ";
  expect(compare(Head + "}", Head + "a.v[7] = -1; }"), 1, "b = {800000 bytes}");
}

TEST_F(CompareCommand, NamesTheAssumptionsThatItNeeds) {
  expect(comparePair("right/hoist_restrict"), 0, "  assuming restrict\n");
  expect(comparePair("right/hoist_float"), 0, "  assuming quiet-floats\n");
  EXPECT_NE(comparePair("right/hoist_float", {"--", "-frounding-math"}).Status,
            0);
}

TEST_F(CompareCommand, GivesTheCounterexampleInSourceTerms) {
  RunResult Run = comparePair("wrong/events_swapped");
  for (const char *Text : {"n = ", "start(0)", "stop(0)"})
    expect(Run, 1, Text);
}

TEST_F(CompareCommand, HeedsTheFlags) {
  expect(comparePair("wrong/new_overflow"), 1, "refuted");
  expect(comparePair("wrong/new_overflow", {"--", "-fwrapv"}), 0, "proved");
}

TEST_F(CompareCommand, SeesChangesOutsideFunctionBodies) {
  expect(compare("int g = 1;", "int g = 2;"), 3, "g: unknown");
  expect(compare("int g;", "long g;"), 3, "g: unknown");
  expect(compare("int g;", "static int g;"), 3, "g: unknown");
  expect(compare("int g, h;", "int g;"), 3, "h: unknown");
  expect(compare("struct s { int a; };", "struct s { char a; };"), 3,
         "unknown");
  expect(compare("void f(void) {}", ""), 3, "only the old file defines it");
  expect(compare("int f(void) { return 1; }", "long f(void) { return 1; }"), 3,
         "f: unknown");
}

TEST_F(CompareCommand, ComparesTheFunctionsOfHeaders) {
  Dir.write("a.h", "static inline int one(void) { return 1; }\n");
  Dir.write("b.h", "static inline int one(void) { return 2; }\n");
  expect(compare("#include \"a.h\"\n", "#include \"b.h\"\n"), 1,
         "one: refuted");
}

TEST_F(CompareCommand, DoesNotTakeACallOfAHelperForAnEvent) {
  std::string Helper =
      "__attribute__((noinline)) static int half(int x) { return x / 2; }\n";
  expect(compare(Helper + "int f(int x) { return half(x) - half(x); }",
                 Helper + "int f(int x) { int h = half(x); return h - h; }"),
         3, "no difference in");
}

TEST_F(CompareCommand, RejectsBadInput) {
  expect(compare("int x;", "int f( {"), 2, "new.c:1:");
  expect(runLoopcert({"compare", Dir.path("none.c"), Dir.path("old.c")}), 2,
         "none.c");
  expect(runLoopcert({"compare", Dir.path("old.c")}), 2, "usage:");
  expect(compare("", "", {"--solvr=z3"}), 2, "--solver");
  expect(comparePair("right/unroll_by_4", {"--solver=" + Dir.path("none")}), 2,
         "none");
}

} // namespace
} // namespace loopcert::test
