// The build enforces the order of folders that loopcert_layer is given.

#include "support/Files.h"
#include "support/Paths.h"
#include "support/Process.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

class Layer : public testing::Test {
protected:
  /// Configures and builds a small project whose includes all go down.
  void start(const std::string &Folders) const {
    Tree.write("CMakeLists.txt",
               "cmake_minimum_required(VERSION 3.25)\n"
               "project(layers CXX)\n"
               "add_library(LLVM INTERFACE)\n"
               "add_library(Threads::Threads INTERFACE IMPORTED)\n"
               "include(\"" +
                   sourcePath("cmake/Layer.cmake") +
                   "\")\n"
                   "add_subdirectory(top)\n");
    Tree.write("top/CMakeLists.txt",
               "loopcert_layer(top FOLDERS " + Folders + ")\n");
    for (std::string Header : {"Top.h", "low/Low.h", "right/Right.h"})
      Tree.write("top/" + Header, "");
    Tree.write("top/left/Left.cpp", "#include \"top/low/Low.h\"\n");
    RunResult Configured =
        run({"cmake", "-GNinja", "-S", Tree.path(), "-B", Tree.path("build")});
    ASSERT_EQ(Configured.Status, 0) << Configured;
    RunResult Built = build();
    ASSERT_EQ(Built.Status, 0) << Built;
  }

  RunResult build() const {
    return run({"cmake", "--build", Tree.path("build")});
  }

  /// Builds with \p File including \p Header, and then empties \p File.
  void expectRefused(const std::string &File, const std::string &Header,
                     const std::string &Message = "") const {
    Tree.write(File, "#include \"" + Header + "\"\n");
    RunResult Built = build();
    EXPECT_NE(Built.Status, 0);
    EXPECT_NE(Built.Out.find(Message.empty() ? File + " includes " + Header
                                             : Message),
              std::string::npos)
        << Built;
    Tree.write(File, "");
  }

  TempDir Tree;
};

TEST_F(Layer, RefusesAnIncludeThatDoesNotGoDown) {
  ASSERT_NO_FATAL_FAILURE(start("low \"left right\""));
  expectRefused("top/low/Low.h", "top/right/Right.h");
  expectRefused("top/low/Low.h", "../right/Right.h");
  expectRefused("top/left/Left.cpp", "top/right/Right.h");
  expectRefused("top/left/Left.cpp", "top/Top.h");
  EXPECT_EQ(build().Status, 0);
  expectRefused("top/low/new/New.h", "top/low/Low.h",
                "top/low/new/ is not listed");
}

TEST_F(Layer, RanksTheTopFoldersOwnFilesAtTheDot) {
  ASSERT_NO_FATAL_FAILURE(start("low . left right"));
  Tree.write("top/left/Left.cpp", "#include \"top/Top.h\"\n");
  EXPECT_EQ(build().Status, 0);
  expectRefused("top/Top.h", "top/right/Right.h");
}

} // namespace
} // namespace loopcert::test
