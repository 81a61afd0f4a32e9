// What the lowering takes every caller of a function to pass.

#include "lowering/Frontend.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Roots.h"
#include "support/Files.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

struct Known {
  std::optional<uint64_t> Count;
  /// From the parameter `b`, and from the global `y`.
  bool IsApart = false, MissesGlobal = false;
  bool operator==(const Known &) const = default;
};

/// Of the parameters `a` and `n` of `f`, whose callers are in \p Rest.
Known knownOf(const std::string &Rest, const std::string &Linkage = "static",
              bool Preprocessed = true) {
  TempDir Dir;
  std::string Text =
      "# 1 \"stdlib.h\" 1 3\nvoid *malloc(unsigned long);\n# 2 \"a.c\" 2\nint "
      "x[9], y[9], *far;\n" +
      Linkage +
      " void f(int *a, int *b, int n) { while (n--) a[n] = b[n] + y[n]; }\n" +
      Rest + "\n";
  std::string Path = Dir.write("a.c", Text);
  std::unique_ptr<Unit> File = llvm::cantFail(
      lowerFile({.File = Path,
                 .Directory = Dir.path(),
                 .Preprocessed = Preprocessed,
                 .Tolerant = true},
                {.SingleConfig = true,
                 .WantsFunction = [](const std::string &) { return true; }}));
  const Function &F = File->Functions.front().Code;
  if (!F.Body)
    return {};
  Root Global{.Kind = Root::Named};
  forEachExpr(F.Body, [&](const ExprRef &E) {
    Global.Obj = E->Obj ? E->Obj : Global.Obj;
  });
  std::vector<Root> Roots = findRoots(F, false);
  Known Result{.IsApart = rootsApart(Roots[0], Roots[1], {}).has_value(),
               .MissesGlobal = rootsApart(Roots[0], Global, {}).has_value()};
  if (F.Vars[2].Passed && F.Vars[2].Passed->Constant)
    Result.Count = F.Vars[2].Passed->Constant->getZExtValue();
  return Result;
}

Known knownIn(const std::string &Body) {
  return knownOf("void g(int *p, int c) {" + Body + "}");
}

const std::string Caller = "void g(void) { f(x, y, 8); }\n";

TEST(Callers, PassConstantsAndDistinctBlocks) {
  Known All{8, true, true};
  EXPECT_EQ(knownOf(Caller), All);
  EXPECT_EQ(knownIn("enum { N = 2 * 4 }; int own[9]; f(own + 1, &x[c], N);"),
            All);
  EXPECT_EQ(
      knownIn("int *a = malloc(36), *b, n = 8; b = malloc(36); f(a, b, n);"),
      All);
  EXPECT_EQ(knownOf("static void h(int *a, int n) { f(a, y, n); } void g(void) "
                    "{ h(x, 8); }"),
            All);
  EXPECT_EQ(knownIn("f(x, y, 8); f(y, x, 7);"), (Known{.IsApart = true}));
}

TEST(Callers, MayPassAnythingThatIsNotFixed) {
  for (const char *Body :
       {"f(y, y + 1, c);", "f(p, y, c);", "f(far, y, sizeof(long));",
        "f(x, y, 8); f(y, y, 7);",
        "int *a = x, n = 8; if (c) a = y, n++; f(a, y, n);",
        "int *a = x, **h = &a, n = 8, *m = &n; *h = y; *m = 1; f(a, y, n);",
        "int *a = x, n = 8; __asm__(\"\" : \"+r\"(a), \"+r\"(n)); f(a, y, n);",
        "int *a = x; f(_Generic(c, int: a, default: y), y, c);",
        "int n = 8; f(y, y, _Generic(c, int: n, default: c));",
        "f(_Generic(c, int: x, default: y) + 1, y, c);",
        "f(c ? x : y, y, '\\377');", "f((int *)(long)x, y, 7 - 8);",
        "f(x + (y - x) - x + y, y, (unsigned char)264);"})
    EXPECT_EQ(knownIn(Body), Known()) << Body;
  EXPECT_FALSE(knownIn("int *a = malloc(72), *b = a + 9; f(a, b, 8);").IsApart);
  EXPECT_FALSE(
      knownIn("struct { int a[9], b[9]; } s; f(s.a, s.b, 8);").IsApart);
  EXPECT_FALSE(knownOf("extern int z[9] __attribute__((alias(\"x\"))); void "
                       "g(void) { f(x, z, 8); }")
                   .IsApart);
  EXPECT_EQ(knownOf("static void h(int *a, int n) { f(a, y, n); h(y, 7); } "
                    "void g(void) { h(x, 8); }"),
            Known());
}

TEST(Callers, MustAllBeInSight) {
  EXPECT_EQ(knownOf(Caller, ""), Known());
  EXPECT_EQ(knownOf(Caller, "static", /*Preprocessed=*/false), Known());
  for (const char *Linkage :
       {"__attribute__((used)) static", "__attribute__((constructor)) static",
        "__attribute__((section(\"s\"))) static"})
    EXPECT_EQ(knownOf(Caller, Linkage), Known()) << Linkage;
  for (const char *Other :
       {"void (*hook)(int *, int *, int) = f;",
        "void h(void) { (*f)(y, y, 1); }",
        "void h(int *, int *, int) __attribute__((alias(\"f\")));",
        "#pragma weak h = f", "__asm__(\"jmp f\");",
        "void h(void) { void inner(void) { f(y, y, 1); } inner(); }"})
    EXPECT_EQ(knownOf(Caller + Other), Known()) << Other;
  EXPECT_EQ(
      knownIn("int n = 8;\n#pragma omp parallel reduction(+ : n)\nf(x, y, n);"),
      Known());
}

} // namespace
} // namespace loopcert::test
