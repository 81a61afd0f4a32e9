#include "tool/engine/Edits.h"

#include <gtest/gtest.h>

namespace loopcert {
namespace {

const std::vector<TextEdit> Edits = {
    {0, "", "<"}, {2, "cd", "X"}, {4, "", "1"}, {4, "", "2"}, {5, "f", ""}};

TEST(Edits, ApplyInOrderAndCanBeUndone) {
  EXPECT_EQ(llvm::cantFail(applyEdits("abcdefg", Edits)), "<abX12eg");
  EXPECT_EQ(llvm::cantFail(applyEdits("<abX12eg", invertEdits(Edits))),
            "abcdefg");
}

TEST(Edits, KeepEveryOtherByte) {
  std::string Text("\xEF\xBB\xBF\xE9\r\n\0a", 8);
  EXPECT_EQ(llvm::cantFail(applyEdits(Text, {{7, "a", "b"}})),
            Text.substr(0, 7) + "b");
}

TEST(Edits, MustFitTheText) {
  for (const std::vector<TextEdit> &Bad :
       std::vector<std::vector<TextEdit>>{{{1, "x", ""}},
                                          {{4, "", "x"}},
                                          {{~0U, "ab", ""}},
                                          {{0, "ab", ""}, {1, "b", ""}},
                                          {{2, "c", ""}, {0, "a", ""}}})
    EXPECT_TRUE(llvm::errorToBool(applyEdits("abc", Bad).takeError()));
}

TEST(Edits, OffsetsFollowTheirText) {
  OffsetMap ToNew(Edits);
  std::vector<unsigned> Mapped;
  for (unsigned Offset : {0, 1, 2, 3, 4, 5, 6})
    Mapped.push_back(ToNew(Offset));
  EXPECT_EQ(Mapped, (std::vector<unsigned>{1, 2, 3, 3, 6, 7, 7}));
}

} // namespace
} // namespace loopcert
