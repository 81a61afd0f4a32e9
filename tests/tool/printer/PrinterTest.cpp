// tests/data/printer/NAME.c must become NAME.expected.c.

#include "support/Files.h"
#include "support/Paths.h"
#include "tool/engine/Edits.h"
#include "tool/engine/Engine.h"
#include "tool/printer/Code.h"
#include "transforms/syntax/Lines.h"

#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

using llvm::StringRef;

std::string data(const std::string &Name) {
  return readFile(sourcePath("tests/data/printer/" + Name));
}

/// The lines end with each of \p Ends in turn.
std::string withLineEnds(StringRef Text, llvm::ArrayRef<StringRef> Ends) {
  std::string Result;
  size_t Line = 0;
  for (char C : Text)
    Result += C == '\n' ? Ends[Line++ % Ends.size()] : StringRef(&C, 1);
  return Result;
}

std::string withCrLf(StringRef Text) { return withLineEnds(Text, {"\r\n"}); }

class Printer : public testing::Test {
protected:
  Printer() {
    Options.IsEnabled = [](StringRef Check) {
      return Check == "loop-unroll" || Check == "loop-unswitch" ||
             Check == "loop-invert";
    };
  }
  FileReport rewrite(const std::string &Text) {
    return llvm::cantFail(
               optimize({Dir.write("a.c", Text), Dir.path(), Flags}, Options))
        .Files.front();
  }

  /// The function of \p Source is rewritten, but not if the printer writes
  /// \p Wrong for \p Right.
  void expectRejected(const std::string &Source, const std::string &Right,
                      const std::string &Wrong) {
    std::string Text = "void emit(long);\n" + Source;
    Options.Reformat = nullptr;
    std::string Good = rewrite(Text).After;
    ASSERT_TRUE(StringRef(Good).contains(Right)) << Good;
    Options.Reformat = [&](const SourceFile &, unsigned, unsigned,
                           std::vector<TextEdit> Edits) {
      for (TextEdit &Edit : Edits)
        if (size_t At = Edit.New.find(Right); At != std::string::npos)
          Edit.New.replace(At, Right.size(), Wrong);
      return Edits;
    };
    FileReport File = rewrite(Text);
    EXPECT_EQ(File.After, Text) << Wrong;
    EXPECT_TRUE(StringRef(File.Loops[0].Reason).contains("was not proved"))
        << Wrong << ": " << File.Loops[0].Reason;
  }

  TempDir Dir;
  EngineOptions Options;
  std::vector<std::string> Flags;
};

class Layout : public Printer, public testing::WithParamInterface<std::string> {
protected:
  Layout() {
    if (GetParam() == "gnu")
      Options.Goal = Profile::Eager;
    if (GetParam() == "allman")
      Flags = {"-std=c89"};
  }
  std::string Input = data(GetParam() + ".c"),
              Expected = data(GetParam() + ".expected.c");
};

TEST_P(Layout, IsAsExpected) {
  EXPECT_EQ(rewrite(Input).After, Expected);
  EXPECT_EQ(rewrite(Expected).After, Expected);
}

TEST_P(Layout, KeepsCrLf) {
  EXPECT_EQ(rewrite(withCrLf(Input)).After, withCrLf(Expected));
}

TEST_P(Layout, KeepsCr) {
  EXPECT_EQ(rewrite(withLineEnds(Input, {"\r"})).After,
            withLineEnds(Expected, {"\r"}));
}

TEST_P(Layout, IsTheSameWithMixedLineEnds) {
  std::string Mixed = withLineEnds(Input, {"\r\n", "\n", "\r\n", "\r", "\r\n"});
  std::string After = rewrite(Mixed).After, WithLf;
  EXPECT_EQ(firstLine(After), firstLine(Mixed));
  for (StringRef Line : linesOf(After))
    WithLf += withoutLineEnd(Line).str() + "\n";
  EXPECT_EQ(WithLf, Expected + "\n");
}

INSTANTIATE_TEST_SUITE_P(Printer, Layout,
                         testing::Values("tabs", "allman", "gnu", "comments",
                                         "notation", "uses"),
                         [](const auto &Info) { return Info.param; });

TEST_F(Printer, CopiesKeepTheirLineNumbersForTheBuild) {
  Options.KeepLines = true;
  std::string After =
      rewrite("void emit(int);\nvoid f(void) {\n  for (int i = 0; i < 2; i++)\n"
              "    emit(i);\n  emit(9);\n}\n")
          .After;
  EXPECT_TRUE(StringRef(After).contains("\n# 4\n  emit(1);\n  emit(9);"))
      << After;
}

TEST_F(Printer, CopiesOfPreprocessedTextKeepTheirLineNumbers) {
  Options.KeepLines = true;
  std::string Text = R"(# 1 "x.c"
# 1 "x.h" 1
void emit(int, int);
# 12 "x.c" 2
void f(int n) {
  for (int i = 0; i < 2; i++) for (int j = 0; j < 2; j++) emit(n, 13);
  for (int i = 0; i < 2; i++) {
    emit(n + 0 *
# 15 "x.c" 3 4
        7
# 15 "x.c"
        , 15);
# 40 "x.c"
    emit(n, 40);
  }
  emit(n, 42);
}
)";
  std::string After = rewrite(Text).After;
  std::vector<unsigned> Calls;
  unsigned Number = 1;
  for (StringRef Line : linesOf(After)) {
    EXPECT_EQ(Line.contains('#'), Line.starts_with("# ")) << After;
    if (Line.contains("emit(n"))
      Calls.push_back(Number);
    Number = lineDirective(Line).value_or(Number + 1);
  }
  EXPECT_EQ(Calls, std::vector<unsigned>({13, 13, 13, 13, 15, 40, 15, 40, 42}))
      << After;
}

TEST_F(Printer, ALineMarkerThatChangesTheFileStays) {
  Options.KeepLines = true;
  std::string Text = R"(# 1 "x.c"
void emit(int);
void f(void) {
  for (int i = 0; i < 2; i++) {
# 40 "x.y"
    emit(i);
  }
  emit(9);
}
)";
  EXPECT_EQ(StringRef(rewrite(Text).After).count("# 40 \"x.y\"\n    emit(i);"),
            1U);
}

TEST_F(Printer, ALiteralOfAnotherTypeIsRejected) {
  expectRejected("void f(int x) {\n  for (unsigned i = 1; i < 3; i++)\n    "
                 "emit((x + i) / 2);\n}\n",
                 "2U", "2");
}

TEST_F(Printer, LostParenthesesAreRejected) {
  expectRejected("void f(int x) {\n  for (int i = x; i < x + 2; i++)\n    "
                 "emit(i * 3);\n}\n",
                 "(x + 1) * 3", "x + 1 * 3");
}

TEST_F(Printer, MergedTokensAreRejected) {
  expectRejected("void f(int x, int y) {\n  for (int i = x; i < x + 1; i++)\n  "
                 "  emit(y - -i);\n  emit(y);\n}\n",
                 "y - -x", "y---x");
}

TEST_F(Printer, LostBracesAreRejected) {
  expectRejected("void f(int x) {\n  if (x)\n    for (int i = 0; i < 2; i++)\n "
                 "     emit(i);\n}\n",
                 "emit(1);\n  }", "}\n  emit(1);");
}

TEST_F(Printer, ACapturedNameIsRejected) {
  expectRejected(
      "void f(int x) {\n  for (int i = 0; i < 2; i++)\n    emit(x + i);\n}\n",
      "emit(x + 1);", "{ int x = 0; emit(x + 1); }");
}

TEST_F(Printer, AStepThatContinueSkipsIsRejected) {
  Options.Goal = Profile::Eager;
  expectRejected("void f(int n) {\n  for (int i = 0; i < n; i++) {\n    if (i "
                 "== 3)\n      continue;\n"
                 "    emit(i);\n  }\n}\n",
                 "} while (i++, i < n)", "i++; } while (i < n)");
}

TEST_F(Printer, ATestThatLetsTheCompilerEndTheLoopIsRejected) {
  expectRejected("void f(unsigned x, int m) {\n  for (;;) {\n    if (x == 7)\n "
                 "     break;\n"
                 "    if (m)\n      x += 2;\n    else\n      x += 4;\n  }\n}\n",
                 "for (;;)", "while (x != 7)");
}

TEST(Code, PartsTokensThatWouldMerge) {
  using printer::Code;
  EXPECT_EQ((Code("x -") + "-1").text(), "x - -1");
  EXPECT_EQ((Code("x/") + "*p").text(), "x/ *p");
  EXPECT_EQ((Code("return") + "0").text(), "return 0");
  EXPECT_EQ((Code("0xe") + "+1").text(), "0xe +1");
  EXPECT_EQ((Code("x-") + "1").text(), "x-1");
}

} // namespace
} // namespace loopcert::test
