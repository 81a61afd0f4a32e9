// Each input marks its loops with `// rewritten`, or with a part of the reason
// why the check must leave them alone.

#include "support/Files.h"
#include "support/Paths.h"
#include "support/Process.h"
#include "tool/engine/Engine.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

#include <random>

namespace loopcert::test {
namespace {

using llvm::StringRef;

const std::string Inputs = sourcePath("tests/data/nests");

FileReport rewrite(const std::string &Path, Profile Goal,
                   const std::string &OnlyCheck = "") {
  EngineOptions Options{.Goal = Goal};
  if (!OnlyCheck.empty())
    Options.IsEnabled = [&](StringRef Check) { return Check == OnlyCheck; };
  return llvm::cantFail(optimize({Path, Inputs, {"-I" + Inputs}}, Options))
      .Files.front();
}

RunResult behaviourOf(const std::string &Text) {
  TempDir Folder;
  return compileAndRun({"gcc", "-O1", "-fsanitize=undefined",
                        "-fno-sanitize-recover", "-I" + Inputs,
                        Folder.write("program.c", Text)});
}

void expectSameBehaviour(const FileReport &File) {
  for (const LoopReport &Loop : File.Loops)
    EXPECT_NE(Loop.Status, LoopStatus::Unproved)
        << "line " << Loop.Line << ": " << Loop.Reason;
  RunResult Before = behaviourOf(File.Before);
  ASSERT_EQ(Before.Status, 0) << Before.Err;
  EXPECT_EQ(behaviourOf(File.After), Before) << File.After;
}

class NestCheck : public testing::TestWithParam<std::string> {
protected:
  std::string Input = Inputs + "/" + GetParam() + ".c",
              Check = "loop-" + GetParam();
};

TEST_P(NestCheck, FiresAloneExactlyWhereItIsLegal) {
  FileReport File = rewrite(Input, Profile::Eager, Check);
  llvm::SmallVector<StringRef> Lines;
  StringRef(File.Before).split(Lines, '\n');
  for (const LoopReport &Loop : File.Loops) {
    StringRef Expected = Lines[Loop.Line - 1].split("// ").second;
    if (Expected == "rewritten") {
      EXPECT_EQ(Loop.Passes, std::vector{Check})
          << "line " << Loop.Line << ": " << Loop.Reason;
    } else if (!Expected.empty()) {
      EXPECT_TRUE(StringRef(Loop.Reason).contains(Expected))
          << "line " << Loop.Line << ": " << Loop.Reason;
    }
  }
  expectSameBehaviour(File);

  TempDir Folder;
  EXPECT_EQ(
      rewrite(Folder.write("again.c", File.After), Profile::Eager, Check).After,
      File.After);
}

TEST_P(NestCheck, WorksWithTheOtherChecks) {
  FileReport File = rewrite(Input, Profile::O1);
  EXPECT_NE(File.After, File.Before);
  expectSameBehaviour(File);
}

TEST_P(NestCheck, MakesNoOverlapTestForKeptCodeOrCompCert) {
  for (Profile Goal : {Profile::Portable, Profile::Size, Profile::CompCert})
    for (const LoopReport &Loop : rewrite(Input, Goal).Loops)
      EXPECT_FALSE(llvm::is_contained(Loop.Assumptions, "flat-addresses"));
}

INSTANTIATE_TEST_SUITE_P(Nests, NestCheck,
                         testing::Values("interchange", "distribute", "fuse",
                                         "jam", "tile", "version"),
                         [](const auto &Info) { return Info.param; });

/// Nests with arbitrary dependences, so that only the validator stands between
/// a check and wrong code.
class NestGenerator {
public:
  explicit NestGenerator(unsigned Seed) : Random(Seed) {}

  std::string program(unsigned Cases) {
    std::string Text = "#include \"harness.h\"\n", Calls;
    for (unsigned Index = 0; Index < Cases; ++Index) {
      std::string Name = "f" + std::to_string(Index);
      Text += "static void " + Name +
              "(int n, int m, unsigned *a, unsigned *b) {\n"
              "  unsigned t = 1;\n  int i = 0, j = 0;\n" +
              nest() +
              pick({"", "", "  h[0][0] = t;\n", "  h[0][0] = i + j;\n"}) +
              "}\n";
      Calls += "  check(" + Name + ");\n";
    }
    return Text + "int main(void) {\n" + Calls + "}\n";
  }

private:
  std::string pick(std::initializer_list<std::string> Choices) {
    return Choices.begin()[Random() % Choices.size()];
  }
  std::string near(const std::string &Counter) {
    return Counter + pick({"", "", "", " + 1", " - 1"});
  }
  std::string cell(const std::string &J) {
    std::string Row = near("i"), Column = near(J);
    std::string Pair = "[" + Row + "][" + Column + "]";
    return pick({"g" + Pair, "g" + Pair, "h" + Pair,
                 "h[" + Column + "][" + Row + "]",
                 "a[(" + Row + ") * n + " + Column + "]", "b[" + Column + "]",
                 "g[0][" + Row + "]", "t"});
  }
  std::string statement(const std::string &J) {
    std::string Text =
        pick({"", "", "", "if (i != " + J + ") ", "if (h[i][1] & 8) "});
    Text += cell(J);
    Text += pick({" = 3 * ", " += ", " *= 1 + "});
    return (J == "j" ? "      " : "    ") + Text + cell(J) + " + i;\n";
  }
  std::string nest() {
    std::string Inner =
        "    for (" +
        pick({"j = 1; j < m; j++", "j = 1; j < n; j++", "j = 1; j <= i; j++",
              "j = i; j < n; j++", "j = m; j > 0; j -= 2"}) +
        ") {\n";
    std::string Text = "  for (i = 1; i < n; i++) {\n";
    for (unsigned Parts = 1 + Random() % 2; Parts > 0; --Parts) {
      if (Random() % 4 == 0)
        Text += statement("1");
      Text += Inner + statement("j");
      if (Random() % 2 == 0)
        Text += statement("j");
      Text += "    }\n";
    }
    return Text + "  }\n";
  }

  std::mt19937 Random;
};

class RandomNests : public testing::TestWithParam<std::string> {};

/// With --gtest_shuffle, the seed is --gtest_random_seed.
TEST_P(RandomNests, BehaveAlike) {
  unsigned Seed = GTEST_FLAG_GET(shuffle)
                      ? testing::UnitTest::GetInstance()->random_seed()
                      : 1;
  TempDir Folder;
  FileReport File =
      rewrite(Folder.write("random.c", NestGenerator(Seed).program(16)),
              Profile::Eager, "loop-" + GetParam());
  EXPECT_NE(File.After, File.Before);
  expectSameBehaviour(File);
}

INSTANTIATE_TEST_SUITE_P(Nests, RandomNests,
                         testing::Values("interchange", "distribute", "fuse",
                                         "jam", "tile"),
                         [](const auto &Info) { return Info.param; });

} // namespace
} // namespace loopcert::test
