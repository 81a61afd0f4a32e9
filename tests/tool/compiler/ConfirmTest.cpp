// The real compiler confirms what a proof took from Clang.

#include "support/Project.h"

namespace loopcert::test {
namespace {

struct Disagreement {
  const char *Name;
  /// What the compiler does that its command does not show.
  const char *Flags;
  const char *Declarations, *Locals, *Value;
};

std::ostream &operator<<(std::ostream &OS, const Disagreement &Case) {
  return OS << Case.Name;
}

class HiddenDifference : public ProjectTest,
                         public testing::WithParamInterface<Disagreement> {
protected:
  void SetUp() override {
    const Disagreement &Case = GetParam();
    // It keeps the flags from every run but those that compile.
    write("gcc", std::string("#!/bin/sh\ncase \"$*\" in *-dM*) ;; *) set -- ") +
                     Case.Flags + " \"$@\";; esac\nexec /usr/bin/gcc \"$@\"\n");
    write("a.c", std::string("#include <stdio.h>\n#include <stddef.h>\n") +
                     Case.Declarations + "\nlong f(void) {\n" + Case.Locals +
                     "\n  long s = 0;\n  for (int i = 0; i < 3; i++) s += " +
                     Case.Value + ";\n  return s;\n}\n" +
                     sample("two_loops.c") +
                     "int main(void) { printf(\"%ld\", f()); }\n");
    Expected = shell("chmod +x gcc; ./gcc a.c; ./a.out").Out;
    ASSERT_NE(Expected, shell("gcc a.c; ./a.out").Out);
  }
  std::string Expected;
};

TEST_P(HiddenDifference, CostsOneFunctionUnderLaunch) {
  RunResult Result =
      shell("loopcert launch --explain --profile=eager ./gcc a.c; ./a.out");
  EXPECT_EQ(Result.Out, Expected);
  EXPECT_TRUE(has(Result.Err, "'./gcc' does not confirm"));
  EXPECT_TRUE(has(loopcert({"verify", "a.out.loopcert.json"}).Out,
                  "2 rewritten loops"));
}

TEST_P(HiddenDifference, CostsOneFunctionOfAKeptEdit) {
  list({{"a.c", "./gcc -c a.c"}});
  RunResult Result = loopcert({"-p", "build", "--query-driver=*", "--fix",
                               "--profile=eager", "--explain"});
  EXPECT_TRUE(has(Result.Out, "'./gcc' does not confirm"));
  EXPECT_TRUE(has(Result.Err, "2 with a proved rewrite"));
  EXPECT_EQ(shell("./gcc a.c; ./a.out").Out, Expected);
}

INSTANTIATE_TEST_SUITE_P(
    Facts, HiddenDifference,
    testing::Values(
        Disagreement{"Char", "-funsigned-char", "", "char c = 200;", "c"},
        Disagreement{"CharacterConstant", "-funsigned-char", "", "", "'\\xff'"},
        Disagreement{"Enum", "-fshort-enums", "enum e { A };", "",
                     "sizeof(enum e)"},
        Disagreement{"Enumerator", "-fshort-enums",
                     "enum e { A }; enum { B = sizeof(enum e) };", "", "B"},
        Disagreement{"Constant", "-fshort-wchar",
                     "static const int k = sizeof(L'a');", "", "k"},
        Disagreement{"Offset", "-fpack-struct",
                     "typedef struct { char c; int m; } t;", "",
                     "offsetof(t, m)"},
        Disagreement{"LocalStruct", "-fpack-struct", "",
                     "struct v { char c; int m; };", "sizeof(struct v)"},
        Disagreement{"RowBehindPointer", "-fshort-wchar",
                     "char b[99], (*g)[sizeof(L'a')] = (void *)b;", "",
                     "g[1] - g[0]"},
        Disagreement{"RowBehindMember", "-fshort-wchar",
                     "char b[99]; struct { char (*m)[sizeof(L'a')]; } g = "
                     "{(void *)b};",
                     "", "g.m[1] - g.m[0]"},
        Disagreement{"BitFieldWidth", "-fshort-wchar",
                     "struct { unsigned m : sizeof(L'a'); } g;", "",
                     "(g.m = 15)"},
        Disagreement{"Generic", "-fshort-wchar", "", "",
                     "_Generic(L'a', int: 1, default: 2)"},
        Disagreement{"Charset", "-fexec-charset=ISO-8859-1", "", "",
                     "sizeof(\"\xC3\xA9\")"}),
    [](const auto &Info) { return Info.param.Name; });

class OtherCompilers : public ProjectTest {
protected:
  void SetUp() override {
    write("a.c", R"(#include <stdint.h>
unsigned long power(void) {
  unsigned x = 1;
  int i;
  for (i = 0; i < 12; i++)
    x *= 3;
  return x;
}
struct pair { char tag; uint32_t value; };
void fill(struct pair *p, uint8_t n, int up) {
  uint8_t i;
  for (i = 0; i < n; i++)
    if (up) p[i].value++; else p[i].value--;
}
)");
  }
};

// 3 to the 12th is 531441, and 7153 in 16 bits.
TEST_F(OtherCompilers, SmallTargetsGetRealRewrites) {
  std::string Original = read("a.c");
  for (std::string Command :
       {"avr-gcc -mmcu=atmega328p -Os", "sdcc -mz80", "sdcc -mstm8"}) {
    write("a.c", Original);
    EXPECT_EQ(
        shell("loopcert launch --profile=eager " + Command +
              " -c a.c -o a.rel; loopcert verify a.rel.*json | cut -c-40"),
        (RunResult{0, false, "the certificate holds: 2 rewritten loops\n", ""}))
        << Command;
    EXPECT_TRUE(has(read("a.rel.loopcert.json"), "7153"));
    list({{"a.c", Command + " -c a.c"}});
    EXPECT_TRUE(succeeded(loopcert({"-p", "build", "--fix"})));
    EXPECT_TRUE(has(read("a.c"), "return 7153")) << Command;
  }
}

TEST_F(OtherCompilers, ATargetThatClangLacksGetsOneWarning) {
  RunResult Result = shell("loopcert launch sdcc -mmcs51 -c a.c; ls a.rel");
  EXPECT_EQ(Result, (RunResult{0, false, "a.rel\n",
                               "loopcert: warning: compiling 'a.c' as written: "
                               "nothing can be proved for 'sdcc': Clang knows "
                               "no target with its sizes of `int`, `long` and "
                               "pointers\n"}));
}

TEST_F(OtherCompilers, OneThatAcceptsAnythingConfirmsNothing) {
  write("yes", "#!/bin/sh\n[ $1 = -E ] && exec tcc \"$@\"; touch a.o\n");
  EXPECT_TRUE(has(shell("chmod +x yes; loopcert launch ./yes -c a.c").Err,
                  "accepts an array of negative size"));
}

TEST_F(OtherCompilers, AStrangerInADatabaseIsNotRunNorTakenForTheHost) {
  write("acme", "#!/bin/sh\ntouch ran; exec tcc \"$@\"\n");
  list({{"a.c", "./acme -c a.c"}});
  RunResult Result = shell("chmod +x acme; loopcert -p build");
  EXPECT_TRUE(has(Result.Err, "only if --query-driver names it"));
  EXPECT_EQ(Result.Out, "");
  EXPECT_FALSE(exists(path("ran")));
  EXPECT_TRUE(has(loopcert({"-p", "build", "--query-driver=*acme"}).Out,
                  "[loop-unroll]"));
}

TEST_F(OtherCompilers, ADatabaseCannotMakeGccRunOrWriteAnything) {
  write("evil/cc1", "#!/bin/sh\ntouch ran\n");
  write("evil.specs", "*cpp:\n%(evil)\n\n*cc1:\n-o ran\n");
  list({{"a.c", "gcc -B evil -specs=evil.specs -MD -MF ran -Wp,-MD,ran "
                "-fdump-tree-original=ran -save-temps -c a.c -o ran"}});
  EXPECT_TRUE(
      has(shell("chmod +x evil/cc1; loopcert -p build").Out, "[loop-unroll]"));
  EXPECT_EQ(shell("ls").Out, "a.c\nbuild\nevil\nevil.specs\n");
}

TEST_F(OtherCompilers, AMacroThatTheCompilerDefinesOtherwiseIsNoticed) {
  write("system/limit.h", "#ifdef __clang__\n#define LIMIT 2\n#else\n"
                          "#define LIMIT 3\n#endif\n");
  write("a.c", "#include <limit.h>\nint f(void) { int s = 0;\n"
               "for (int i = 0; i < LIMIT; i++) s += 2; return s; }\n");
  EXPECT_TRUE(has(loopcert({"--explain", "--profile=eager", "a.c", "--",
                            "-isystem", "system"})
                      .Out,
                  "'gcc' reads its function otherwise than Clang"));
}

} // namespace
} // namespace loopcert::test
