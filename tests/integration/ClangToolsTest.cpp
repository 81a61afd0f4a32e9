#include "support/Project.h"

namespace loopcert::test {
namespace {

using ClangTools = ProjectTest;

TEST_F(ClangTools, ApplyReplacementsGivesWhatFixGives) {
  add("two_loops.c");
  write("crlf.c", replaced(replaced(sample("scale.c"), "\n", "\r\n"), "= -",
                           "= /* é 'a' \"b\" */\t-"));
  ASSERT_TRUE(succeeded(
      shell("loopcert --export-fixes=fixes/all.yaml --output-dir=expected *.c\n"
            "clang-apply-replacements-19 fixes")));
  EXPECT_NE(read("two_loops.c"), sample("two_loops.c"));
  for (std::string Name : {"two_loops.c", "crlf.c"})
    EXPECT_EQ(read(Name), read("expected/" + Name));
}

TEST_F(ClangTools, ExportDoesNotDamageLatin1) {
  std::string Text = replaced(sample("scale.c"), "= -", "= /* \xE9 */ -");
  write("a.c", Text);
  ASSERT_TRUE(succeeded(shell("loopcert --export-fixes=fixes/a.yaml a.c\n"
                              "clang-apply-replacements-19 fixes")));
  EXPECT_TRUE(has(read("fixes/a.yaml"), "only --fix can apply it"));
  EXPECT_EQ(read("a.c"), Text);
}

TEST_F(ClangTools, RunClangTidyDrivesLoopcert) {
  add("fill.h");
  write("a.c", "#include \"fill.h\"\n" + sample("scale.c"));
  write("b.c", "#include \"fill.h\"\n");
  write("c.cpp", "class C {};\n");
  list({{"a.c", "gcc -c a.c"},
        {"b.c", "gcc -c b.c"},
        {"c.cpp", "g++ -c c.cpp"}});
  RunResult Result = shell(
      "loopcert -p build --header-filter=. --output-dir=expected > /dev/null\n"
      "run-clang-tidy-19 -clang-tidy-binary loopcert -p build -header-filter=. "
      "-checks='-*,loop-*' -use-color=0 -fix");
  EXPECT_TRUE(succeeded(Result));
  EXPECT_TRUE(has(Result.Out, "a.c:6:5: warning: "));
  EXPECT_NE(read("fill.h"), sample("fill.h"));
  for (std::string Name : {"a.c", "fill.h"})
    EXPECT_EQ(read(Name), read("expected/" + Name));
}

} // namespace
} // namespace loopcert::test
