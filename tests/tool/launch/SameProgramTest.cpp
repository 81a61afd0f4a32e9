// Code beside a rewritten loop stays what the user's command makes of it.

#include "support/Project.h"

namespace loopcert::test {
namespace {

struct Corner {
  const char *Name, *Command, *Declarations, *Value;
  /// Otherwise there is a warning.
  bool IsRewritten;
};

std::ostream &operator<<(std::ostream &OS, const Corner &Case) {
  return OS << Case.Name;
}

class SameProgram : public ProjectTest,
                    public testing::WithParamInterface<Corner> {};

TEST_P(SameProgram, AsWithoutTheLauncher) {
  const Corner &Case = GetParam();
  write("a.c", "int printf(const char *, ...);\n" + sample("two_loops.c") +
                   Case.Declarations +
                   "\nint main(void) { printf(\"%d\", (int)(" + Case.Value +
                   ")); }\n");
  std::string Build = Case.Command + std::string(" a.c -o p; ./p");
  RunResult Expected = shell(Build);
  ASSERT_TRUE(succeeded(Expected));
  RunResult Result = shell("loopcert launch --profile=eager " + Build);
  EXPECT_EQ(Result.Out, Expected.Out);
  if (Case.IsRewritten)
    EXPECT_TRUE(has(read("p.loopcert.json"), "\"rewritten\"")) << Result;
  else
    EXPECT_TRUE(has(Result.Err, "compiling 'a.c' as written"));
}

INSTANTIATE_TEST_SUITE_P(
    Launch, SameProgram,
    testing::Values(Corner{"MacroInPragma", "clang-19",
                           "#define P 1\n#pragma pack(push, P)\n"
                           "struct s { char c; int m; };\n#pragma pack(pop)",
                           "sizeof(struct s)", false},
                    Corner{"NumberInPragma", "clang-19 -g -fsanitize=undefined",
                           "#pragma pack(1)\nstruct s { char c; int m; };",
                           "sizeof(struct s)", true},
                    Corner{"NumberInGccsPragma", "gcc -O2 -g -flto",
                           "#pragma pack(1)\nstruct s { char c; int m; };",
                           "sizeof(struct s)", true},
                    Corner{"PragmaDefinesMacro", "gcc",
                           "#pragma GCC optimize(\"O2\")\n#ifdef __OPTIMIZE__\n"
                           "int v = 1;\n#else\nint v = 2;\n#endif",
                           "v", false},
                    Corner{"Trigraph", "clang-19 -std=c99",
                           "char s[] = \"?\\\n?=\";", "sizeof s", false},
                    Corner{"RawString", "gcc",
                           "char s[] = R\"(a\n  \n# 7\nb)\";", "sizeof s",
                           false},
                    Corner{"ConstStrings", "clang-19 -Wwrite-strings", "",
                           "_Generic(\"\", char *: 1, default: 2)", true},
                    Corner{"MacroBesideRecord", "gcc -Wp,-MD,a.d,-DN=2",
                           "#ifndef N\n#define N 1\n#endif", "N", true},
                    Corner{"NoPredefinedMacros", "clang-19 -undef",
                           "#ifndef __linux__\n#define __linux__ 2\n#endif",
                           "__linux__", true},
                    Corner{"BoundsChecks", "tcc -b -DN=2",
                           "#ifndef N\n#define N 1\n#endif", "N", false}),
    [](const auto &Info) { return Info.param.Name; });

using Outputs = ProjectTest;

TEST_F(Outputs, TccCompilesSeveralFiles) {
  add("scale.c");
  add("two_loops.c");
  RunResult Result = shell("loopcert launch tcc -c scale.c two_loops.c\n"
                           "tcc -c scale.c -o plain.o; cmp -s plain.o scale.o "
                           "|| { tcc scale.o two_loops.o -o p; ./p; }");
  EXPECT_EQ(Result, (RunResult{.Out = ScaleOutput}));
  EXPECT_TRUE(succeeded(loopcert({"verify", "two_loops.o.loopcert.json"})));
}

TEST_F(Outputs, ACommandThatIsPassedOnLeavesNoOldCertificate) {
  add("scale.c");
  EXPECT_TRUE(succeeded(
      shell("loopcert launch gcc -c scale.c -o a.o; test -f a.o.loopcert.json\n"
            "loopcert launch gcc -c -xc - -o a.o < scale.c\n"
            "test ! -f a.o.loopcert.json")));
}

} // namespace
} // namespace loopcert::test
