#include "support/Project.h"

namespace loopcert::test {
namespace {

class BuildCache : public ProjectTest {
protected:
  void SetUp() override { add("scale.c"); }
  void prepend(const std::string &Text) {
    write("scale.c", Text + "\n" + read("scale.c"));
  }
  /// An entry that is stored again is a new file.
  std::string entries() const {
    return shell("cd $LOOPCERT_CACHE_DIR; ls -i | grep build- || true").Out;
  }

  /// All that \p Command prints and writes.
  RunResult build(const std::string &Command) const {
    return shell("rm -f scale.[osd]*; " + Command + "; sha256sum scale.[osd]*");
  }
  /// \p Before goes before `loopcert launch`. The first run must store a result
  /// and the second use it, and both must do as one without a cache does.
  void expectMissThenHit(const std::string &Words,
                         const std::string &Before = "") const {
    SCOPED_TRACE(Before + " " + Words);
    auto Run = [&](const std::string &Option) {
      return build(Before + " loopcert launch " + Option + " " + Words +
                   " -c scale.c");
    };
    RunResult Expected = Run("--cache-size=0");
    ASSERT_TRUE(succeeded(Expected));
    std::string Earlier = entries();
    EXPECT_EQ(Run(""), Expected);
    std::string Stored = entries();
    EXPECT_NE(Stored, Earlier);
    EXPECT_EQ(Run(""), Expected);
    EXPECT_EQ(entries(), Stored);
  }
};

TEST_F(BuildCache, GivesTheSameMessagesAndFiles) {
  prepend("static int unused;");
  for (const char *Words : {"gcc -O1 -g -Wall -MD", "clang-19 -g -Wall -MMD",
                            "--embed-certificate gcc", "gcc -S"})
    expectMissThenHit(Words);
  EXPECT_TRUE(has(read("scale.s.loopcert.json"), "\"rewritten\""));
  EXPECT_TRUE(failedWith(shell("loopcert launch gcc -Wall -Werror -c scale.c"),
                         "unused"));
}

TEST_F(BuildCache, HoldsFilesWithoutARewrite) {
  write("scale.c", "int one(void) { return 1; }\n");
  expectMissThenHit("gcc");
}

TEST_F(BuildCache, NoticesFlagsAndSettings) {
  for (const char *Words : {"gcc", "gcc -fwrapv", "gcc -g", "gcc -march=native",
                            "gcc -frandom-seed=1", "--profile=portable gcc",
                            "--solver=z3 gcc", "--checks=-loop-unswitch gcc"})
    expectMissThenHit(Words);
  write(".loopcert", "Checks: '-*'\n");
  expectMissThenHit("gcc");
  for (const char *Flags : {"-O1", "-O1 -fwrapv"}) {
    write("flags", Flags);
    expectMissThenHit("gcc @flags");
  }
}

// None of these changes the object of the original.
TEST_F(BuildCache, NoticesHeadersAndComments) {
  prepend("#include <extra.h>");
  std::string Words = "gcc -isystem first -isystem second";
  write("first/other.h", "");
  for (const auto &[File, Text] :
       {std::pair("second/extra.h", "typedef int T;"),
        std::pair("second/extra.h", "typedef long T;"),
        std::pair("first/extra.h", "typedef long T;")}) {
    write(File, Text);
    expectMissThenHit(Words);
  }
  for (const char *Comment : {"// a remark", "// NOLINT"}) {
    write("scale.c", replaced(read("scale.c"), "i++) {",
                              "i++) { " + std::string(Comment)));
    expectMissThenHit(Words);
  }
  EXPECT_TRUE(has(read("scale.o.loopcert.json"), "marked NOLINT"));
}

TEST_F(BuildCache, NoticesWhatTheAssemblerReads) {
  prepend(R"(__asm__(".data\n.incbin \"blob\"\n.text");)");
  for (const char *Bytes : {"one", "two"}) {
    write("blob", Bytes);
    expectMissThenHit("gcc");
  }
}

TEST_F(BuildCache, NoticesTheWorkingFolder) {
  expectMissThenHit("gcc -g");
  expectMissThenHit("gcc -g", "mkdir -p moved; cp scale.c moved; cd moved;");
}

TEST_F(BuildCache, NoticesAnotherCompilerOrLoopcert) {
  ASSERT_TRUE(succeeded(shell(R"sh(
    mkdir bin; cp "$(command -v gcc)" "$(command -v loopcert)" bin
    cp "$(gcc -print-prog-name=cc1)" bin)sh")));
  write("scale.c", "int one(void) { return 1; }\n");
  std::string Before = "GCC_EXEC_PREFIX=$PWD/bin/ PATH=$PWD/bin:$PATH";
  expectMissThenHit("gcc", Before);
  for (std::string Program : {"gcc", "cc1", "loopcert"}) {
    ASSERT_TRUE(succeeded(shell("touch -d yesterday bin/" + Program)));
    expectMissThenHit("gcc", Before);
  }
}

TEST_F(BuildCache, LeavesOutCommandsThatMayDoMore) {
  write("my-gcc", "#!/bin/sh\nexec gcc \"$@\"\n");
  write("other.c", "int other;\n");
  for (std::string Words :
       {"gcc -g -gsplit-dwarf -c", "gcc -save-temps -c", "gcc --coverage -c",
        "gcc -fstack-usage -c", "gcc -fdump-tree-original -c",
        "gcc -Wa,-al=listing -c", "gcc -flto -c", "gcc -fprofile-use -c",
        "clang-19 -emit-llvm -c", "gcc -c other.c", "gcc", "./my-gcc -c",
        "env gcc -c", "tcc -c", "--explain gcc -c"}) {
    EXPECT_TRUE(succeeded(
        shell("chmod +x my-gcc; loopcert launch " + Words + " scale.c")));
    EXPECT_EQ(entries(), "") << Words;
  }
}

TEST_F(BuildCache, AWarningIsGivenEachTime) {
  prepend("#pragma unheard_of");
  for (int Run = 0; Run < 2; ++Run)
    EXPECT_TRUE(has(shell("loopcert launch gcc -c scale.c").Err, "as written"));
}

TEST_F(BuildCache, ADamagedEntryCostsOnlyTime) {
  std::string Command = "loopcert launch gcc -c scale.c";
  RunResult Expected = build(Command);
  std::string Rest = " $LOOPCERT_CACHE_DIR/llvmcache-build-*; " + Command;
  for (std::string Harm :
       {"truncate -s 100", "sed -i s/[a-f]/x/g", "truncate -s 0"})
    EXPECT_EQ(build(Harm + Rest), Expected);
}

} // namespace
} // namespace loopcert::test
