// Rewrites that inline a helper by hand, or factor one out.

#include "CompareCommand.h"

namespace loopcert::test {
namespace {

using Helpers = CompareCommand;

std::string loopOver(const std::string &Value) {
  return "void f(int *a, int n) { for (int i = 0; i < n; i++) a[i] = " + Value +
         "; }\n";
}

const std::string Half = "int half(int x) { return x / 2; }\n",
                  Calling = loopOver("half(a[i])"),
                  Inlined = loopOver("a[i] / 2");

TEST_F(Helpers, AreInlinedAndFactoredOut) {
  const std::pair<std::string, std::string> Pairs[] = {
      {"static " + Half + Calling, Inlined},
      {Half + Calling, Half + Inlined},
      {"static inline __attribute__((always_inline)) " + Half + Calling,
       Inlined},
      {"static int clamp(int x, int top) {"
       "  if (x < 0) return 0; if (x > top) return top; return x; }" +
           loopOver("clamp(a[i], 255)"),
       "void f(int *a, int n) { for (int i = 0; i < n; i++) { int v = a[i];"
       "  if (v < 0) v = 0; else if (v > 255) v = 255; a[i] = v; } }"},
      {"static " + Half +
           "static int quarter(int x) { return half(half(x)); }" +
           loopOver("quarter(a[i])"),
       loopOver("a[i] / 2 / 2")},
      {"static float dot(const float *x, const float *y, int n) { float s = 0;"
       "  for (int k = 0; k < n; k++) s += x[k] * y[k]; return s; }"
       "void f(float *r, const float *m, const float *v, int n) {"
       "  for (int i = 0; i < n; i++) r[i] = dot(m + i * n, v, n); }",
       "void f(float *r, const float *m, const float *v, int n) {"
       "  for (int i = 0; i < n; i++) {"
       "    const float *row = m + i * n; float t = 0;"
       "    for (int j = 0; j < n; j++) t += row[j] * v[j]; r[i] = t; } }"},
      {"void say(int); static void both(int x) { say(x); say(-x); }"
       "void f(int n) { for (int i = 0; i < n; i++) both(i); }",
       "void say(int);"
       "void f(int n) { for (int i = 0; i < n; i++) { say(i); say(-i); } }"},
      {Half + loopOver("half(a[i]) + half(n)"),
       Half + loopOver("a[i] / 2 + half(n)")}};
  for (const auto &[With, Without] : Pairs) {
    expectProved(With, Without, "callee:");
    expectProved(Without, With, "callee:");
  }
}

TEST_F(Helpers, OnlyTheBodiesThatAProofNeedsAreNamed) {
  std::string Both = Half + "int next(int x) { return x + 1; }";
  expectProved(Both + loopOver("next(half(a[i]))"),
               Both + loopOver("next(a[i] / 2)"),
               "f: proved\n  assuming callee:half\n");
}

TEST_F(Helpers, EachFileHasItsOwnBody) {
  expect(compare("static " + Half + Calling, loopOver("a[i] >> 1")), 1,
         "f: refuted");
  expect(compare(Half + Inlined, "int half(int x) { return x / 3; }" + Calling),
         1, "f: refuted");
  auto WithTable = [](const std::string &Name, const std::string &Last) {
    return "static int " + Name + "(int x) { static const int t[] = {1, " +
           Last + "}; return t[x == 864197523]; }" + loopOver(Name + "(a[i])");
  };
  expectUnproved(WithTable("g", "2"), WithTable("h", "3"));
}

TEST_F(Helpers, ABodyThatMayNotRunIsNotUsed) {
  for (const auto &[Before, Flag] :
       {std::pair("__attribute__((weak)) ", "-w"), std::pair("inline ", "-w"),
        std::pair("", "-fPIC")}) {
    std::string Helper = Before + Half;
    expectUnproved(Helper + Calling, Helper + Inlined, Flag);
    expectUnproved(Helper + Inlined, Helper + Calling, Flag);
  }
}

TEST_F(Helpers, ANewOneMayPromiseNothing) {
  auto Factored = [](const std::string &Head) {
    return "static int " + Head +
           " { *p = 1; *q = 2; return *p; }"
           "int f(int *p, int *q) { return g(p, q); }";
  };
  std::string Plain = "int f(int *p, int *q) { *p = 1; *q = 2; return *p; }",
              Restricted = Factored("g(int *restrict p, int *restrict q)");
  expectProved(Plain, Factored("g(int *p, int *q)"));
  expectProved(Restricted, Plain);
  expectUnproved(Plain, Restricted);
  for (const char *Head : {"g(int p[static 4], int *q)",
                           "__attribute__((const)) g(int *p, int *q)",
                           "_Noreturn g(int *p, int *q)"})
    expectUnproved(Plain, Factored(Head));
  expectUnproved(Plain,
                 Factored("g(int *p, int *q)") +
                     "static int g(int *, int *) __attribute__((pure));");
}

TEST_F(Helpers, OneThatOthersCanReachMustBeInBothFiles) {
  expectUnproved(Half + Calling, Inlined);
  expectUnproved("int half(int);" + Calling, "static " + Half + Calling);
  std::string InBlock = "int f(int x) { int half(int); return half(x); }";
  expectUnproved(InBlock, "static " + Half + InBlock);
  expectUnproved("int f(int x) { return half(x); }",
                 "static " + Half + "int f(int x) { return half(x); }",
                 "-std=gnu89");
  expectUnproved("int g;", "int g; __attribute__((constructor)) static void "
                           "start(void) { g = 1; }");
}

TEST_F(Helpers, TheOrderOfUnsequencedCallsIsNotChosen) {
  expectUnproved("unsigned g; unsigned f(void) { unsigned x = ++g, y = ++g; "
                 "return x - y; }",
                 "unsigned g; static unsigned next(void) { return ++g; }"
                 "unsigned f(void) { return next() - next(); }");
}

} // namespace
} // namespace loopcert::test
