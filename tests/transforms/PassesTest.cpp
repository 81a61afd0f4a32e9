#include "support/Programs.h"

#include "support/Files.h"
#include "support/Paths.h"
#include "transforms/cost/Target.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

using llvm::StringRef;

const Words PaperChecks = {"loop-silent", "loop-unswitch", "loop-unroll",
                           "loop-invert"};

class PaperPass : public testing::TestWithParam<std::string> {
protected:
  std::string Input = program(GetParam()), Check = "loop-" + GetParam();
};

TEST_P(PaperPass, FiresAloneOnEachFormAndDeclinesWhatItMust) {
  expectMarksAlone(Input, Check);
}

TEST_P(PaperPass, FiresUnderTheDefaultProfileUnlessItInverts) {
  FileReport File = rewriteText(Input, {.Checks = {Check}});
  if (Check == "loop-invert")
    EXPECT_EQ(File.After, File.Before);
  else
    expectMarks(File);
}

TEST_P(PaperPass, WorksWithAllTheOtherChecks) {
  for (Profile Goal : {Profile::Portable, Profile::Eager}) {
    SCOPED_TRACE(nameOf(Goal).str());
    expectSound(rewriteText(Input, {Goal}), {Goal});
  }
}

TEST_P(PaperPass, DoesWhatItsPageShows) {
  std::string Page = readFile(sourcePath("docs/checks/" + Check + ".md"));
  auto CodeAfter = [&](StringRef Heading) {
    StringRef Code =
        StringRef(Page).split(Heading).second.split("```c\n").second;
    return "#include <stdint.h>\n" + Code.split("```").first.str();
  };
  Profile Goal = Check == "loop-invert" ? Profile::Eager : Profile::Portable;
  EXPECT_NE(CodeAfter("\nBefore"), CodeAfter("\nAfter"));
  EXPECT_EQ(rewriteText(CodeAfter("\nBefore"), {Goal, {Check}}).After,
            CodeAfter("\nAfter"));
}

INSTANTIATE_TEST_SUITE_P(Passes, PaperPass,
                         testing::Values("unroll", "unswitch", "invert",
                                         "silent"),
                         [](const auto &Info) { return Info.param; });

TEST(Unroll, ThePapersFactorialBecomesItsValue) {
  for (std::string Body :
       {"  int x = 1;\n  for (int i = 1; i < 11; i++)\n    x = x * i;\n",
        "  int i, x;\n  x = 1;\n  i = 1;\n"
        "  while (i < 11) {\n    x = x * i;\n    i = i + 1;\n  }\n"})
    EXPECT_EQ(
        rewriteText("int fact(void) {\n" + Body + "  return x;\n}\n").After,
        "int fact(void) {\n  return 3628800;\n}\n");
}

TEST(Unroll, LeavesADelayLoopToItsAuthor) {
  std::string Text =
      "void f(void) {\n  for (int i = 0; i < 9; i++)\n    ;\n}\n";
  EXPECT_TRUE(StringRef(rewriteText(Text).Loops[0].Reason).contains("delay"));
  EXPECT_EQ(rewriteText(Text, {Profile::Eager}).After, "void f(void) {\n}\n");
}

TEST(Unroll, ALoopThatGoesWrongIsNotFolded) {
  std::string After =
      rewriteText(
          "int f(void) {\n  int x = 1;\n  for (int i = 1; i < 15; i++)\n"
          "    x *= i;\n  return x;\n}\n")
          .After;
  EXPECT_TRUE(StringRef(After).contains("return x;")) << After;
}

TEST(Unswitch, TakesAConditionalOperatorUnlessTheTextIsForKeeping) {
  std::string Text =
      "void f(int *a, int n, int up) {\n  for (int i = 0; i < n; i++)\n"
      "    a[i] = up ? a[i] + 1 : 0;\n}\n";
  EXPECT_EQ(rewriteText(Text, {.Checks = {"loop-unswitch"}}).After, Text);
  EXPECT_FALSE(
      StringRef(rewriteText(Text, {Profile::O1, {"loop-unswitch"}}).After)
          .contains('?'));
}

TEST(Unswitch, UsesTypesOnlyWhereTheBuildAllows) {
  std::string Text =
      "void f(int *a, int n, short *mode) {\n  for (int i = 0; i < n; i++)\n"
      "    if (*mode)\n      a[i] = 1;\n}\n";
  Words Only = {"loop-unswitch"};
  EXPECT_EQ(rewriteText(Text, {.Checks = Only}).Loops[0].Assumptions,
            Words{"strict-aliasing"});
  EXPECT_EQ(
      rewriteText(Text, {Profile::Eager, Only, {"-fno-strict-aliasing"}}).After,
      Text);
  EXPECT_EQ(rewriteText(Text, {Profile::CompCert, Only}).After, Text);
}

TEST(SkipRemoval, TakesAwayWhatARewriteEmptiesAndNothingElse) {
  EXPECT_EQ(
      rewriteText("void f(int *a, int n, int on) {\n"
                  "  if (n) {\n  }\n"
                  "  for (int i = 0; i < n; i++) {\n"
                  "    if (!on)\n      continue;\n    a[i] = 0;\n  }\n}\n",
                  {.Checks = {"loop-unswitch"}})
          .After,
      "void f(int *a, int n, int on) {\n"
      "  if (n) {\n  }\n"
      "  if (on) {\n    for (int i = 0; i < n; i++) {\n"
      "      a[i] = 0;\n    }\n  }\n}\n");
}

TEST(SkipRemoval, TakesAwayANestThatOnlyComputesItsBounds) {
  std::string After =
      rewriteText(
          "void f(int *a, int n, int on) {\n  for (int x = 0; x < n; x++) {\n"
          "    int last = a[x];\n    for (int k = 0; k < last; k++)\n"
          "      if (on)\n        a[k]++;\n  }\n}\n",
          {Profile::Eager})
          .After;
  EXPECT_TRUE(StringRef(After).contains("\n  if (on")) << After;
  EXPECT_FALSE(StringRef(After).contains("\n  } else")) << After;
}

TEST(DeadCode, WhatWasUnusedAlreadyStays) {
  std::string After = rewriteText("void f(int *a, int n) {\n  while (n--) {\n"
                                  "    int spare = 3;\n    a[n] = 0;\n  }\n}\n",
                                  {Profile::Eager, {"loop-invert"}})
                          .After;
  EXPECT_TRUE(StringRef(After).contains("do {\n      int spare = 3;")) << After;
}

TEST(Silent, AnEmptiedLoopStillNeverEnds) {
  std::string After =
      rewriteText(program("silent"), {.Checks = {"loop-silent"}}).After;
  EXPECT_FALSE(StringRef(After).contains("spins++"));
  TempDir Dir;
  std::string File =
      Dir.write("spin.c", After.substr(After.find("unsigned ticks")) +
                              "int main(int count, char **words) {\n"
                              "  int a[2] = {0};\n"
                              "  return counts(a, 1, 7 + count);\n}\n");
  ASSERT_EQ(run({"clang-19", "-O2", "-w", File, "-o", Dir.path("spin")}).Status,
            0);
  for (Words Command = {Dir.path("spin")}; Command.size() <= 5;
       Command.emplace_back("x"))
    EXPECT_EQ(
        run(Command, {.Seconds = Command.size() == 1 ? 60 : 0.2}).TimedOut,
        Command.size() > 1);
}

/// How often the rewritten text has the statement that each growth test
/// repeats.
size_t copiesIn(const std::string &Loops, Profile Goal) {
  Request With{Goal, PaperChecks};
  FileReport File = rewriteText(
      "void f(int *a, int n, const unsigned on) {\n" + Loops + "}\n", With);
  EXPECT_EQ(rewriteText(File.After, With).After, File.After);
  return StringRef(File.After).count("*= 3");
}

TEST(Growth, ManyInvariantTestsMakeFewCopies) {
  std::string Loop = "  for (int i = 0; i < n; i++) {\n    a[i] *= 3;\n";
  for (unsigned Bit = 0; Bit < 12; ++Bit)
    Loop +=
        "    if (on & " + std::to_string(1U << Bit) + ")\n      a[i] += i;\n";
  for (Profile Goal : {Profile::Portable, Profile::Eager}) {
    size_t Copies = copiesIn(Loop + "  }\n", Goal);
    EXPECT_GT(Copies, 1U);
    EXPECT_LE(Copies, transforms::targetFor(Goal).Growth.UnswitchCopies);
  }
}

TEST(Growth, ADeepNestStaysWithinTheLimit) {
  std::string Nest, Index = "0";
  for (char Name = 'p'; Name <= 'y'; ++Name) {
    Nest += llvm::formatv("  for (int {0} = 0; {0} < 3; {0}++)\n", Name).str();
    Index.append(" + ").push_back(Name);
  }
  Nest += "    a[" + Index + "] *= 3;\n";
  for (Profile Goal : {Profile::Portable, Profile::Eager}) {
    size_t Copies = copiesIn(Nest, Goal);
    EXPECT_GT(Copies, 1U);
    // Each copy loads, multiplies and stores.
    EXPECT_LE(3 * Copies, transforms::targetFor(Goal).Growth.UnrolledSize);
  }
}

TEST(Growth, AFunctionWithAFarDeeperNestIsNotTried) {
  std::string Text = "void f(int *p) {\n";
  for (int Depth = 0; Depth < 300; ++Depth)
    Text += "for (int i = 0; i < 3; i++)\n";
  FileReport File = rewriteText(Text + "*p ^= 1;\n}\n");
  ASSERT_EQ(File.Loops.size(), 300U);
  for (const LoopReport &Loop : File.Loops)
    EXPECT_EQ(Loop.Reason, "its function has loops nested more than 32 deep");
}

TEST(Growth, TestsAndTripsTogetherStayWithinTheLimit) {
  std::string Nest;
  for (char Name = 'p'; Name <= 'u'; ++Name)
    Nest += llvm::formatv("  for (int {0} = 0; {0} < 4; {0}++) {{\n"
                          "    if (on == '{0}')\n      a[{0}]++;\n",
                          Name)
                .str();
  EXPECT_LE(3 * copiesIn(Nest + "    a[n] *= 3;\n}}}}}}\n", Profile::Eager),
            transforms::Limits::TotalSize);
}

size_t machineCodeSize(const std::string &Text) {
  TempDir Dir;
  Dir.write("harness.h",
            "#include <stdio.h>\nvoid emit(long);\nint ask(void);\n");
  RunResult Built =
      run({"gcc", "-w", "-c", Dir.write("a.c", Text), "-o", Dir.path("a.o")});
  EXPECT_EQ(Built.Status, 0) << Built;
  std::string Table = run({"size", Dir.path("a.o")}).Out;
  return std::stoul(Table.substr(Table.find('\n')));
}

TEST(SizeProfile, ShrinksTheCode) {
  for (const char *Name : {"unroll", "unswitch", "silent"}) {
    FileReport File = rewriteText(program(Name), {Profile::Size});
    EXPECT_NE(File.After, File.Before) << Name;
    EXPECT_LE(machineCodeSize(File.After), machineCodeSize(File.Before))
        << Name;
  }
}

TEST(CompCertProfile, AddsNothingBeyondC99) {
  Request With{Profile::CompCert, {}, {"-std=c99", "-pedantic-errors"}};
  for (const char *Name : {"unroll", "unswitch"}) {
    FileReport File = rewriteText(program(Name), With);
    EXPECT_NE(File.After, File.Before);
    expectSound(File, With);
    for (const LoopReport &Loop : File.Loops)
      for (const std::string &Assumed : Loop.Assumptions)
        EXPECT_EQ(Assumed, "restrict");
  }
}

TEST(Pipeline, TakesAsManyRoundsForManyLoopsAsForFew) {
  auto RoundsFor = [](unsigned Count) {
    std::string Text = "int f(int *a, int n, int m) {\n  int i, s = 0;\n";
    for (unsigned Index = 0; Index < Count; ++Index)
      Text += "  for (i = 0; i < n; i++) { if (m) a[i] = 1; else a[i] += 2; }\n"
              "  for (i = 0; i < 3; i++) s += a[i];\n";
    unsigned Last = 0;
    for (const LoopReport &Loop :
         rewriteText(Text + "  return s;\n}\n", {Profile::Eager, PaperChecks})
             .Loops) {
      EXPECT_EQ(Loop.Status, LoopStatus::Rewritten);
      for (ChainIndex Chain : Loop.Chains)
        Last = std::max(Last, Chain.Round);
    }
    return Last;
  };
  EXPECT_EQ(RoundsFor(30), RoundsFor(3));
}

// The traps of C that copying and printing can fall into.

const Words CopyingChecks = {"loop-unswitch", "loop-unroll"};

FileReport checkTrap(const std::string &Name, const Words &Flags = {}) {
  Request With{Profile::Eager, CopyingChecks, Flags};
  FileReport File = rewriteText(program("traps/" + Name), With);
  expectMarks(File);
  expectSound(File, With);
  return File;
}

TEST(Trap, ALiteralKeepsTheVariablesType) { checkTrap("literals"); }

TEST(Trap, ACopyDuplicatesNothingThatExistsOnce) { checkTrap("copying"); }

TEST(Trap, NewTextParsesAsMeantInC89) {
  checkTrap("syntax", {"-std=c89", "-pedantic-errors"});
  Request All{Profile::Eager, {}, {"-std=c89", "-pedantic-errors"}};
  expectSound(rewriteText(program("traps/syntax"), All), All);
}

TEST(Trap, MacrosAndHiddenCodeKeepTheirMeaningInOtherBuilds) {
  FileReport File = checkTrap("preprocessor");
  for (const char *Flag : {"-DOTHER", "-DNDEBUG"})
    EXPECT_TRUE(runCases(File.After, {"gcc", Flag}) ==
                runCases(File.Before, {"gcc", Flag}))
        << Flag;
}

TEST(Trap, AnEndlessLoopDoesNotComeToEnd) {
  FileReport File = rewriteText(program("traps/termination"), {Profile::Eager});
  expectMarks(File);
  TempDir Dir;
  std::string Program = Dir.path("spin");
  ASSERT_EQ(
      run({"clang-19", "-O2", Dir.write("spin.c", File.After), "-o", Program})
          .Status,
      0);
  EXPECT_EQ(run({Program}).Out, "ended\n");
  for (const char *Case : {"1", "2", "3"})
    EXPECT_TRUE(run({Program, Case}, {.Seconds = 0.2}).TimedOut) << Case;
}

} // namespace
} // namespace loopcert::test
