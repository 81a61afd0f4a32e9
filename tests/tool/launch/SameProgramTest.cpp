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
  write("flags", R"(-DN='1' "-DM=\"a b\"")");
  write("sdk/plain.h", "struct plain { int m; };\n");
  write("sdk/packed.h", "#define P 1\n#pragma pack(push, P)\n"
                        "struct s { char c; int m; };\n#pragma pack(pop)\n");
  std::string Build = Case.Command + std::string(" a.c -o p -lm; ./p");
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
    testing::Values(
        Corner{"MacroInPragma", "clang-19",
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
        Corner{"Trigraph", "clang-19 -std=c99", "char s[] = \"?\\\n?=\";",
               "sizeof s", false},
        Corner{"RawString", "gcc", "char s[] = R\"(a\n  \n# 7\nb)\";",
               "sizeof s", false},
        Corner{"ConstStrings", "clang-19 -Wwrite-strings", "",
               "_Generic(\"\", char *: 1, default: 2)", true},
        Corner{"MacroBesideRecord", "gcc -Wp,-MD,a.d,-DN=2",
               "#ifndef N\n#define N 1\n#endif", "N", true},
        Corner{"NoPredefinedMacros", "clang-19 -undef",
               "#ifndef __linux__\n#define __linux__ 2\n#endif", "__linux__",
               true},
        Corner{"EmptyWord", "gcc -I '' -DN=2", "#ifndef N\n#define N 1\n#endif",
               "N", true},
        Corner{"TccsResponseFile", "tcc @flags", "", "N", true},
        Corner{"TccsForcedInclude", "tcc -include sdk/plain.h", "",
               "sizeof(struct plain)", true},
        Corner{"PedanticErrors", "clang-19 -std=c99 -pedantic-errors", "",
               "__has_extension(c_static_assert)", true},
        Corner{"MacroInSystemPragma", "clang-19 -isystem sdk",
               "#include <packed.h>", "sizeof(struct s)", false},
        Corner{"AddressSanitizer", "gcc -fsanitize=address",
               "#pragma pack(1)\n#define T struct s { char c; int m; }\nT g;",
               "sizeof g", true},
        Corner{"ErrorTurnedOff", "clang-19",
               "void g(void) {\n#pragma clang diagnostic ignored "
               "\"-Wint-conversion\"\nint *p = 1;\n}",
               "1", true},
        Corner{"FoldedLibraryCall", "gcc -O1",
               "double cbrt(double), t[4];\nvoid g(void) { for (int i = 0; i < "
               "4; i++) t[i] = cbrt(i * i * i); }",
               "g(), t[3] == 3", true},
        Corner{"FoldedAsIfFused", "clang-19 -O2",
               "double t[4];\nvoid g(void) { for (int i = 0; i < 4; i++) t[i] "
               "= i * 0.1 - 0.3; }",
               "g(), t[3] == 0x1p-55", true},
        Corner{"IgnoredFloatFlag", "clang-19 -fsingle-precision-constant",
               "float t[2] = {3, 3};\nvoid g(float k, int n) { for (int i = 0; "
               "i < n; i++) t[i] *= k * 0.1; }",
               "g(0.7f, 2), t[1] * 0x1p26", true},
        Corner{"HeededFloatFlag", "gcc -fsingle-precision-constant", "",
               "sizeof(0.1)", true},
        Corner{"ConstStringsAsErrors", "gcc -Werror=write-strings", "",
               "_Generic(\"\", char *: 1, default: 2)", true},
        Corner{"RecordedCommand", "clang-19 -frecord-gcc-switches",
               "#pragma pack(1)\nconst char *built = __TIME__;", "1", true},
        Corner{"LongForcedInclude", "gcc --include=sdk/plain.h", "",
               "sizeof(struct plain)", true},
        Corner{"StaticMemcpy", "gcc -O0",
               "static void *memcpy(void *d, const void *s, unsigned long n) { "
               "for (unsigned long i = 0; i < n; i++) ((char *)d)[i] = ((const "
               "char *)s)[i]; return d; }\nstruct { char c[20000]; } x, y; "
               "char u[8], v[8];",
               "memcpy(u, v, 8), y.c[99] = 7, x = y, x.c[99]", true},
        Corner{"OldStyleParametersOnTheX87", "gcc -O0 -mfpmath=387",
               "double z[1] = {1e-17};\ndouble g(n, s, a) int n; double s, *a; "
               "{ while (n--) a[0] *= 1; s += a[0]; s += a[0]; return (s - 1) "
               "* 1e18; }",
               "g(1, 1.0, z)", true},
        Corner{"JoinedForcedInclude", "tcc -includesdk/plain.h", "",
               "sizeof(struct plain)", true},
        Corner{"FoldedInAHelper", "gcc -O1",
               "double cbrt(double), t[4];\nstatic inline double w(int k) { "
               "return cbrt(k * k * k); }\n"
               "void g(void) { for (int i = 0; i < 4; i++) t[i] = w(i); }",
               "g(), t[3] == 3", true},
        Corner{"VectorsSkipRounding", "gcc -O2",
               "double a[3], b[] = {.1, .2, .3, .4, .5, .6, .7, .8, .9};\n"
               "__attribute__((noipa)) void g(void) {\n"
               "  for (int i = 0; i < 3; i++) {\n    float t = 0;\n"
               "    for (int j = 0; j < 3; j++) t += b[i * 3 + j] * b[j];\n"
               "    a[i] = t;\n  }\n}",
               "g(), (long)((a[0] + a[1]) * 0x1p55) % 99991", true},
        Corner{"VectorsSkipRoundingInAFusedLoop", "gcc -O2",
               "double a[8] = {.1, .2, .3, .4, .5, .6, .7, .8}, b[8];\n"
               "__attribute__((noipa)) void g(int n) {\n"
               "  for (int i = 0; i < n; i++) b[i] = a[i];\n"
               "  for (int i = 0; i < n; i++) a[i] = (double)(float)a[i];\n}",
               "g(8), a[0] == .1", true},
        Corner{"ExcessPrecision", "gcc -mfpmath=387",
               "double t[4] = {0, -.3, -.6, -1};\n"
               "void g(void) { for (int i = 0; i < 4; i++) t[i] += i * (1.0 / "
               "3); }",
               "g(), t[3] == 0", true},
        Corner{"BoundsChecks", "tcc -b -DN=2", "#ifndef N\n#define N 1\n#endif",
               "N", false}),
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

TEST_F(Outputs, NoQuestionLeavesAFile) {
  add("scale.c");
  EXPECT_EQ(shell("loopcert launch clang-19 -ftime-trace -c scale.c; ls").Out,
            "scale.c\nscale.json\nscale.o\nscale.o.loopcert.json\n");
}

TEST_F(Outputs, EachQuestionWritesOnlyInTheTemporaryFolder) {
  write("a.c", "#pragma pack(1)\n" + sample("two_loops.c"));
  write("gcc", R"(#!/bin/sh
for word; do [ "$last" = -o ] && echo "$word" >> outputs; last=$word; done
exec /usr/bin/gcc "$@"
)");
  EXPECT_EQ(shell(R"(chmod +x gcc; mkdir scratch
    TMPDIR=$PWD/scratch loopcert launch --profile=eager ./gcc -c a.c -o a.o
    grep -c 'unit.s$' outputs; grep -v "^$PWD/scratch/" outputs; ls scratch)")
                .Out,
            "2\na.o\na.o\n");
}

TEST_F(Outputs, ALoopThatClangDropsIsExplained) {
  write("a.c", "void f(int n) {\n  int g(int k) { return k; }\n"
               "  for (int i = g(0); i < (_Decimal32)n; i++) n--;\n}\n");
  EXPECT_TRUE(has(shell("loopcert launch --explain gcc -c a.c").Err, "a.c:3:"));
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
