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
  for (const char *Flag :
       {"-ffreestanding", "-fno-builtin", "-fno-builtin-memset", "-fno-hosted",
        "-nostdlib", "-fno-tree-loop-distribute-patterns",
        "--target=arm-none-eabi"}) {
    Request Without = Alone;
    Without.Flags = {Flag};
    EXPECT_EQ(checksOn(Fill, Without), Checks()) << Flag;
  }
  for (const char *Own :
       {"void *memset(void *p, int c, unsigned long n) { return p; }",
        "void *__wrap_memset(void *p) { return p; }",
        "void mine(void) __asm__(\"memset\");", "__asm__(\".set memset, f\");",
        "static int memset;",
        "__attribute__((no_builtin(\"memset\"))) void g(void) {}",
        "__attribute__((optimize(\"O1\"))) void g(void) {}"})
    EXPECT_EQ(checksOn(Fill + Own + "\n", Alone), Checks()) << Own;
  Request Fortified = Alone;
  Fortified.Flags = {"-D_FORTIFY_SOURCE=2"};
  EXPECT_EQ(checksOn("#include <string.h>\n" + Fill, Fortified),
            Checks{"idiom"});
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
