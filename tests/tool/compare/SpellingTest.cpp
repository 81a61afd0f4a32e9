// Pairs that touch the same bytes in the same order, and differ in what a
// compiler may conclude from their text.

#include "support/Files.h"
#include "tool/compare/Comparison.h"
#include "tool/compare/Rename.h"
#include "tool/compare/Search.h"
#include "tool/engine/EditedUnit.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

const char *const Declarations = R"(
typedef int __attribute__((may_alias)) aint;
typedef struct { int x; } A1;
typedef struct { int x; } A2;
struct A { int x; };
struct B { int y; };
struct __attribute__((may_alias)) M { int x; };
struct __attribute__((packed)) Packed { char c; int a[4]; };
struct L { long x, y; };
struct D { double x, y; };
struct __attribute__((aligned(16))) L16 { long x, y; };
typedef struct L __attribute__((aligned(16))) AlignedL;
struct Outer { int n; struct A in; int a[8]; char name[4], rest[4]; };
union U { int i[8]; float f[8]; struct A in; _Bool b; unsigned char c; };
struct Outer outer, make(void);
int g, *gp;
char bytes[8], rows[2][4];
const int table[2] = {1, 2};
extern const int elsewhere;
void use(void *), tick(void), *id(void *);
)";

struct Pair {
  const char *Old, *New;
};

bool isProved(const Pair &Bodies, const char *Flag) {
  TempDir Dir;
  auto Lower = [&](const char *Name, const char *Body) {
    std::string Text = std::string(Declarations) +
                       "int f(int *p, float *q, void *v, struct Outer *o, "
                       "union U *u, int *restrict r, int n) {" +
                       Body + "; return 0; }";
    return llvm::cantFail(
        lowerForComparison({Dir.write(Name, Text), "/", {Flag, "-w"}}));
  };
  std::unique_ptr<Unit> OldFile = Lower("old.c", Bodies.Old),
                        NewFile = Lower("new.c", Bodies.New);
  const LoweredFunction &Old = OldFile->Functions.at(0),
                        &New = NewFile->Functions.at(0);
  // The rest of `compare` only looks for a counterexample, which takes long.
  static Solver Smt;
  return sameFunction(Old, New) ||
         searchProof(Old.Code, adoptLocalNames(Old.Code, New.Code),
                     allowedAssumptions(OldFile->Language, Profile::Portable),
                     Smt, /*Quickly=*/false)
             .Outcome.Proved;
}

void expectAll(bool Proved, std::initializer_list<Pair> Pairs) {
  for (const Pair &Bodies : Pairs)
    for (const char *Flag : {"-O0", "-O2"})
      EXPECT_EQ(isProved(Bodies, Flag), Proved)
          << Flag << "\nold: " << Bodies.Old << "\nnew: " << Bodies.New;
}

TEST(Spelling, MayNotPromiseMore) {
  expectAll(
      false,
      {{"*p = 1", "((struct A *)p)->x = 1"},
       {"((struct A *)v)->x = 1", "((struct B *)v)->y = 1"},
       {"((A1 *)v)->x = 1", "((A2 *)v)->x = 1"},
       {"((struct M *)v)->x = 1", "*(int *)v = 1"},
       {"*(aint *)v = 1", "*(int *)v = 1"},
       {"*(long *)v = 1", "*(long long *)v = 1"},
       {"*(int **)v = p", "*(float **)v = (float *)p"},
       {"u->i[n] = 1", "int *t = u->i; t[n] = 1"},
       {"u->in.x = 1", "struct A *t = &u->in; t->x = 1"},
       {"*(unsigned char *)u = 1", "u->c = 1"},
       {"return u->c", "return u->c + (u->b & 0)"},
       {"((struct Packed *)v)->a[n] = 1",
        "int *t = ((struct Packed *)v)->a; t[n] = 1"},
       {"((struct L *)v)->x = 0", "((struct L16 *)v)->x = 0"},
       {"((struct L *)v)->x = 0", "((AlignedL *)v)->x = 0"},
       {"*(struct L *)v = *(struct L *)p", "*(struct D *)v = *(struct D *)p"},
       {"*(struct L16 *)v = *(struct L16 *)p",
        "*(long double *)v = *(long double *)p"},
       {"((volatile union U *)v)->i[0] = 1", "*(volatile int *)v = 1"},
       {"return ((volatile struct Packed *)v)->a[0]",
        "return *(volatile int *)((char *)v + 1)"}});
}

TEST(Spelling, MayPromiseLess) {
  expectAll(true, {{"o->in.x = 1", "struct A *t = &o->in; t->x = 1"},
                   {"o->a[n] = 1", "int *t = o->a; t[n] = 1"},
                   {"o->name[n] = 1", "char *t = o->name; t[n] = 1"},
                   {"*(unsigned *)p = 1", "*p = 1"},
                   {"u->i[n] = 1", "union U *t = u; t->i[n] = 1"},
                   {"*(const int **)v = p", "*(int **)v = p"},
                   {"if (n) use(o); else use(o->name)",
                    "if (!n) use(o->name); else use(o)"},
                   {"use(o->name)", "char *t = o->name; use(t)"},
                   {"use(o->name)", "use((char *)o + 40)"},
                   {"g = *p; *q = 1; return *(aint *)p",
                    "int *t = p; g = *t; *q = 1; return *(aint *)t"}});
}

TEST(Spelling, OfOneAccessDoesNotServeAnother) {
  expectAll(
      false,
      {{"int s = *p; *q = 1; return s ^ *(aint *)p",
        "int s = *p; *q = 1; return s ^ *p"},
       {"int s = ((struct A *)p)->x; ((struct B *)v)->y = 1; return s ^ *p",
        "int s = ((struct A *)p)->x; ((struct B *)v)->y = 1;"
        "return s ^ ((struct A *)p)->x"},
       {"int s = p[g]; int k = g; *q = 1; if (k == n) s ^= ((aint *)p)[n];"
        "return s",
        "int s = p[g]; int k = g; *q = 1; if (k == n) s ^= p[k]; return s"},
       {"*p = 1; *(aint *)p = 3; return *q", "*p = 3; return *q"},
       {"*p = 3; *(aint *)p = 3; return *q", "*p = 3; return *q"},
       {"int s = *p; for (int i = 0; i < n; i++) { s ^= *(aint *)p; *q = 1; }"
        "return s",
        "int t = *p, s = t; for (int i = 0; i < n; i++) { s ^= t; *q = 1; }"
        "return s"}});
}

TEST(Types, NeverLetALoadFollowAStoreThatMayReuseItsBytes) {
  expectAll(false,
            {{"int s = *p; *q = 1; return s", "*q = 1; return *p"},
             {"int s = *p; for (int i = 0; i < n; i++) q[i] = 1; return s",
              "int s = *p; for (int i = 0; i < n; i++) q[i] = 1;"
              "return *p + (s & 0)"}});
  EXPECT_TRUE(
      isProved({"*q = 1; return *p", "int s = *p; *q = 1; return s"}, "-O2"));
}

TEST(Subobjects, AreNotNarrowed) {
  expectAll(false, {{"use((char *)&outer + 40)", "use(outer.name)"},
                    {"use(o)", "use(&o->n)"},
                    {"o->n = 0; use(o)", "o->n = 0; int *t = &o->n; use(t)"},
                    {"use(o); use(&o->n)", "use(&o->n); use(&o->n)"},
                    {"use(o); use(&o->n)", "use(&o->n); use(o)"},
                    {"use(u->i)", "use(&u->c)"},
                    {"use(rows)", "use(rows[0])"},
                    {"gp = (int *)o", "gp = &o->n"}});
}

TEST(Loads, AreNotInvented) {
  expectAll(false, {{"", "int t = g; return t ^ t"},
                    {"", "int t = elsewhere; return t ^ t"},
                    {"", "int t = *(int *)bytes; return t ^ t"},
                    {"", "long t = *(long *)table; return t ^ t"},
                    {"*(_Bool *)v = 1", "int t = *(_Bool *)v; *(_Bool *)v = 1;"
                                        "return t ^ t"},
                    {"if (n) return g", "int t = g; if (n) return t"}});
  expectAll(true,
            {{"if (n) return table[1]", "int t = table[1]; if (n) return t"}});
}

TEST(Locals, AreNotUsedOutsideTheirLifetimes) {
  expectAll(
      false,
      {{"{ int t[1]; } { int t[1]; t[0] = 7; t[0] = 1; return t[0]; }",
        "int *s; { int t[1]; s = t; } { int t[1]; t[0] = 7; *s = 1;"
        "return t[0]; }"},
       {"int *s, x; { int t[1] = {3}; s = t; x = *s; } return x",
        "int *s, x; { int t[1] = {3}; s = t; x = *s; } return x + (*s & 0)"},
       {"int *s, x; { int t = 3; s = id(&t); x = *s; } return x",
        "int *s, x; { int t = 3; s = id(&t); x = *s; } return x + (*s & 0)"},
       {"int *s, x; { int t = 3; s = id(&t); x = *s; } while (n > 9) n /= 2;"
        "return x",
        "int *s, x; { int t = 3; s = id(&t); x = *s; } while (n > 9) n /= 2;"
        "return x + (*s & 0)"},
       {"int t; gp = &t; tick()", "{ int t; gp = &t; } tick()"},
       {"{ int t; gp = &t; tick(); }", "{ int t; gp = &t; } tick()"},
       {"{ int t; gp = &t; } { int t; gp = &t; tick(); }",
        "{ int t; gp = &t; } { int t; tick(); }"},
       {"int *s[1]; { int t; s[0] = &t; } { int t; t = 1; use(&t); }",
        "int *s[1]; { int t; s[0] = &t; } { int t; *s[0] = 1; use(&t); }"},
       {"{ int t; } { int t; use(&t); }",
        "long a; { int t; a = (long)&t; } { int t; use((void *)a); }"},
       {"{ int t; } { int t; use(&t); }",
        "int *s; { int t; s = &t; } { int t; use(s); }"},
       {"for (int i = 0; i < n; i++) { int t = i; use(&t); }",
        "int *s; for (int i = 0; i < n; i++) { int t = i; if (!i) s = &t;"
        "use(s); }"},
       {"return make().a[0]", "int *s = make().a; return *s"},
       {"long t; use(&t)", "char t[8]; use(&t)"},
       {"int t[2]; use(t)", "float w[2]; use(w)"},
       {"int t[2]; t[0] = n; return t[0]",
        "short t[4]; ((int *)t)[0] = n; return ((int *)t)[0]"}});
  expectAll(true,
            {{"for (int i = 0; i < n; i++) { int t = i; use(&t); }",
              "for (int i = 0; i < n; i++) { int w = i, *s = &w; use(s); }"},
             {"{ int t[2]; t[0] = n; g = t[0]; }",
              "{ int t[2], *s = t; *s = n; g = *s; }"}});
}

TEST(Restrict, CoversNoNewAccess) {
  expectAll(false,
            {{"int *restrict s = p; *p = 1; return *(int *)v",
              "int *restrict s = p; *s = 1; return *(int *)v"},
             {"int *restrict s = p; *s = 1; return *s",
              "int *restrict s = p; *s = 1; return *p"},
             {"if (r <= p && p <= r) { *p = 1; return *(int *)v; }",
              "if (r <= p && p <= r) { *r = 1; return *(int *)v; }"},
             {"if (r <= p && p <= r) use(p)", "if (r <= p && p <= r) use(r)"}});
  expectAll(true,
            {{"int *restrict s = p; for (int i = 0; i < n; i++) s[i] = 1",
              "int *restrict s = p; for (int i = 0; i < n; i++) *s++ = 1"}});
}

TEST(Restrict, HonoursWhatIsBasedOnIt) {
  auto Swaps = [](const std::string &Start) {
    std::string Old = Start + "; *r = 1; return p[k]",
                New = Start + "; int s = p[k]; *r = 1; return s";
    return isProved({Old.c_str(), New.c_str()}, "-O0");
  };
  for (const char *Start :
       {"long k = r - p", "long k = ((long)r - (long)p) / 4",
        "gp = r; long k = gp - p", "long k = (long)id(r)", "use(r); long k = g",
        "long k = r != p", "long k = 0; if (r == p + 1) k = 1",
        "long k = 0; while (p != r) p++", "long k = 0; while (p + k != r) k++"})
    EXPECT_FALSE(Swaps(Start)) << Start;
  for (const char *Start : {"long k = n", "long k = (r + n) - r", "long k = *r",
                            "long k = g; use(r)", "long k = r ? 1 : 2"})
    EXPECT_TRUE(Swaps(Start)) << Start;
}

} // namespace
} // namespace loopcert::test
