// What the tables list is lowered, and what they do not keeps all that it could
// affect as written.

#include "Lower.h"
#include "lowering/tables/FlagTable.h"

namespace loopcert::test {
namespace {

/// What keeps the loop of the last function as written; empty if nothing does.
std::string obstacle(const std::string &Before, const std::string &Body,
                     const Flags &Command = {}, LoweringOptions Options = {}) {
  Snippet Code(Before + "\nvoid f(int *a, double *x, double k, int n) {\n" +
                   "for (int i = 0; i < n; i++) {" + Body + "}\n}\n",
               Command, std::move(Options));
  const WrittenLoop &Loop = Code.function().Loops.at(0);
  return Loop.Unsupported + Loop.Where->Frozen;
}

TEST(HandsOff, AnUnknownAttributeReachesThroughDeclarations) {
  std::string Types = "struct __attribute__((odd)) s { int m; };\n"
                      "typedef struct s t; extern t *p, *(get)(void);\n"
                      "int old(b, c) t *b; int c; { return c; }\n"
                      "int inside(void) { t v; return sizeof v; } int m;";
  for (const char *Use : {"a[i] = p->m;", "a[i] = sizeof(t);", "get();",
                          "old(0, 0);", "struct s v;"})
    EXPECT_TRUE(holds(obstacle(Types, Use), "the attribute `odd`")) << Use;
  EXPECT_EQ(obstacle(Types, "a[i] = inside() + m;"), "");
  EXPECT_TRUE(holds(obstacle("", "[[gnu::odd]] int v;"), "`odd`"));
  EXPECT_TRUE(holds(obstacle("", "__attribute__((assume(n)));"), "`assume`"));
}

TEST(HandsOff, KnownAttributesAreNoObstacle) {
  EXPECT_EQ(obstacle("void h(void *);\n"
                     "__attribute__((noinline, cold, access(read_only, 1), "
                     "__nonnull__(1), malloc(h, 1))) void *g(int *);\n"
                     "struct __attribute__((packed, aligned(2))) s { int m; };",
                     "__attribute__((unused)) struct s v; g(a);"),
            "");
}

TEST(HandsOff, AnAttributeThatClangDrops) {
  for (const char *Use : {"a[i] = (int __attribute__((mode(QI))))n;",
                          "a[i] = *(int __attribute__((may_alias)) *)x;",
                          "a[i] = _Alignof(int __attribute__((aligned(8))));"})
    EXPECT_TRUE(holds(obstacle("", Use), "Clang ignores it")) << Use;
  for (const char *Use :
       {"a[i] = ((struct __attribute__((packed)) { int m; } *)x)->m;",
        "typedef int __attribute__((mode(QI), may_alias)) t; a[i] = (t)n;",
        "[[gnu::aligned(8)]] int v = n; a[i] = v;"})
    EXPECT_EQ(obstacle("", Use), "") << Use;
}

TEST(HandsOff, Builtins) {
  for (const char *Known :
       {"a[i] = __builtin_popcount(i);", "__builtin_prefetch(a);",
        "__builtin_memcpy(a, x, 4);", "__sync_fetch_and_add(a, 1);",
        "__builtin_add_overflow(i, n, a);", "x[i] = __builtin_huge_val();"})
    EXPECT_EQ(obstacle("", Known), "") << Known;
  for (const char *Unknown : {"__builtin_unwind_init();", "__builtin_annot(a);",
                              "a[i] = __builtin_dwarf_sp_column();"})
    EXPECT_TRUE(holds(obstacle("", Unknown), "not modelled")) << Unknown;
}

TEST(HandsOff, ABuiltinThatReadsStatusFlagsIsAnEvent) {
  auto CodeOf = [](const std::string &Call) {
    return Snippet("unsigned f(unsigned a) { return " + Call + "; }",
                   {"--target=arm-none-eabi", "-mcpu=cortex-m4"})
        .code();
  };
  EXPECT_TRUE(
      holds(CodeOf("__builtin_arm_sel(a, 1)"), "call \"__builtin_arm_sel"));
  EXPECT_EQ(CodeOf("__builtin_arm_rbit(a)").find("call"), std::string::npos);
}

TEST(HandsOff, OnlyTheLibrarysOwnFunctionsArePure) {
  auto Calls = [](const std::string &Declaration, const std::string &Name) {
    return Snippet(Declaration + "\ndouble f(double x) { return " + Name +
                   "(x); }")
               .code()
               .find("&" + Name) != std::string::npos;
  };
  EXPECT_FALSE(Calls("double fabs(double);", "fabs"));
  EXPECT_TRUE(Calls("double fabs(double) __asm__(\"mine\");", "fabs"));
  EXPECT_TRUE(Calls("double roundeven(double);", "roundeven"));
}

TEST(HandsOff, ACastThatIsNotListedIsAnEvent) {
  EXPECT_TRUE(holds(
      Snippet("int f(float x) { return __builtin_bit_cast(int, x); }").code(),
      "unknown __builtin_bit_cast"));
}

TEST(HandsOff, Pragmas) {
  for (const char *Known :
       {"#pragma pack(1)", "#pragma GCC diagnostic push", "#pragma weak w",
        "#pragma GCC optimize(\"O3,unroll-loops\")", "#pragma once",
        "#pragma GCC target(\"avx2\")"})
    EXPECT_EQ(obstacle(Known + std::string("\nint w;"), "a[i] = 0;"), "")
        << Known;
  for (const char *Unknown :
       {"#pragma odd", "_Pragma(\"odd\")", "#pragma GCC optimize(\"wrapv\")",
        "#define P(x) _Pragma(#x)\nP(scalar_storage_order big-endian)",
        "__attribute__((optimize(\"short-enums\"))) void g(void);",
        "__attribute__((target(\"odd\"))) void g(void);"})
    EXPECT_TRUE(holds(obstacle(Unknown + std::string("\nint w;"), "a[i] = 0;"),
                      "may change the meaning of C"))
        << Unknown;
}

TEST(HandsOff, Flags) {
  for (const char *Known :
       {"-fno-omit-frame-pointer", "-fstack-protector-strong", "-mtune=intel",
        "-fsanitize=address,undefined", "-flto=4",
        "-fno-allow-store-data-races"})
    EXPECT_EQ(obstacle("", "a[i] = 0;", {Known}), "") << Known;
  for (const char *Unknown :
       {"-fodd", "-modd", "-fwritable-strings", "-fexec-charset=IBM1047",
        "-fsanitize=unsigned-integer-overflow", "--coverage"})
    EXPECT_TRUE(holds(obstacle("", "a[i] = 0;", {Unknown}), Unknown));
  EXPECT_TRUE(holds(obstacle("", "a[i] = 0;", {"-ftrapv"}, {.CompCert = true}),
                    "trap"));
}

TEST(HandsOff, OnlyFlagsThatRunNothingArePassedOn) {
  for (const char *Flag : {"-DX", "-mcpu=cortex-m4", "-fwrapv", "-mz80"})
    EXPECT_TRUE(lowering::isSafeToPassOn(Flag)) << Flag;
  for (const char *Flag : {"-B.", "-fplugin=a.so", "-wrapper", "-specs=a",
                           "-conf", "-fdump-tree-all", "-dasm", "-mllvm"})
    EXPECT_FALSE(lowering::isSafeToPassOn(Flag)) << Flag;
}

TEST(HandsOff, WhatCompilersDisagreeOn) {
  for (const char *Use :
       {"a[i] = __GNUC__;", "a[i] = __BIGGEST_ALIGNMENT__;",
        "a[i] = sizeof __FILE__;", "a[i] = __DATE__[i];",
        "a[i] = sizeof __PRETTY_FUNCTION__;", "a[i] = w.wide + 1;",
        "a[i] = sizeof(_Atomic struct w);", "register int r __asm__(\"ebx\");",
        "a[i] = w.narrow++ - 1 < 0;", "a[i] = ({ w.narrow; }) - 1 < 0;",
        "enum __attribute__((aligned(8))) e { E };", "a[i] = __alignof__(f);"})
    EXPECT_NE(
        obstacle("struct w { long wide : 40; unsigned narrow : 3; } w;", Use),
        "")
        << Use;
  EXPECT_EQ(
      obstacle("void g(const char *, const char *);",
               "g(__FILE__ + 1, __PRETTY_FUNCTION__); a[i] = __INT_MAX__;"),
      "");
}

TEST(HandsOff, AnIfThatTestsTheCompiler) {
  auto Under = [](const std::string &Condition) {
    return obstacle("#if " + Condition +
                        "\n#define WIDE\n#endif\n"
                        "#ifdef WIDE\ntypedef long t;\n#else\ntypedef int t;\n"
                        "#endif",
                    "a[i] = sizeof(t);", {}, {.SingleConfig = true});
  };
  for (const char *Agreed : {"defined(__GNUC__)", "__GNUC__ >= 4", "__linux__"})
    EXPECT_EQ(Under(Agreed), "") << Agreed;
  for (const char *Disputed :
       {"__GNUC__ > 8", "defined __clang__", "FP_FAST_FMA"})
    EXPECT_TRUE(holds(Under(Disputed), "tests the compiler")) << Disputed;
}

TEST(HandsOff, WhatOnlyAnEditByHandCouldExploit) {
  auto Reason = [](const std::string &Body, const Flags &Command = {}) {
    return Snippet("struct s { int *restrict m; };\n"
                   "void f(int *p, struct s *q, int n) {" +
                       Body + "}",
                   Command)
        .function()
        .Incomparable;
  };
  EXPECT_EQ(Reason("int *restrict r = p; *r = p + n < p || !p;"), "");
  EXPECT_TRUE(holds(Reason("{ int *restrict r = p; *r = 0; }"), "`r`"));
  EXPECT_TRUE(holds(Reason("*q->m = 0;"), "`m`"));
  EXPECT_TRUE(
      holds(Reason("n = p + n < p;", {"-fno-strict-overflow"}), "wrap"));
  EXPECT_TRUE(holds(
      Reason("*(int *)0 = 1;", {"-fno-delete-null-pointer-checks"}), "null"));
  EXPECT_TRUE(holds(Reason("_Pragma(\"GCC ivdep\") while (n--) p[n] = *p;"),
                    "independent"));
}

TEST(HandsOff, RoundingThatIsUpToTheOptimizer) {
  std::string Helpers = "static double product(double a) { return a * a; }\n"
                        "static int same(int a) { return a; }";
  EXPECT_TRUE(holds(obstacle(Helpers, "x[i] = product(k);", {"-O2", "-mfma"}),
                    "may fuse"));
  EXPECT_EQ(obstacle(Helpers, "a[i] = same(i);", {"-O2", "-mfma"}), "");
  EXPECT_TRUE(holds(obstacle("", "x[i] += k;", {"-O1", "-mno-sse2"}),
                    "leaves a register"));
  EXPECT_TRUE(holds(obstacle("", "x[i] += i * k;", {"-mfma"}), "Clang fuses"));
  EXPECT_EQ(obstacle("", "x[i] += x[n] * k;", {"-mfma"}), "");
  EXPECT_EQ(
      obstacle("", "double s = 0; s += x[n]; x[i] = s * k + 1;", {"-mfma"}),
      "");
}

} // namespace
} // namespace loopcert::test
