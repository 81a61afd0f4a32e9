// Compilation databases as real builds write them.

#include "support/Project.h"

namespace loopcert::test {
namespace {

class Builds : public ProjectTest {
protected:
  /// Writes NAME.c, which includes fill.h after \p Lead.
  Entry includer(const std::string &Name, const std::string &Flags = "",
                 const std::string &Lead = "") const {
    write(Name + ".c", Lead + "#include \"fill.h\"\n");
    return {Name + ".c", "gcc " + Flags + " -c " + Name + ".c"};
  }
  RunResult fixAll(std::vector<std::string> More = {}) const {
    More.insert(More.end(), {"-p", "build", "--fix", "--explain",
                             "--header-filter=fill", "--certificate=c.json"});
    return loopcert(More);
  }
};

TEST_F(Builds, FlagsOfARealGccCommand) {
  write("src/a.c", "#include <conf.h>\n_Static_assert(N == 3, \"\");\n"
                   "static int unused;\n" +
                       sample("scale.c"));
  write("my inc/conf.h", "");
  write("flags.rsp", "-DN=3 '-Imy inc'\n");
  list({{"src/a.c",
         "ccache gcc @flags.rsp -Wall -Werror -Wlogical-op -MD -MF a.d "
         "-Wp,-MMD,b.d -fconserve-stack -fno-tree-loop-distribute-patterns "
         "-mindirect-branch=thunk -mtune=intel -flto=4 --param "
         "max-unroll-times=2 "
         "-save-temps -o a.o -c src/a.c"}});
  RunResult Result = shell("cd src; loopcert a.c");
  EXPECT_TRUE(succeeded(Result));
  EXPECT_TRUE(has(Result.Out, "[loop-unswitch]"));
  EXPECT_EQ(listFiles(path()), std::vector{path("flags.rsp")});
}

TEST_F(Builds, AFlagThatClangCannotFollowIsRefused) {
  add("scale.c");
  EXPECT_TRUE(failedWith(loopcert({"scale.c", "--", "-funsigned-bitfields"}),
                         "'-funsigned-bitfields' changes the meaning"));
}

TEST_F(Builds, WholeDatabaseWithoutOtherLanguages) {
  add("scale.c");
  write("b.cpp", "class B {};\n");
  write("c.c", "class C {};\n");
  write("d.S", "nop\n");
  list({{"./build/../scale.c", "cc -c scale.c"},
        {"b.cpp", "c++ -c b.cpp"},
        {"c.c", "gcc -x c++ -c c.c"},
        {"d.S", "gcc -c d.S"}});
  RunResult Result = loopcert({"-p", "build"});
  EXPECT_TRUE(succeeded(Result));
  EXPECT_TRUE(has(Result.Out, path("scale.c") + ":5:5: warning"));
  EXPECT_TRUE(has(Result.Err, "in 1 file"));
}

TEST_F(Builds, AnUnlistedFileBorrowsItsNeighboursFlags) {
  write("lib/new.c", "_Static_assert(LIB, \"\");\n");
  list({{"app/main.c", "gcc -DLIB=0 -c app/main.c"},
        {"lib/old.c", "gcc -DLIB=1 -c lib/old.c"}});
  RunResult Result = loopcert({"lib/new.c"});
  EXPECT_TRUE(succeeded(Result));
  EXPECT_TRUE(has(Result.Err, "using the flags of '" + path("lib/old.c")));
}

TEST_F(Builds, ADamagedDatabaseIsAnError) {
  add("scale.c");
  for (const char *Text : {"", "[{\"file\": \"scale.c\"", "{}", "[{}]"}) {
    write("compile_commands.json", Text);
    EXPECT_TRUE(
        failedWith(loopcert({"scale.c"}), "not a compilation database"));
  }
}

TEST_F(Builds, ACrossCompilerGivesItsTargetAndHeaders) {
  write("a.c", "#include <newlib.h>\n#include <limits.h>\n#include <stdint.h>\n"
               "#include <string.h>\nenum small { A };\n"
               "_Static_assert(sizeof(long) == 4 && sizeof(enum small) == 1 && "
               "CHAR_MIN == 0, \"\");\n" +
                   sample("scale.c"));
  list({{"a.c", "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mthumb-interwork "
                "--specs=nosys.specs -O2 -c a.c"}});
  RunResult Result = loopcert({"--fix", "--certificate=c.json", "a.c"});
  EXPECT_TRUE(has(Result.Out, "[loop-unswitch]")) << Result;
  EXPECT_TRUE(has(read("c.json"), "none-eabi\""));
  EXPECT_TRUE(succeeded(loopcert({"verify", "c.json"})));
  EXPECT_TRUE(succeeded(exec({"arm-none-eabi-gcc", "-c", "a.c"})));
}

TEST_F(Builds, ACompilerThatIsNotInstalledStillNamesItsTarget) {
  write("a.c",
        "_Static_assert(sizeof(int) == 2, \"\");\n" + sample("two_loops.c"));
  list({{"a.c", "/nowhere/msp430-elf-gcc -c a.c"}});
  EXPECT_TRUE(has(loopcert({"a.c"}).Out, "[loop-unswitch]"));
  for (std::string Compiler : {"sdcc", "/nowhere/rl78-elf-gcc"}) {
    list({{"a.c", Compiler + " -c a.c"}});
    EXPECT_TRUE(failedWith(loopcert({"a.c"}), "not one that Clang knows"));
    EXPECT_TRUE(succeeded(loopcert({"--extra-arg=--target=msp430", "a.c"})));
  }
}

TEST_F(Builds, ACompilerInsideTheProjectRunsOnlyWithLeave) {
  write("a.c", "int a;\n");
  write("tools/arm-none-eabi-gcc", "#!/bin/sh\necho \"$@\" > asked\n");
  list({{"a.c", "tools/arm-none-eabi-gcc -mthumb -fplugin=x.so -c a.c"}});
  EXPECT_TRUE(succeeded(shell("chmod +x tools/*; loopcert a.c")));
  EXPECT_FALSE(exists(path("asked")));
  EXPECT_TRUE(succeeded(loopcert({"--query-driver=*/tools/*", "a.c"})));
  EXPECT_EQ(read("asked"), "-mthumb -E -v -dM -xc /dev/null\n");
}

TEST_F(Builds, AFileListedTwiceKeepsOnlyTheCommonEdits) {
  write("a.c", sample("sum.c") + sample("two_loops.c"));
  list({{"a.c", "gcc -DCOUNT=2 -c a.c"}, {"a.c", "gcc -DCOUNT=3 -c a.c"}});
  RunResult Result = fixAll({"--single-config", "--profile=eager",
                             "--checks=-*,loop-unroll,loop-unswitch"});
  EXPECT_TRUE(succeeded(Result));
  EXPECT_TRUE(has(Result.Out, "the same rewrite was not proved under"));
  EXPECT_TRUE(read("a.c").starts_with(sample("sum.c")));
  EXPECT_FALSE(read("a.c").ends_with(sample("two_loops.c")));
  EXPECT_TRUE(succeeded(loopcert({"verify", "c.json"})));
}

TEST_F(Builds, AFileThatFailsUnderOneCommandIsNotEdited) {
  std::string Text = "int check[SIZE];\n" + sample("two_loops.c");
  write("a.c", Text);
  list({{"a.c", "gcc -DSIZE=1 -c a.c"}, {"a.c", "gcc -DSIZE=-1 -c a.c"}});
  EXPECT_TRUE(failedWith(fixAll(), "negative size"));
  EXPECT_EQ(read("a.c"), Text);
}

TEST_F(Builds, AHeaderIsFixedOnceAndOnlyOnRequest) {
  add("fill.h");
  list({includer("a"), includer("b", "-O2")});
  EXPECT_EQ(loopcert({"-p", "build"}).Out, "");
  EXPECT_EQ(loopcert({"-p=build", "--header-filter=.*",
                      "--exclude-header-filter=fill"})
                .Out,
            "");
  ASSERT_TRUE(succeeded(loopcert({"--output-dir=alone", "fill.h", "--"})));

  RunResult Result = fixAll();
  EXPECT_TRUE(has(Result.Err,
                  "1 loop in 3 files: 1 with a proved rewrite; fixed 1 file"));
  EXPECT_EQ(read("fill.h"), read("alone/fill.h"));
  EXPECT_TRUE(succeeded(loopcert({"verify", "c.json"})));
}

TEST_F(Builds, AHeaderMustBeProvedForEveryIncluder) {
  std::string Header = replaced(sample("fill.h"), "int mode", "MODE mode");
  write("fill.h", Header);
  list({includer("a", "", "typedef int MODE;\n"),
        includer("other/b", "-I.", "typedef volatile int MODE;\n")});
  EXPECT_TRUE(has(fixAll().Out, "not proved under a compile command of '" +
                                    path("other/b.c")));
  EXPECT_EQ(read("fill.h"), Header);

  // Also for an includer whose own settings leave the header out.
  write(".loopcert", "HeaderFilterRegex: fill\n");
  write("other/.loopcert", "Profile: portable\n");
  EXPECT_TRUE(succeeded(loopcert({"-p", "build", "--fix"})));
  EXPECT_EQ(read("fill.h"), Header);
}

TEST_F(Builds, AHeaderWaitsForAnIncluderThatFails) {
  add("fill.h");
  list({includer("a"), includer("b", "", "int oops = ;\n")});
  EXPECT_EQ(fixAll().Status, 1);
  EXPECT_EQ(read("fill.h"), sample("fill.h"));
}

TEST_F(Builds, AnIncluderThatSkipsAFunctionDoesNotBlockIt) {
  std::string Header =
      "#ifdef IMPLEMENTATION\n" + sample("fill.h") + "#endif\n";
  write("fill.h", Header);
  list({includer("a", "", "#define IMPLEMENTATION\n"), includer("b")});
  EXPECT_TRUE(succeeded(fixAll()));
  EXPECT_NE(read("fill.h"), Header);
  EXPECT_TRUE(succeeded(loopcert({"verify", "c.json"})));
}

TEST_F(Builds, ProcessesThatFixOneHeaderAtOnce) {
  add("fill.h");
  list({includer("a"), includer("b"), includer("c"), includer("d")});
  ASSERT_TRUE(succeeded(loopcert({"--output-dir=alone", "fill.h", "--"})));
  EXPECT_TRUE(succeeded(
      shell("ls ?.c | xargs -P4 -n1 loopcert --fix --header-filter=fill")));
  EXPECT_EQ(read("fill.h"), read("alone/fill.h"));
}

} // namespace
} // namespace loopcert::test
