#include "tool/config/Config.h"
#include "tool/config/LineFilter.h"
#include "tool/config/NoLint.h"

#include <gtest/gtest.h>

#include <random>

namespace loopcert {
namespace {

std::string problemIn(llvm::StringRef Yaml) {
  return llvm::toString(parseConfig(Yaml, "f").takeError());
}

TEST(Config, ReadsListsAndBlocks) {
  Config Read = llvm::cantFail(
      parseConfig("Checks: >\n  -*,\n  loop-unroll\n"
                  "WarningsAsErrors: [loop-silent, loop-invert]\n"
                  "ExtraArgs:\n  - -DA=\"b c\"\n"
                  "SingleConfig: yes\nFormatStyle:\n",
                  "f"));
  EXPECT_EQ(CheckList(Read.Checks).checks(),
            std::vector<std::string>{"loop-unroll"});
  EXPECT_EQ(Read.WarningsAsErrors, "loop-silent,loop-invert");
  EXPECT_EQ(Read.ExtraArgs, std::vector<std::string>{"-DA=\"b c\""});
  EXPECT_EQ(Read.SingleConfig, true);
  EXPECT_EQ(llvm::cantFail(parseConfig(Read.toYaml(), "f")).toYaml(),
            Read.toYaml());
  EXPECT_EQ(problemIn("# only a comment\n"), "");
}

TEST(Config, NamesTheLineOfAFault) {
  EXPECT_EQ(problemIn("\nProfile: [O2]"),
            "f:2: 'Profile' takes a single value");
  EXPECT_EQ(problemIn("Profile: O2\nProfile: O3"),
            "f:2: the key 'Profile' is given twice");
  EXPECT_EQ(problemIn("ExtraArg: [-g]"),
            "f:1: unknown key 'ExtraArg'; did you mean 'ExtraArgs'?");
  EXPECT_EQ(problemIn("Checks"), "f: expected lines of the form 'Key: value'");
  EXPECT_EQ(problemIn("\n# caf\xE9"),
            "f:2: this line is not UTF-8; save the file as UTF-8");
  EXPECT_TRUE(problemIn("Checks: *").starts_with("f:1: "));
}

TEST(Config, DamagedTextGivesAnErrorOrSettingsThatReadBack) {
  const std::string Valid = "Checks: '-*,loop-unroll'\nExtraArgs: [-g, \"x\"]\n"
                            "FormatStyle: |\n  llvm\nExtraArgsBefore:\n- a\n";
  const std::string Bytes("[]{}:,'\"&*!|>-?#\n\t \\\xFF\0", 22);
  std::mt19937 Random(1);
  for (int Round = 0; Round < 3000; ++Round) {
    std::string Text = Valid;
    for (int Change = 0; Change < 3; ++Change)
      Text[Random() % Text.size()] = Bytes[Random() % Bytes.size()];
    llvm::Expected<Config> Read = parseConfig(Text, "f");
    if (Read)
      EXPECT_EQ(problemIn(Read->toYaml()), "") << Text;
    else
      EXPECT_TRUE(llvm::toString(Read.takeError()).starts_with("f:")) << Text;
  }
}

TEST(LineFilter, AdmitsListedLinesOfListedFiles) {
  LineFilter Filter = llvm::cantFail(LineFilter::parse(
      R"([{"name":"a.c","lines":[[2,3],[7,7]]},{"name":"b.h"}])"));
  for (unsigned Line = 1; Line < 9; ++Line)
    EXPECT_EQ(Filter.admits("/x/a.c", Line),
              Line == 2 || Line == 3 || Line == 7);
  EXPECT_TRUE(Filter.admits("/x/b.h", 99));
  EXPECT_FALSE(Filter.admits("/x/c.c", 2));
  EXPECT_TRUE(LineFilter().admits("/x/c.c", 2));
}

TEST(NoLint, MarkersCoverTheirLinesAndChecks) {
  NoLintComments Comments("// NOLINT\r\n"
                          "// NOLINTNEXTLINE(loop-unr*, other)\n"
                          "\n"
                          "// NOLINT(bugprone-*) NOLINTS\n"
                          "// NOLINTBEGIN(*,-loop-silent)\n"
                          "\n"
                          "// NOLINTEND(*,-loop-silent)\n"
                          "// NOLINTBEGIN(bugprone-*)\n");
  auto Covered = [&](const char *Check) {
    std::string Lines;
    for (unsigned Line = 1; Line < 10; ++Line)
      if (!Comments.markerFor(Line, Check).empty())
        Lines += std::to_string(Line);
    return Lines;
  };
  EXPECT_EQ(Covered("loop-unroll"), "13567");
  EXPECT_EQ(Covered("loop-silent"), "1");
  EXPECT_TRUE(Comments.unmatched().empty());
  EXPECT_EQ(NoLintComments("\n// NOLINTEND\n").unmatched().at(0).Line, 2U);
}

} // namespace
} // namespace loopcert
