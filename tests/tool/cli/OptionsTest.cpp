#include "support/Project.h"

#include <sstream>

namespace loopcert::test {
namespace {

using CommandLine = ProjectTest;

TEST_F(CommandLine, ReportsAndChangesNothing) {
  add("scale.c");
  RunResult Result = loopcert({"scale.c"});
  EXPECT_TRUE(succeeded(Result));
  EXPECT_TRUE(Result.Out.starts_with("scale.c:5:5: warning: ")) << Result;
  EXPECT_TRUE(has(Result.Out, " [loop-unswitch]\n"));
  EXPECT_EQ(Result.Err,
            "loopcert: 1 loop in 1 file: 1 with a proved rewrite\n");
  EXPECT_EQ(read("scale.c"), sample("scale.c"));
  EXPECT_EQ(loopcert({"-quiet", "scale.c"}).Err, "");
}

TEST_F(CommandLine, FixDiffAndOutputDirGiveOneText) {
  add("scale.c", "src/scale.c");
  ASSERT_TRUE(succeeded(shell(R"(
    cp -r src original
    loopcert --output-dir out src/scale.c
    loopcert --diff src/scale.c > change.patch
    patch -p1 < change.patch
    mv src/scale.c patched.c
    cp original/scale.c src
    loopcert --fix --certificate=proofs/all.json src/scale.c
    loopcert verify proofs/all.json)")));
  EXPECT_NE(read("src/scale.c"), sample("scale.c"));
  EXPECT_EQ(read("out/scale.c"), read("src/scale.c"));
  EXPECT_EQ(read("patched.c"), read("src/scale.c"));
  EXPECT_EQ(outputOf("src/scale.c"), ScaleOutput);
}

TEST_F(CommandLine, OutputDirKeepsFilesOfOneNameApart) {
  add("scale.c", "src/a/x.c");
  write("src/b/x.c", "int x;\n");
  ASSERT_TRUE(
      succeeded(loopcert({"--output-dir=out", "src/a/x.c", "src/b/x.c"})));
  EXPECT_EQ(outputOf("out/a/x.c"), ScaleOutput);
  EXPECT_EQ(read("out/b/x.c"), "int x;\n");
}

TEST_F(CommandLine, NoOutputOverwritesAnInput) {
  add("scale.c");
  add("scale.c", "other.c");
  EXPECT_TRUE(failedWith(loopcert({"--output-dir=.", "scale.c"}), "an input"));
  EXPECT_TRUE(failedWith(loopcert({"--certificate", "other.c", "scale.c"}),
                         "would overwrite"));
  EXPECT_EQ(read("scale.c"), sample("scale.c"));
  EXPECT_EQ(read("other.c"), sample("scale.c"));
}

TEST_F(CommandLine, MistakesGetSuggestions) {
  add("scale.c");
  const std::pair<const char *, const char *> Cases[] = {
      {"--fxi", "did you mean '--fix'?"},
      {"--header-fitler=x", "did you mean '--header-filter'?"},
      {"--checks=-*,loop-unswich", "did you mean 'loop-unswitch'?"},
      {"--warnings-as-errors=unswitch", "did you mean 'loop-unswitch'?"},
      {"--profile=eagre", "did you mean 'eager'?"},
      {"--config={Check: ''}", "did you mean 'Checks'?"},
      {"verfy", "did you mean 'verify'?"},
      {"-DN=4", "compiler flags go after '--'"},
      {"--header-filter=(", "not a regular expression"},
      {"--line-filter=[1]", "--line-filter: expected"},
      {"--format-style=lvm", "format style 'lvm'"},
      {"--fix=maybe", "neither true nor false"},
      {"-j=many", "not a number"},
      {"-p=nowhere", "nowhere/compile_commands.json"},
      {"--checks=-*", "no checks enabled"},
      {"missing.c", "cannot read 'missing.c'"},
      {"--x86-asm-syntax=intel", "unknown option"}};
  for (const auto &[Word, Message] : Cases)
    EXPECT_TRUE(failedWith(loopcert({Word, "scale.c"}), Message));
  EXPECT_TRUE(failedWith(loopcert({}), "no input files"));
  EXPECT_TRUE(failedWith(loopcert({"scale.c", "-p"}), "-p needs a value"));
}

TEST_F(CommandLine, ManualsListEveryOption) {
  std::string Man =
      replaced(readFile(sourcePath("packaging/loopcert.1")), "\\-", "-");
  std::string Docs = readFile(sourcePath("docs/command-line.md"));
  std::istringstream Names(
      shell("loopcert --help | grep -oE '^  --?[a-z-]+'").Out);
  int Count = 0;
  for (std::string Name; Names >> Name; ++Count) {
    EXPECT_TRUE(has(Man, "\\fB" + Name + "\\fR"));
    EXPECT_TRUE(has(Docs, "`" + Name));
  }
  EXPECT_GT(Count, 20);
  EXPECT_TRUE(loopcert({"--version"}).Out.starts_with("loopcert 0."));
}

TEST_F(CommandLine, ChecksAreGlobs) {
  EXPECT_EQ(
      loopcert({"--list-checks", "-checks", "-*,loop-unsw*,loop-silent"}).Out,
      "Enabled checks:\n    loop-silent\n    loop-unswitch\n\n");
  add("scale.c");
  EXPECT_FALSE(has(loopcert({"--checks=-loop-unswitch", "scale.c"}).Out,
                   "[loop-unswitch]"));
}

TEST_F(CommandLine, WarningsAsErrors) {
  add("scale.c");
  RunResult Result = loopcert({"--warnings-as-errors=*", "scale.c"});
  EXPECT_EQ(Result.Status, 1);
  EXPECT_TRUE(has(Result.Out, "scale.c:5:5: error: "));
  EXPECT_TRUE(has(Result.Out, "[loop-unswitch,-warnings-as-errors]"));
  EXPECT_TRUE(
      succeeded(loopcert({"--warnings-as-errors=loop-silent", "scale.c"})));
}

TEST_F(CommandLine, LineFilterAndExplain) {
  add("two_loops.c");
  RunResult Result =
      loopcert({"--explain", "two_loops.c",
                R"(--line-filter=[{"name":"two_loops.c","lines":[[8,13]]}])"});
  EXPECT_TRUE(has(Result.Out, "two_loops.c:2:5: note: loop left alone: "));
  EXPECT_TRUE(has(Result.Out, "outside the line filter"));
  EXPECT_TRUE(has(Result.Out, "two_loops.c:8:5: warning: "));
}

TEST_F(CommandLine, NoLintKeepsALoop) {
  std::string Text =
      replaced(sample("two_loops.c"), "i++) {", "i++) { // NOLINT");
  write("a.c", Text);
  ASSERT_TRUE(succeeded(loopcert({"--fix", "a.c"})));
  EXPECT_TRUE(
      read("a.c").starts_with(Text.substr(0, Text.find("    for (int j"))));
  EXPECT_NE(read("a.c"), Text);

  write("b.c", "// NOLINTBEGIN\n" + sample("two_loops.c"));
  RunResult Open = loopcert({"b.c"});
  EXPECT_EQ(Open.Status, 1);
  EXPECT_TRUE(has(Open.Out, "b.c:1:1: error: NOLINTBEGIN has no matching"));
  EXPECT_FALSE(has(Open.Out, "warning"));
}

TEST_F(CommandLine, ExtraArgumentsSurroundTheFlags) {
  write("a.c", "_Static_assert(A == 2 && B == 3 && C == 1, \"\");\n");
  EXPECT_TRUE(succeeded(loopcert(
      {"--extra-arg-before=-DA=1", "--extra-arg-before=-DC=1", "--extra-arg",
       "-DB=3", "a.c", "--", "-UA", "-DA=2", "-DB=2", "-UB"})));
}

TEST_F(CommandLine, SettingsComeFromTheNearestFile) {
  add("scale.c", "lib/deep/scale.c");
  write(".loopcert", "WarningsAsErrors: '*'\nProfile: eager\n");
  EXPECT_EQ(loopcert({"lib/deep/scale.c"}).Status, 1);
  write("lib/.loopcert", "Profile: O2\n");
  EXPECT_FALSE(has(loopcert({"--dump-config", "lib/deep/scale.c"}).Out,
                   "WarningsAsErrors: \"*\""));
  write("lib/.loopcert", "Profile: O2\nInheritParentConfig: true\n");
  std::string Dump =
      loopcert({"--dump-config", "--checks=-loop-silent", "lib/deep/scale.c"})
          .Out;
  for (const char *Line : {"WarningsAsErrors: \"*\"\n", "Profile: O2\n",
                           "Checks: \"*,-loop-silent\"\n"})
    EXPECT_TRUE(has(Dump, Line));

  write("dump.yaml", Dump);
  EXPECT_EQ(loopcert({"--config-file=dump.yaml", "--dump-config"}).Out,
            replaced(Dump, "Checks: \"", "Checks: \"*,"));
  write("lib/.loopcert", "\nProfiel: O2\n");
  EXPECT_TRUE(failedWith(
      loopcert({"lib/deep/scale.c"}),
      "lib/.loopcert:2: unknown key 'Profiel'; did you mean 'Profile'?"));
}

TEST_F(CommandLine, SettingsAndDatabaseMayBeSavedOnWindows) {
  write("a.c", "_Static_assert(A && B, \"\");\n");
  list({{"a.c", "gcc -DA -c a.c"}});
  write(".loopcert", "\xEF\xBB\xBF"
                     "ExtraArgs:\r\n  - -DB\r\n");
  EXPECT_TRUE(succeeded(
      shell("cd build; iconv -t UTF-16 *.json > wide; mv wide *.json\n"
            "loopcert ../a.c")));
}

TEST_F(CommandLine, FormattedTextIsTheCertifiedText) {
  add("scale.c");
  write(".clang-format", "IndentWidth: 4\nSpaceBeforeParens: Never\n");
  ASSERT_TRUE(succeeded(loopcert(
      {"--fix", "--format-style=file", "--certificate=c.json", "scale.c"})));
  EXPECT_TRUE(has(read("scale.c"), "if(negate)"));
  EXPECT_EQ(outputOf("scale.c"), ScaleOutput);
  EXPECT_TRUE(succeeded(loopcert({"verify", "c.json"})));
}

TEST_F(CommandLine, DumpsCminor) {
  add("scale.c");
  EXPECT_GT(loopcert({"--dump-cminor", "scale.c"}).Out.size(),
            loopcert({"scale.c"}).Out.size() + 200);
}

TEST_F(CommandLine, ShowsProgressOnATerminal) {
  add("scale.c");
  add("two_loops.c");
  EXPECT_TRUE(
      has(exec({"script", "-qec", "loopcert scale.c two_loops.c", "typescript"})
              .Out,
          "[2/2] two_loops.c"));
}

} // namespace
} // namespace loopcert::test
