// No file is damaged, whatever its bytes and whatever else happens to it.

#include "support/Project.h"

namespace loopcert::test {
namespace {

class Files : public ProjectTest {
protected:
  std::string fixed(const std::string &Text) const {
    write("a folder/a file.c", Text);
    EXPECT_TRUE(succeeded(loopcert({"--fix", "a folder/a file.c"})));
    return read("a folder/a file.c");
  }
};

TEST_F(Files, BytesOutsideTheEditsAreKept) {
  std::string Plain = sample("scale.c"), Expected = fixed(Plain);
  ASSERT_NE(Expected, Plain);
  using Change = std::string (*)(const std::string &);
  const Change Changes[] = {
      [](const std::string &T) { return replaced(T, "\n", "\r\n"); },
      [](const std::string &T) { return "\xEF\xBB\xBF" + T; },
      [](const std::string &T) { return "/* caf\xE9 */\n" + T; },
      [](const std::string &T) { return replaced(T, "= -", "= /* \xE9 */ -"); },
      [](const std::string &T) { return replaced(T, "    ", "\t"); },
      [](const std::string &T) { return T.substr(0, T.size() - 1); }};
  for (Change Apply : Changes) {
    EXPECT_EQ(fixed(Apply(Plain)), Apply(Expected));
    write("a folder/a file.c", Apply(Plain));
    EXPECT_TRUE(
        succeeded(shell("loopcert --diff a*/*.c | patch --binary -p1")));
    EXPECT_EQ(read("a folder/a file.c"), Apply(Expected));
  }
}

TEST_F(Files, ASecondFixChangesNothing) {
  for (const char *Name : {"scale.c", "two_loops.c"}) {
    std::string Once = fixed(sample(Name));
    EXPECT_EQ(fixed(Once), Once);
  }
}

TEST_F(Files, Utf16IsNamed) {
  add("scale.c");
  EXPECT_TRUE(failedWith(
      shell("iconv -t UTF-16 scale.c > wide.c; loopcert --fix wide.c"),
      "UTF-16"));
}

TEST_F(Files, LinksAndModesAreKept) {
  add("scale.c", "real/scale.c");
  RunResult Result = shell(R"(
    chmod 751 real/scale.c
    ln -s real/scale.c link.c
    loopcert --fix link.c real/scale.c > /dev/null
    readlink link.c
    stat -c %a real/scale.c
    ls -A real)");
  EXPECT_EQ(Result.Out, "real/scale.c\n751\nscale.c\n");
  EXPECT_EQ(read("real/scale.c"), fixed(sample("scale.c")));
}

TEST_F(Files, AReadOnlyFileIsReported) {
  add("scale.c");
  add("two_loops.c");
  EXPECT_TRUE(
      failedWith(shell("chmod 444 scale.c; loopcert --fix scale.c two_loops.c"),
                 "read-only"));
  EXPECT_EQ(read("scale.c"), sample("scale.c"));
  EXPECT_NE(read("two_loops.c"), sample("two_loops.c"));
}

TEST_F(Files, AWriteThatFailsHalfwayLosesNothing) {
  std::string Text = sample("scale.c") + std::string(8000, '\n');
  write("a.c", Text);
  EXPECT_TRUE(
      failedWith(shell("ulimit -f 4; loopcert --fix a.c"), "cannot write"));
  EXPECT_EQ(read("a.c"), Text);
  EXPECT_EQ(listFiles(path()), std::vector{path("a.c")});
  EXPECT_TRUE(
      failedWith(shell("loopcert --diff a.c > /dev/full"), "No space left"));
}

TEST_F(Files, APipeIsWrittenAndNotReplaced) {
  add("scale.c");
  EXPECT_TRUE(
      succeeded(shell("mkfifo pipe; loopcert --certificate=pipe scale.c &\n"
                      "grep -c '\"schema\"' pipe; wait $!; test -p pipe")));
}

TEST_F(Files, AKillLeavesEachFileOldOrNew) {
  std::string Old = sample("scale.c"), New = fixed(Old);
  for (char Name = 'a'; Name <= 'l'; ++Name)
    write(std::string(1, Name) + ".c", Old);
  shell(R"(
    before=$(stat -c %i a.c)
    loopcert --fix ?.c &
    while kill -0 $! && [[ $(stat -c %i a.c) == "$before" ]]; do :; done
    kill -9 $!)");
  EXPECT_EQ(read("a.c"), New);
  for (const std::string &Path : listFiles(path(), ".c"))
    EXPECT_TRUE(readFile(Path) == Old || readFile(Path) == New) << Path;
}

TEST_F(Files, ACompileErrorStopsOnlyItsFile) {
  std::string Broken = sample("two_loops.c") + "int oops = ;\n";
  write("broken.c", Broken);
  add("scale.c");
  EXPECT_TRUE(failedWith(loopcert({"--fix", "broken.c", "scale.c"}),
                         "broken.c:15:12: error: expected expression"));
  EXPECT_EQ(read("broken.c"), Broken);
  EXPECT_NE(read("scale.c"), sample("scale.c"));
}

TEST_F(Files, ACrashStopsOnlyItsFile) {
  // Reading a pipe holds the worker until it is killed.
  write("stuck.c", "#include \"pipe.h\"\n");
  add("scale.c");
  RunResult Result = shell(R"(
    mkfifo pipe.h
    loopcert --fix -j1 stuck.c scale.c &
    exec 3> pipe.h
    kill -ABRT $(cat /proc/$!/task/$!/children)
    wait $!)");
  EXPECT_TRUE(failedWith(Result, "crashed on 'stuck.c' (Aborted)"));
  EXPECT_NE(read("scale.c"), sample("scale.c"));
}

TEST_F(Files, AFileEditedMeanwhileIsNotOverwritten) {
  add("scale.c");
  write("slow.c", "#include \"pipe.h\"\n");
  RunResult Result = shell(R"(
    mkfifo pipe.h
    loopcert --fix -j1 scale.c slow.c &
    exec 3> pipe.h
    echo '/* mine */' >> scale.c
    exec 3>&-
    wait $!)");
  EXPECT_TRUE(failedWith(Result, "changed since it was read"));
  EXPECT_EQ(read("scale.c"), sample("scale.c") + "/* mine */\n");
}

TEST_F(Files, OutputIsTheSameForAnyNumberOfJobs) {
  add("scale.c");
  add("two_loops.c");
  write("bad.c", "int a = ;\n");
  write("z.c", "int z;\n");
  auto With = [&](const std::string &Jobs) {
    RunResult Result = shell("loopcert --diff --explain --certificate=c.json " +
                             Jobs + " *.c");
    Result.Out += read("c.json");
    return Result;
  };
  RunResult Serial = With("-j 1");
  EXPECT_TRUE(has(Serial.Out, "+++ b/two_loops.c"));
  EXPECT_EQ(With("-j4"), Serial);
  EXPECT_EQ(With("-j"), Serial);
}

} // namespace
} // namespace loopcert::test
