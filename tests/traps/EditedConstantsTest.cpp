// A kept edit must not go wrong silently when the author edits a constant.

#include "support/Project.h"

#include "llvm/ADT/StringRef.h"

namespace loopcert::test {
namespace {

class EditedConstants : public ProjectTest {
protected:
  static std::string programOf(const std::string &Code) {
    return "#include <stdio.h>\nint out[99];\n" + Code +
           "\nint main(void) { int *p; run(out, 7); // NOLINT\n"
           "  for (p = out; p < out + 99; p++) // NOLINT\n"
           "    printf(\"%d \", *p);\n  return 0;\n}\n";
  }

  /// Fixes a program whose `run` fills `out`, and returns the new text.
  std::string fix(const std::string &Code,
                  const std::string &Profile = "portable",
                  const std::string &Dialect = "-std=gnu17") {
    Original = programOf(Code);
    std::vector<std::string> Fix = {"--fix", "--profile=" + Profile,
                                    write("a.c", Original), "--", Dialect};
    std::vector<std::string> Certify = Fix;
    Certify.insert(Certify.begin(), "--certificate=c.json");
    EXPECT_TRUE(has(loopcert(Certify).Out, "[loop-")) << Code;
    EXPECT_TRUE(succeeded(loopcert({"verify", "c.json"}))) << Code;
    EXPECT_EQ(loopcert(Fix).Out, "") << Code;
    EXPECT_TRUE(succeeded(exec({"gcc", Dialect, "-Wall", "-Werror", "a.c"})));
    return read("a.c");
  }

  void staysRight(const std::string &Old, const std::string &New) {
    write("old.c", replaced(Original, Old, New));
    write("new.c", replaced(read("a.c"), Old, New));
    EXPECT_EQ(outputOf("new.c"), outputOf("old.c")) << read("new.c");
  }

  void stopsTheBuild(const std::string &Old, const std::string &New) {
    write("new.c", replaced(read("a.c"), Old, New));
    EXPECT_FALSE(succeeded(exec({"gcc", "-c", "new.c"}))) << read("new.c");
  }

  std::string Original;
};

std::string run(const std::string &Body) {
  return "void run(int *restrict o, int n) {\n  " + Body + "\n}";
}

TEST_F(EditedConstants, AnUnrolledLoopStaysUnderAnElse) {
  EXPECT_TRUE(has(
      fix("#define N 2\n" + run("for (int i = 0; i < N; i++)\n    o[i] = n;")),
      "#if N == 2 /* loopcert */\n  o[0] = n;\n  o[1] = n;\n#else\n"
      "  for (int i = 0; i < N; i++)\n    o[i] = n;\n#endif\n}"));
  staysRight("N 2", "N 5");
}

TEST_F(EditedConstants, AMacroMayHaveAnotherValue) {
  for (const char *Body :
       {"int i, k = N;\n  for (i = 0; i < k; i++) o[i] = n;",
        "int s = 1;\n  for (int i = 0; i < 3; i++) s *= N;\n  o[0] = s;",
        "for (int i = 0; i < 6; i++) if (i < N) o[i] = n;",
        "for (int i = 0; i < 8; i += N) o[i] = n;",
        "for (int i = 0; i < TWICE; i++) o[i] = n;",
        "for (int i = 0; i < PLUS(1); i++) o[i] = n;",
        "for (int i = 0; i < fixed; i++) o[i] = n + fixed;",
        "for (int i = 0; i < 4; i++) o[i] = BELOW(i) ? n : 1;",
        "for (int i = 0; i < 5; i++) switch (i) { case N: o[i] = n; }",
        "if (n) for (int i = 0; i < N; i++) o[i] = n; else o[9] = 1;",
        "for (int i = 0; i < 16 * N; i++) o[i] += n;",
        "for (int i = 0; i < n; i++) { o[N] += o[5] + i; o[5]++; }"})
    for (const char *Profile : {"portable", "eager"}) {
      if (std::string(Profile) == "portable" &&
          (llvm::StringRef(Body).contains("+= n") ||
           llvm::StringRef(Body).contains("o[5]")))
        continue;
      fix("#define N 4\n#define TWICE (2 * N)\n#define PLUS(x) (N + (x))\n"
          "#define BELOW(i) (i < N - 1)\n"
          "const int fixed = N;\n" +
              run(Body),
          Profile);
      staysRight("define N 4", "define N 5");
      staysRight("define N 4", "define N 1");
    }
}

TEST_F(EditedConstants, WhatAnIfCannotTestIsAsserted) {
  for (const char *Dialect : {"-std=gnu17", "-std=gnu99"}) {
    fix("enum { N = 3 };\n" + run("for (int i = 0; i < N; i++) o[i] = n;"),
        "portable", Dialect);
    stopsTheBuild("N = 3", "N = 4");
    fix("#define N 3\n" +
            run("int t[N] = {1, 2};\n  for (unsigned i = 0; i < sizeof t / "
                "sizeof *t; i++) o[i] = t[i] + n;"),
        "portable", Dialect);
    stopsTheBuild("N 3", "N 4");
  }
}

TEST_F(EditedConstants, NoOtherKindOfMacroGoesWrongSilently) {
  struct Case {
    const char *Old, *New, *Body;
  };
  for (const Case &Next : std::vector<Case>{
           {"M 2 + 1", "M 1 + 2", "for (int i = 0; i < M * 2; i++) o[i] = n;"},
           {"M 2 + 1", "M 3 + 1",
            "int k = M * 2;\n  for (int i = 0; i < k; i++) o[i] = n;"},
           {"M 3.0", "M 4.0", "for (int i = 0; i < (int)M; i++) o[i] = n;"},
           {"M 3", "M 4",
            "static const double k = M;\n"
            "  for (int i = 0; i < (int)k; i++) o[i] = n;"},
           {"M short", "M int",
            "for (unsigned i = 0; i < sizeof(M); i++) o[i] = n;"},
           {"M int", "M char",
            "M s = 1;\n"
            "  for (int i = 0; i < 4; i++) s *= 9;\n  o[0] = s + n;"},
           {"M 1", "M 0",
            "for (int i = 0; i < __builtin_choose_expr(M, 2, 3);"
            " i++) o[i] = n;"},
           {"M 2", "M 3",
            "static int a[M];\n"
            "  for (int *p = a; p != (int *)(&a + 1); p++) o[p - a] = n;"},
           {"M 3", "M 4", "for (int i = 0; i < (int)M; i++) o[i] = n;"},
           {"M (int)(0.3 * 10)", "M (int)(0.5 * 10)",
            "for (int i = 0; i < M; i++) o[i] = n;"},
           {"M (k * 2)", "M (k * 3)",
            "extern const int k;\n  for (int i = 0; i < M; i++) o[i] = "
            "n;\n}\nconst int k = 2;\nvoid end(void) {"},
           {"M \"ab\"", "M \"cd\"",
            "for (int i = 0; i < n; i++) o[i] = M[n & 1] * 3 + \"ab\"[n & 1] * "
            "3;"},
           {"M float", "M double",
            "static M a[9];\n  for (int i = 0; i < n; i++) a[i] += 1;\n  o[0] "
            "= a[3];"},
           {"M short", "M long",
            "M x = n * 30000;\n  for (int i = 0; i < n; i++) o[i] = x * x / 3 "
            "% (i + 97);"},
           {"M short", "M int",
            "static M a[2];\n  for (unsigned i = 0; i < sizeof a[0]; i++) o[i] "
            "= n;"},
           {"M 4", "M 8",
            "struct s { char h[M]; int b; } *p = (void *)o;\n"
            "  for (char *q = (char *)p; q < (char *)&p->b; q++) *q = n;"},
           {"M A + B", "M B + A",
            "enum { A = 2, B = 1 };\n  for (int i = 0; i < M * 2; i++) o[i] = "
            "n;"},
           {"M(x) x + 1", "M(x) x + 2",
            "for (int i = 0; i < M(1) * 2; i++) o[i] = n;"},
           {"M short", "M int",
            "for (unsigned i = 0; i < sizeof(unsigned M); i++) o[i] = n;"},
           {"M 0", "M ONE",
            "enum { ONE = 1 };\n"
            "  for (int i = M; i < 3; i++) o[i] = n;"}}) {
    Original = programOf("#define " + (Next.Old + ("\n" + run(Next.Body))));
    ASSERT_TRUE(succeeded(
        loopcert({"--fix", "--profile=eager", write("a.c", Original), "--"})));
    write("new.c", replaced(read("a.c"), Next.Old, Next.New));
    RunResult Built = exec({"gcc", "-c", "new.c"});
    if (succeeded(Built))
      staysRight(Next.Old, Next.New);
    else
      EXPECT_TRUE(has(Built.Err, "a loop was rewritten for this"));
  }
}

TEST_F(EditedConstants, TwoMacrosForOneAddressStayTwo) {
  write("a.c",
        "#define RX ((int *)4096)\n#define TX ((int *)4096)\n" +
            run("for (int i = 0; i < n; i++) o[i] = *RX * 3 + *TX * 3;"));
  ASSERT_TRUE(succeeded(loopcert({"--fix", "--profile=eager", "a.c", "--"})));
  EXPECT_TRUE(has(read("a.c"), "*TX"));
}

TEST_F(EditedConstants, AnAssertionNamesNoCounter) {
  fix("#define T short\nT a[9];\n" +
      run("for (int j = 0; j < n; j++)\n"
          "    for (unsigned i = 0; i < sizeof a[j]; i++) o[j * 4 + i] = a[j] "
          "+ n;"));
  stopsTheBuild("T short", "T int");
}

TEST_F(EditedConstants, AFloatMacroIsNoObstacleWhereItsValueDoesNotMatter) {
  fix("#define GAIN 2.5\n" +
      run("for (int i = 0; i < 3; i++) o[i] = n * GAIN + i;"));
  staysRight("2.5", "3.5");
}

TEST_F(EditedConstants, ANewVariableKeepsTheTypeOfAMacro) {
  fix("#define REAL float\nREAL g = 3;\n" +
          run("REAL k = g;\n  for (int i = 0; i < n; i++)\n"
              "    o[i] = (k * k * k + 1) * i;"),
      "eager");
  stopsTheBuild("REAL float", "REAL double");
}

TEST_F(EditedConstants, AnEditThatHoldsForAnyValueHasNoGuard) {
  for (const char *Body :
       {"for (int i = 0; i < N; i++) { if (n) o[i] = 1; else o[i] = i; }",
        "for (int i = 0; i < 3; i++) o[i] = n * N;"})
    EXPECT_FALSE(has(fix("#define N 90\n" + run(Body)), "#if")) << Body;
}

} // namespace
} // namespace loopcert::test
