#include "tool/output/Diff.h"

#include "support/Files.h"
#include "support/Process.h"
#include "tool/engine/Edits.h"

#include <gtest/gtest.h>

#include <random>

namespace loopcert {
namespace {

TEST(Diff, ShowsOnlyChangedLinesAndTheirContext) {
  EXPECT_EQ(unifiedDiff("x.c", "1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n",
                        {{8, "5\n6", "five\n6"}}),
            "--- a/x.c\n+++ b/x.c\n@@ -2,7 +2,7 @@\n"
            " 2\n 3\n 4\n-5\n+five\n 6\n 7\n 8\n");
}

TEST(Diff, PatchReproducesRandomEdits) {
  std::mt19937 Random(1);
  auto RandomText = [&](size_t Length) {
    std::string Text;
    while (Text.size() < Length)
      Text += "ab\n\r"[Random() % 4];
    return Text;
  };
  test::TempDir Folder;
  std::string Patch;
  std::vector<std::string> Expected;
  while (Expected.size() < 300) {
    std::string Before = RandomText(1 + Random() % 150);
    std::vector<TextEdit> Edits;
    for (unsigned At = Random() % 20; At <= Before.size();
         At += 4 + Random() % 40)
      Edits.push_back(
          {At, Before.substr(At, Random() % 5), RandomText(Random() % 5)});
    std::string Name = std::to_string(Expected.size());
    Folder.write(Name, Before);
    Patch += unifiedDiff(Name, Before, Edits);
    Expected.push_back(llvm::cantFail(applyEdits(Before, Edits)));
  }
  test::RunResult Result =
      test::run({"patch", "-p1", "--fuzz=0"},
                {.Directory = Folder.path(), .Input = Patch});
  ASSERT_EQ(Result.Status, 0) << Result;
  EXPECT_EQ(Result.Out.find("offset"), std::string::npos);
  for (size_t I = 0; I < Expected.size(); ++I)
    EXPECT_EQ(Folder.read(std::to_string(I)), Expected[I]);
}

} // namespace
} // namespace loopcert
