#include "support/Project.h"
#include "tool/compiler/ProgramName.h"
#include "tool/launch/Downstream.h"

namespace loopcert::test {
namespace {

class Launch : public ProjectTest {
protected:
  void SetUp() override {
    add("where.c", "my src/where.c");
    add("where.h", "my src/where.h");
    add("scale.c");
  }
  bool wasRewritten(const std::string &Output) const {
    return has(read(Output + ".loopcert.json"), "\"rewritten\"");
  }
};

class EachCompiler : public Launch,
                     public testing::WithParamInterface<std::string> {};

TEST_P(EachCompiler, EverythingRefersToTheOriginal) {
  auto Build = [&](const std::string &Launcher) {
    return shell("mkdir -p obj; " + Launcher + GetParam() +
                 " -g -Wall -MD -c 'my src/where.c' -o obj/w.o\n"
                 "gcc obj/w.o -z noexecstack -o program; ./program\n"
                 "tr -d '\\\\\\n' < obj/w.d | tr -s ' '\n"
                 "strings obj/w.o | grep -c 'w.o.loopcert' || true");
  };
  RunResult Plain = Build("");
  ASSERT_TRUE(has(Plain.Out, "my src/where.c:17 my src/where.h"));
  EXPECT_EQ(Build("loopcert launch "), Plain);
  EXPECT_TRUE(wasRewritten("obj/w.o"));
  EXPECT_TRUE(succeeded(loopcert({"verify", "obj/w.o.loopcert.json"})));
  EXPECT_EQ(shell("ls -A obj my*").Out, "my src:\nwhere.c\nwhere.h\n\n"
                                        "obj:\nw.d\nw.o\nw.o.loopcert.json\n");
  EXPECT_EQ(read("my src/where.c"), sample("where.c"));
}

TEST_P(EachCompiler, NamesAreKeptInTheSourcesOwnFolder) {
  std::string Build = GetParam() + " where.c -o p; ./p";
  EXPECT_EQ(shell("cd my*; loopcert launch " + Build),
            shell("cd my*; " + Build));
  EXPECT_TRUE(wasRewritten("my src/p"));
}

TEST_P(EachCompiler, ObjectsGetTheirDefaultNames) {
  add("two_loops.c");
  for (std::string Sources : {"scale.c", "scale.c two_loops.c"})
    EXPECT_EQ(shell("rm -f *.o; loopcert launch " + GetParam() + " -c " +
                    Sources + "; ls -A | grep o$")
                  .Out,
              replaced(replaced(Sources, ".c", ".o\n"), " ", ""));
}

TEST_P(EachCompiler, CompilesAndLinksInOneCommand) {
  add("two_loops.c");
  EXPECT_EQ(shell("loopcert launch " + GetParam() +
                  " scale.c two_loops.c -o p -lm; ./p")
                .Out,
            ScaleOutput);
  EXPECT_TRUE(wasRewritten("p"));
}

TEST_P(EachCompiler, TheCompilersOwnBranchOfAnIfHolds) {
  write("a.c", "#if defined __clang__\n#define COUNT 2\n#else\n#define COUNT "
               "3\n#endif\n" +
                   sample("sum.c") +
                   "int main(void) { return sum((int[]){1, 2, 4}); }\n");
  EXPECT_EQ(
      shell("loopcert launch --profile=eager " + GetParam() + " a.c; ./a.out")
          .Status,
      GetParam() == "clang-19" ? 3 : 7);
}

INSTANTIATE_TEST_SUITE_P(Launch, EachCompiler,
                         testing::Values("gcc", "clang-19", "tcc"));

TEST_F(Launch, DebugLinesAreTheOriginals) {
  ASSERT_TRUE(succeeded(shell("loopcert launch gcc -g -c my*/where.c")));
  EXPECT_TRUE(has(shell("nm -l where.o | grep ' main'").Out,
                  path("my src/where.c:13")));
}

TEST_F(Launch, CallsNoLibraryThatTheCommandLeavesOut) {
  write("a.c", "void f(int *a, int n) {\n  for (int i = 0; i < n; i++)\n    "
               "a[i] = 0;\n}\n");
  EXPECT_TRUE(has(shell("loopcert launch gcc -c a.c && nm a.o").Out, "memset"));
  RunResult Bare = shell("loopcert launch gcc -nostdlib -c a.c && nm a.o");
  EXPECT_TRUE(has(Bare.Out, " T f"));
  EXPECT_FALSE(has(Bare.Out, "memset"));
}

TEST_F(Launch, OtherCommandsPassThrough) {
  write("b.cpp", "int main() { return 0; }\n");
  ASSERT_TRUE(succeeded(exec({"mkfifo", "pipe"})));
  for (std::string Command :
       {"gcc -E scale.c", "gcc -MM scale.c", "gcc --version", "g++ -c b.cpp",
        "g++ -c scale.c", "gcc b.o -o b", "gcc -S scale.c -o -",
        "gcc missing.c", "gcc -S scale.c -o pipe & wc -c < pipe; wait",
        "gcc -x c -c - < scale.c"})
    EXPECT_EQ(shell("loopcert launch " + Command), shell(Command)) << Command;
  EXPECT_TRUE(listFiles(path(), ".json").empty());
  EXPECT_EQ(loopcert({"launch", "no-such-compiler", "-c", "scale.c"}).Status,
            127);
}

TEST_F(Launch, WhatClangRejectsCostsOneFunction) {
  write("a.c", "int main(void) { int nested(void) { return 5; }\n"
               "  for (;;) return nested(); }\n" +
                   sample("two_loops.c"));
  RunResult Result = shell("loopcert launch gcc -c a.c; gcc a.o; ./a.out");
  EXPECT_EQ(Result, (RunResult{5, false, "", ""}));
  EXPECT_TRUE(wasRewritten("a.o"));
  EXPECT_TRUE(has(read("a.o.loopcert.json"), "Clang cannot parse"));
  EXPECT_TRUE(succeeded(loopcert({"verify", "a.o.loopcert.json"})));
}

TEST_F(Launch, AFailureOnTheRewriteIsShownAndCostsNothing) {
  write("cc", "#!/bin/sh\ncase \"$*\" in *scale.i*)\n"
              "  echo out of registers >&2; rm scale.o; exit 1;; esac\n"
              "exec gcc \"$@\"\n");
  write("scale.o.loopcert.json", "stale");
  RunResult Result = shell("chmod +x cc; loopcert launch ./cc -c scale.c\n"
                           "gcc scale.o; ./a.out");
  EXPECT_EQ(Result.Out, ScaleOutput);
  EXPECT_TRUE(has(Result.Err, "out of registers\nloopcert: warning: compiling "
                              "'scale.c' as written: the compiler accepts"));
  EXPECT_FALSE(exists(path("scale.o.loopcert.json")));
}

TEST_F(Launch, WrappersAreKept) {
  write("wrap", "#!/bin/sh\nexec \"$@\"\n");
  write("include/extra.h", "");
  write("a.c", "#include <extra.h>\n" + sample("two_loops.c"));
  for (std::string Wrappers :
       {"env -u X CPATH=include nice -n 1", "env CPATH=include ./wrap"}) {
    EXPECT_EQ(
        shell("chmod +x wrap; loopcert launch " + Wrappers + " gcc -c a.c"),
        (RunResult{0, false, "", ""}));
    EXPECT_TRUE(wasRewritten("a.o")) << Wrappers;
  }
}

TEST_F(Launch, AnUnknownFlagGetsOneWarning) {
  RunResult Result = shell("loopcert launch gcc -fplan9-extensions -c scale.c");
  EXPECT_EQ(Result.Status, 0);
  EXPECT_EQ(std::ranges::count(Result.Err, '\n'), 1) << Result;
  EXPECT_TRUE(has(Result.Err, "as written: the flag -fplan9-extensions"));
  EXPECT_FALSE(wasRewritten("scale.o"));
}

TEST_F(Launch, TheFlagsOfAScriptAroundGccCount) {
  write("gcc", "#!/bin/sh\nexec /usr/bin/gcc --coverage \"$@\"\n");
  EXPECT_EQ(shell("chmod +x gcc; loopcert launch ./gcc -c scale.c"),
            (RunResult{0, false, "", ""}));
  EXPECT_TRUE(has(read("scale.o.loopcert.json"), "ties counts"));
}

TEST_F(Launch, ErrorsAndStatusAreTheCompilers) {
  std::string Command = "gcc -Wall -Werror -c my*/where.c";
  RunResult Plain = shell(Command),
            Launched = shell("loopcert launch " + Command);
  EXPECT_EQ(Launched.Status, 1);
  EXPECT_EQ(Launched, Plain);
}

TEST_F(Launch, AHeaderBesideTheSourceShadowsNoOther) {
  write("src/config.h", "#define VALUE 1\n");
  write("src/own.h", "");
  write("gen/config.h", "#define VALUE 2\n");
  write("lib/lib.h", "#include \"config.h\"\n");
  write("src/a.c", "#include \"own.h\"\n#include <lib.h>\n" +
                       sample("two_loops.c") +
                       "int main(void) { return VALUE; }\n");
  EXPECT_EQ(shell("loopcert launch gcc -Ilib -Igen src/a.c; ./a.out").Status,
            2);
}

TEST_F(Launch, CcacheHitsAndNoticesChanges) {
  RunResult Result = shell(R"(
    export CCACHE_DIR=$PWD/cache
    compile() { rm -f scale.o scale.d; loopcert launch --cache-size=0 ccache gcc -g -MMD -c scale.c; }
    compile; compile
    ccache --print-stats | awk '/^(direct|preprocessed)_cache_hit/ { n += $2 } END { print n }'
    cat scale.d
    sed -i 's/2 \*/3 */' scale.c
    compile; gcc scale.o; ./a.out)");
  EXPECT_EQ(Result.Out, "2\nscale.o: scale.c\n-3 -6 -3\n") << Result;
  EXPECT_TRUE(wasRewritten("scale.o"));
}

TEST_F(Launch, UnderParallelMake) {
  write("Makefile", ".PHONY: all\nall: a.o b.o c.o scale\n"
                    "%.o: scale.c\n\t$(CC) -DNAME=$* -c $< -o $@\n");
  ASSERT_TRUE(succeeded(exec({"make", "-j4", "CC=loopcert launch gcc"})));
  EXPECT_EQ(exec({"./scale"}).Out, ScaleOutput);
  for (const char *Object : {"a.o", "b.o", "c.o"})
    EXPECT_TRUE(wasRewritten(Object));
}

TEST_F(Launch, AsCMakesLauncher) {
  write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(p C)\n"
                          "add_executable(where \"my src/where.c\")\n");
  ASSERT_TRUE(succeeded(shell(
      "cmake -B out -G Ninja '-DCMAKE_C_COMPILER_LAUNCHER=loopcert;launch'\n"
      "ninja -C out")));
  EXPECT_TRUE(wasRewritten("out/CMakeFiles/where.dir/my_src/where.c.o"));
  EXPECT_TRUE(has(exec({"out/where"}).Out, path("my src/where.c:7\n")));
  EXPECT_TRUE(has(shell("ninja -C out").Out, "no work to do"));
  EXPECT_TRUE(has(shell("touch my*/where.h; ninja -C out -n").Out, "Building"));
}

TEST(Downstream, TheProfileFollowsCompilerAndFlags) {
  const std::pair<std::vector<std::string>, Profile> Cases[] = {
      {{"gcc"}, Profile::O0},
      {{"gcc", "-O2", "-O0"}, Profile::O0},
      {{"tcc", "-O2"}, Profile::O0},
      {{"gcc", "-O"}, Profile::O1},
      {{"gcc", "-Og"}, Profile::O1},
      {{"ccache", "gcc-12", "-O2"}, Profile::O2},
      {{"clang-19", "-O3"}, Profile::O3},
      {{"gcc", "-Ofast"}, Profile::O3},
      {{"gcc", "-Os"}, Profile::Size},
      {{"clang", "-Oz"}, Profile::Size},
      {{"/opt/compcert/bin/ccomp", "-O3"}, Profile::CompCert}};
  for (const auto &[Words, Expected] : Cases) {
    auto Command = llvm::cantFail(CompilerCommand::parse(Words, "/"));
    EXPECT_EQ(profileFor(Command, familyByName(Command.Compiler)), Expected)
        << testing::PrintToString(Words);
  }
}

TEST(Downstream, TheCostModelIsToldWhichCompilerItIs) {
  const std::pair<std::vector<std::string>, std::string> Cases[] = {
      {{"gcc"}, "gcc-O0"},
      {{"tcc", "-O2"}, "tcc"},
      {{"gcc", "-Og"}, "gcc-Og"},
      {{"gcc", "-O2"}, "gcc-O2"},
      {{"gcc", "-O2", "-ftree-vectorize"}, "gcc-O3"},
      {{"gcc", "-Ofast"}, "gcc-O3"},
      {{"clang-19", "-O2"}, "clang-O3"},
      {{"gcc", "-Os"}, ""}};
  for (const auto &[Words, Expected] : Cases) {
    auto Command = llvm::cantFail(CompilerCommand::parse(Words, "/"));
    EXPECT_EQ(compilerModelFor(Command, familyByName(Command.Compiler)),
              Expected)
        << testing::PrintToString(Words);
  }
}

} // namespace
} // namespace loopcert::test
