// Traps that show in a verdict, a certificate or another target's types.

#include "support/Project.h"
#include "tool/certificate/Format.h"
#include "tool/engine/Edits.h"

namespace loopcert::test {
namespace {

std::string input(const std::string &Name) {
  return readFile(sourcePath("tests/data/traps/" + Name));
}

std::string repeated(const std::string &Text, unsigned Count) {
  std::string Result;
  while (Count--)
    Result += Text;
  return Result;
}

class Traps : public ProjectTest {
protected:
  /// The certificate for \p Text.
  std::string certify(const std::string &Text, const std::string &Profile,
                      std::vector<std::string> Flags) const {
    Flags.insert(Flags.begin(), {"--profile=" + Profile, "--certificate=c.json",
                                 write("a.c", Text), "--",
                                 "-I" + sourcePath("tests/data/traps")});
    EXPECT_TRUE(succeeded(loopcert(Flags)));
    return read("c.json");
  }

  int compare(const std::string &Old, const std::string &New) const {
    std::string Head =
        "#include <setjmp.h>\nunsigned f(void), g(void), h(unsigned, "
        "unsigned), use(int, ...);"
        "struct ints { int x, y; }; struct floats { float x, y; }; jmp_buf "
        "landing;"
        "unsigned run(unsigned *p, unsigned *q, unsigned i) { unsigned a, b;";
    return loopcert({"compare", write("old.c", Head + Old + "}"),
                     write("new.c", Head + New + "}")})
        .Status;
  }

  /// Clang's IR has the target's types, and this machine can run it.
  std::string outputFor(const std::string &Target) const {
    EXPECT_TRUE(succeeded(exec(
        {"clang-19", "--target=" + Target, "-S", "-emit-llvm",
         "-fsanitize=signed-integer-overflow", "-fsanitize-trap=all", "a.c"})));
    write("a.ll", replaced(read("a.ll"), "\"target-", "\"ignored-"));
    RunResult Result =
        compileAndRun({"clang-19", "-w", path("a.ll"),
                       sourcePath("tests/data/traps/targets/driver.c")});
    EXPECT_TRUE(succeeded(Result));
    return Result.Out;
  }

  void checkTarget(const std::string &Command, const std::string &Target,
                   const std::string &Doubled) const {
    std::string Text = input("targets/widths.c");
    write("a.c", Text);
    list({{"a.c", Command + " -c a.c"}});
    std::string Before = outputFor(Target);
    EXPECT_TRUE(Before.starts_with(Doubled + "\n")) << Before;
    RunResult Fixed =
        loopcert({"--profile=eager", "--fix", "--certificate=c.json", "a.c"});
    for (const char *Check :
         {"[loop-unroll]", "[loop-unroll-partial]", "[loop-hoist]"})
      EXPECT_TRUE(has(Fixed.Out, Check));
    EXPECT_TRUE(has(Fixed.Err, "7 loops in 1 file: 7 "));
    EXPECT_TRUE(has(read("a.c"), "return " + Doubled));
    EXPECT_EQ(outputFor(Target), Before);
    EXPECT_TRUE(succeeded(loopcert({"verify", "c.json"})));
  }
};

TEST_F(Traps, ArmHasItsOwnWidths) {
  checkTarget("arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb -Os", "arm-none-eabi",
              "144000");
  EXPECT_TRUE(succeeded(
      exec({"arm-none-eabi-gcc", "-Wall", "-Wextra", "-Werror", "-c", "a.c"})));
}

TEST_F(Traps, AnIntMayHave16Bits) {
  checkTarget("clang-19 --target=msp430 -Os", "msp430", "12928");
}

TEST_F(Traps, TypeBasedAliasingNeedsTheFlagAndIsRecorded) {
  std::string Text =
      "void f(float *out, const int *in, int n) {\n"
      "  for (int i = 0; i < n; i++)\n    out[i] = *in * 3 + i;\n}\n";
  std::string Name = "\"strict-aliasing\"";
  EXPECT_TRUE(has(certify(Text, "eager", {"-O2"}), Name));
  EXPECT_FALSE(has(certify(Text, "eager", {"-O0"}), Name));
  EXPECT_FALSE(
      has(certify(Text, "eager", {"-O2", "-fno-strict-aliasing"}), Name));
  EXPECT_FALSE(has(certify(Text, "compcert", {"-O2"}), Name));
}

TEST_F(Traps, AnOverlapTestNeedsFlatAddressesAndIsRecorded) {
  std::string Text = input("programs/overlap.c");
  EXPECT_TRUE(has(certify(Text, "eager", {}), "\"flat-addresses\""));
  for (const char *Profile : {"portable", "compcert"}) {
    std::string Certificate = certify(Text, Profile, {});
    EXPECT_FALSE(has(Certificate, "flat-addresses")) << Profile;
    EXPECT_FALSE(has(Certificate, "\"loop-version\"")) << Profile;
  }
}

TEST_F(Traps, FloatLoopsStayWhereTheCompilerFusesAcrossStatements) {
  write("a.c",
        "float f(const float *x, const float *y) {\n  float s = 0;\n  for (int "
        "i = 0; i < 4; i++)\n    s += x[i] * y[i];\n  return s;\n}\n");
  auto Stays = [&](const std::string &Command) {
    list({{"a.c", Command + " -c a.c"}});
    RunResult Result = loopcert({"--explain", "a.c"});
    bool Explained = Result.Out.find("-ffp-contract=off") != std::string::npos;
    EXPECT_NE(Explained, Result.Out.find("[loop-unroll]") != std::string::npos)
        << Result;
    return Explained;
  };
  for (const char *Command :
       {"gcc -O2 -mfma", "clang-19 -O1 -mfma -ffp-contract=fast",
        "clang-19 -O2 -mfma -ffast-math", "clang-19 -O2 -mfma -ffp-model=fast",
        "gcc -O2 -mfma -Xassembler -O1",
        "arm-none-eabi-gcc -Os -mcpu=cortex-m4 -mfloat-abi=hard"})
    EXPECT_TRUE(Stays(Command)) << Command;
  for (const char *Command :
       {"gcc -O2", "gcc -O1 -mfma", "gcc -O2 -mfma -std=c11",
        "gcc -O2 -mfma -ffp-contract=off", "clang-19 -O2 -mfma",
        "arm-none-eabi-gcc -Os -mcpu=cortex-m4 -mfloat-abi=soft"})
    EXPECT_FALSE(Stays(Command)) << Command;
  write("gcc", "#!/bin/sh\nexec /usr/bin/gcc -O1 \"$@\"\n");
  EXPECT_TRUE(has(shell("chmod +x gcc\n"
                        "loopcert launch --explain ./gcc -O2 -mfma -c a.c")
                      .Err,
                  "-ffp-contract=off"));
  write("a.c", "#pragma clang fp contract(fast)\n" + read("a.c"));
  EXPECT_TRUE(Stays("clang-19 -O1 -mfma"));
}

TEST_F(Traps, CompCertWrapsWithoutAFlag) {
  write("a.c", input("programs/wrapv.c"));
  std::vector<std::string> Build = {
      "gcc", "-fwrapv", "-I" + sourcePath("tests/data/traps"), path("a.c")};
  RunResult Before = compileAndRun(Build);
  EXPECT_TRUE(
      has(loopcert({"--profile=compcert", "--fix", "a.c", "--", Build[2]}).Out,
          "[loop-"));
  EXPECT_EQ(compileAndRun(Build), Before);
}

TEST_F(Traps, CompareLetsAnOrderBeFixedButNotLeftOpen) {
  for (const auto &[Fixed, Open] :
       std::vector<std::pair<std::string, std::string>>{
           {"a = f(); b = g(); return h(a, b);", "return h(f(), g());"},
           {"a = f(); return a + *p;", "return f() + *p;"},
           {"h(f(), g()); a = f(); return h(a, g());",
            "h(f(), g()); return h(f(), g());"},
           {"a = f() + f(); return a + (f() + f());",
            "return f() + f() + (f() + f());"},
           {"a = f() + p[0]; return a + p[1];", "return f() + p[0] + p[1];"},
           {"*q = 1; return *p + 1;", "return *p + (*q = 1);"},
           {"*q = i; *p = i; return 0;", "*p = *q = i; return 0;"},
           {"i++; return i + i;", "return ++i + i;"}}) {
    EXPECT_EQ(compare(Open, Fixed), 0) << Open;
    EXPECT_EQ(compare(Fixed, Open), 3) << Open;
  }
}

TEST_F(Traps, NeitherTheLastLinkNorVerifyLeavesAnOrderOpen) {
  std::string Fixed = "a = f(), b = g(), h(a, b);",
              Open = "h(a = f(), b = g());";
  std::string Text = "int f(void), g(void), h(int, int);\nvoid run(int n, int "
                     "m) {\n  int a, b;\n"
                     "  for (int i = 0; i < n; i++)\n    if (m) { " +
                     Fixed + " }\n}\n";
  EngineOptions Options;
  auto Optimize = [&] {
    return llvm::cantFail(optimize({write("a.c", Text), path()}, Options))
        .Files[0];
  };
  FileReport Honest = Optimize();
  ASSERT_EQ(Honest.Loops[0].Status, LoopStatus::Rewritten);
  Options.Reformat = [&](const SourceFile &, unsigned Begin, unsigned End,
                         const std::vector<TextEdit> &) {
    return std::vector<TextEdit>{
        {Begin + 1, Text.substr(Begin + 1, End - Begin - 1),
         replaced(
             llvm::StringRef(Honest.After).substr(Begin + 1).drop_back().str(),
             Fixed, Open)}};
  };
  std::string Reason = "leaves open an order";
  EXPECT_TRUE(has(Optimize().Loops[0].Reason, Reason));

  std::string Json =
      replaced(certify(Text, "portable", {}), sha256Of(Honest.After),
               sha256Of(replaced(Honest.After, Fixed, Open)));
  Certificate Forged = llvm::cantFail(parseCertificate(Json));
  for (TextEdit &Edit : Forged.Files[0].Rewrites[0].Edits)
    Edit.New = replaced(Edit.New, Fixed, Open);
  Forged.Files[0].Seal = sealOf(Forged.Files[0]);
  RunResult Verdict = loopcert({"verify", write("c.json", toJson(Forged))});
  EXPECT_EQ(Verdict.Status, 1);
  EXPECT_TRUE(has(Verdict.Out + Verdict.Err, Reason));
}

TEST_F(Traps, CompareSeesWhatOnlyTheCompilerWould) {
  for (const auto &[Old, New] :
       std::vector<std::pair<std::string, std::string>>{
           {"*(volatile char *)p;", "*(volatile short *)p;"},
           {"{ int t[i]; use(0, t); f(); }", "{ int t[i]; use(0, t); } f();"},
           {"use(0, *(struct ints *)p);", "use(0, *(struct floats *)p);"},
           {"((void (*)(int, ...))p)(1, 2.0);",
            "((void (*)(int, double))p)(1, 2.0);"},
           {"_Alignas(64) int t[4]; use(0, t);", "int t[4]; use(0, t);"},
           {"struct { _Alignas(64) char c[64]; } t[i]; use(0, t);",
            "struct { char c[64]; } t[i]; use(0, t);"},
           {"typedef int v[4] __attribute__((aligned(64))); static v t; use(0, "
            "t);",
            "typedef int v[4]; static v t; use(0, t);"},
           {"use(0, &(int){1});", "use(0, &(const int){1});"},
           {"int t = 1; use(0, &t);", "const int t = 1; use(0, &t);"},
           {"*p = 1; *q = 2; h(*p, 0);",
            "{ unsigned *restrict r = p; *r = 1; *q = 2; h(*r, 0); }"},
           {"f();", "extern unsigned f(void) __attribute__((const)); f();"},
           {"for (a = 0; a < i; a++) *p += a;",
            "\n#pragma omp parallel for\nfor (a = 0; a < i; a++) *p += a;"},
           {"a = b = 0; if (setjmp(landing)) return b; a = 1; f();",
            "a = b = 0; if (setjmp(landing)) return a; a = 1; f();"}}) {
    int Status = compare(Old + " return 0;", New + " return 0;");
    EXPECT_TRUE(Status == 1 || Status == 3) << New;
  }
}

TEST_F(Traps, CompareCarriesNoValueAcrossAConstruct) {
  for (const auto &[Old, New] :
       std::vector<std::pair<std::string, std::string>>{
           {"a = 5; OMP(parallel private(a)) { a = 2; } return a;",
            "a = 5; OMP(parallel private(a)) { a = 2; } return 2;"},
           {"a = 5; OMP(parallel private(a)) { a = 2; } return a;",
            "a = 6; OMP(parallel private(a)) { a = 2; } return a;"},
           {"a = 0; OMP(parallel reduction(+:a)) a = 1; return a;",
            "a = 0; OMP(parallel reduction(+:a)) a = 2; return a;"},
           {"a = 1; OMP(parallel num_threads(a)) f(); return 0;",
            "a = 2; OMP(parallel num_threads(a)) f(); return 0;"},
           {"a = 1; OMP(task shared(a)) a = 3; a = 2; f(); return a;",
            "a = 1; OMP(task shared(a)) a = 3; a = 2; f(); return 2;"},
           {"*p = 1; { OMP(flush) } *p = 2; return 0;",
            "{ OMP(flush) } *p = 2; return 0;"},
           {"switch (i) { case 0: *p = 1; OMP(barrier) case 1: *p = 2; }",
            "switch (i) { case 0: ; OMP(barrier) case 1: *p = 2; }"},
           {"a = *p; OMP(atomic) *q += 1; return *q;",
            "a = *q; OMP(atomic) *q += 1; return a + 1;"},
           {"a = 0; OMP(parallel for firstprivate(a))"
            "for (b = 0; b < i; b++) p[b] = a++; return 0;",
            "a = 0; OMP(parallel for firstprivate(a))"
            "for (b = 0; b < i; b++) { p[b] = b; a++; } return 0;"},
           {"OMP(parallel for shared(a)) for (b = 0; b < i; b++) p[b] = b;"
            "return 0;",
            "OMP(parallel for shared(a)) for (b = 0; b < i; b++)"
            "{ unsigned t = a; a = b; p[b] = a; a = t; } return 0;"},
           {"a = 1; _Pragma(\"acc data copyin(a)\") { a = 2; } return a;",
            "a = 1; _Pragma(\"acc data copyin(a)\") { a = 2; } return 2;"}}) {
    std::string Macros =
        "\n#define TEXT(x) _Pragma(#x)\n#define OMP(x) TEXT(omp x)\n";
    EXPECT_NE(compare(Macros + Old, Macros + New), 0) << New;
    std::string Padded = Macros + "i += 0; ";
    EXPECT_EQ(compare(Macros + Old, Padded + Old), 0) << Old;
  }
}

TEST_F(Traps, CompareKeepsWhatIsNotModelledInPlace) {
  std::string Odd = "struct __attribute__((odd)) s { char c; int m; };\n",
              Use = "int f(void) { return sizeof(struct s); }\n",
              Order = "#pragma scalar_storage_order big-endian\n",
              Pack = "#pragma pack(1)\n";
  write("system.h", "#pragma GCC system_header\nint puts(const char *);\n"
                    "__attribute__((constructor)) static void early(void) "
                    "{ puts(\"\"); }\n");
  auto Status = [&](const std::string &Old, const std::string &New) {
    return loopcert({"compare", write("old.c", Old), write("new.c", New)})
        .Status;
  };
  EXPECT_EQ(Status(Pack + Odd + Use, Pack + Odd + "\n" + Use), 0);
  EXPECT_NE(Status(Pack + Odd + Use, Odd + Pack + Use), 0);
  EXPECT_NE(Status(Order + Odd + Use, Odd + Use + Order), 0);
  EXPECT_NE(Status("int f(void) { int g(void); return g() + g(); }",
                   "int g(void) __attribute__((const));\n"
                   "int f(void) { return g() + g(); }"),
            0);
  EXPECT_NE(Status("#include \"system.h\"\n" + Odd + Use, Odd + Use), 0);
}

TEST_F(Traps, TwoLinesHaveTwoNumbers) {
  for (const char *Test : {"if (__LINE__ !=\n__LINE__)",
                           "a = __LINE__;\nb = __LINE__; if (a != b)",
                           "if (__builtin_LINE() !=\n__builtin_LINE())"})
    EXPECT_NE(compare("return 0;", std::string(Test) + " f(); return 0;"), 0)
        << Test;
  EXPECT_EQ(compare("use(__LINE__); use(__LINE__); return 0;",
                    "use(__LINE__);\nuse(__LINE__); return 0;"),
            0);
}

TEST_F(Traps, SingleConfigIsThatOfTheListedCompiler) {
  std::string Text =
      "#ifdef __clang__\n#define N 3\n#else\n#define N 2\n#endif\n"
      "void f(int *a) {\n  for (int i = 0; i < N; i++)\n    a[i] = i;\n}\n";
  write("a.c", Text);
  list({{"a.c", "gcc -c a.c"}});
  EXPECT_TRUE(succeeded(loopcert({"--single-config", "--fix", "a.c"})));
  EXPECT_EQ(read("a.c"), Text);
  write("a.c", replaced(Text, "__clang__", "LARGE"));
  EXPECT_TRUE(has(loopcert({"--single-config", "a.c"}).Out, "[loop-unroll]"));
}

TEST_F(Traps, ALoopPastALimitIsDeclinedAndTheRestGoesOn) {
  std::string Long = "for (int i = 0; i < n; i++) if (m) {" +
                     repeated("a[i] += a[m] * n;", 3000) + "}";
  for (const auto &[Body, Reason] :
       std::vector<std::pair<std::string, std::string>>{
           {repeated("while (n--) ", 2000) + ";", "more than 900 deep"},
           {repeated("for (int i = 0; i < n; i++) ", 17) + "a[i] = m;",
            "nested more than 16 deep"},
           {Long, "more than 20000 operations"}}) {
    write("a.c",
          "void f(int *a, int n, int m) {" + Body + "}\n" + sample("scale.c"));
    RunResult Result = loopcert({"--explain", "a.c"});
    EXPECT_TRUE(succeeded(Result));
    EXPECT_NE(Result.Out.find(Reason), std::string::npos) << Reason;
    EXPECT_NE(Result.Out.find("[loop-unswitch]"), std::string::npos) << Reason;
  }
}

} // namespace
} // namespace loopcert::test
