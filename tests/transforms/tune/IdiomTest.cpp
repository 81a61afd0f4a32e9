#include "support/Programs.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

const Request Alone{
    .Goal = Profile::Eager, .Checks = {"loop-idiom"}, .SingleConfig = true};

const std::string Fill = "void f(int *a, int n) {\n  for (int i = 0; i < n; "
                         "i++)\n    a[i] = 0;\n}\n";

TEST(Idiom, FiresAndDeclines) {
  FileReport File = rewriteText(program("idiom"), Alone);
  expectMarks(File);
  expectSound(File, Alone);
}

TEST(Idiom, NeedsTheLibrary) {
  EXPECT_EQ(checksOn(Fill, Alone), Checks{"idiom"});
  for (const char *Flag : {"-ffreestanding", "-fno-builtin",
                           "-fno-builtin-memset", "--target=arm-none-eabi"}) {
    Request Without = Alone;
    Without.Flags = {Flag};
    EXPECT_EQ(checksOn(Fill, Without), Checks()) << Flag;
  }
  EXPECT_EQ(checksOn(Fill + "void *memset(void *p, int c, unsigned long n) { "
                            "f(p, n); return p; }\n",
                     Alone),
            Checks());
  Request AnyBuild = Alone;
  AnyBuild.SingleConfig = false;
  EXPECT_EQ(checksOn(Fill, AnyBuild), Checks());
}

TEST(Idiom, LeavesToTheCompilerWhatItDoesItself) {
  auto Fires = [](Profile Goal, const char *Compiler) {
    return checksOn(
               Fill,
               {.Goal = Goal, .CompilerModel = Compiler, .SingleConfig = true})
        .contains("idiom");
  };
  EXPECT_TRUE(Fires(Profile::O0, "gcc-O0"));
  EXPECT_TRUE(Fires(Profile::O1, "gcc-O1"));
  EXPECT_FALSE(Fires(Profile::O2, "gcc-O2"));
}

} // namespace
} // namespace loopcert::test
