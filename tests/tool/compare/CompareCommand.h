// Runs `loopcert compare` on two texts.

#ifndef LOOPCERT_TESTS_TOOL_COMPARE_COMPARECOMMAND_H
#define LOOPCERT_TESTS_TOOL_COMPARE_COMPARECOMMAND_H

#include "support/Loopcert.h"

#include <gtest/gtest.h>

namespace loopcert::test {

class CompareCommand : public testing::Test {
protected:
  RunResult compare(const std::string &Old, const std::string &New,
                    std::vector<std::string> More = {}) {
    More.insert(More.begin(),
                {"compare", Dir.write("old.c", Old), Dir.write("new.c", New)});
    return runLoopcert(More);
  }
  RunResult comparePair(const std::string &Name,
                        std::vector<std::string> More = {}) {
    std::string Text =
        readFile(sourcePath("tests/data/compare/" + Name + ".c"));
    return compare("#define OLD\n" + Text, Text, std::move(More));
  }
  static void expect(const RunResult &Run, int Status,
                     const std::string &Text) {
    EXPECT_EQ(Run.Status, Status) << Run;
    EXPECT_NE((Run.Out + Run.Err).find(Text), std::string::npos) << Run;
  }
  void expectProved(const std::string &Old, const std::string &New,
                    const std::string &Text = "f: proved\n") {
    SCOPED_TRACE(Old + "\n" + New);
    expect(compare(Old, New), 0, Text);
  }
  void expectUnproved(const std::string &Old, const std::string &New,
                      const std::string &Flag = "-w") {
    RunResult Run = compare(Old, New, {"--", Flag});
    EXPECT_TRUE(Run.Status == 1 || Run.Status == 3) << Old << "\n"
                                                    << New << "\n"
                                                    << Run;
  }
  TempDir Dir;
};

} // namespace loopcert::test

#endif
