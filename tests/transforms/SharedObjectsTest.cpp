// What the passes may do with memory that others can see or name.

#include "support/Programs.h"

#include "llvm/ADT/STLExtras.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

/// Whether a proof takes `other` to be apart from `own`.
bool hoistsPastOwn(const std::string &Declarations,
                   const std::string &Other = "other") {
  FileReport File = rewriteText(
      "int own;\n" + Declarations +
          "\nint f(int n) { int s = 0; for (int i = 0; i < n; i++) { (" +
          Other + ")[i] = 5; s += own; } return s; }",
      {Profile::Eager, {"loop-hoist"}});
  EXPECT_NE(File.Loops.back().Status, LoopStatus::Unproved) << Declarations;
  return File.Loops.back().Status == LoopStatus::Rewritten;
}

TEST(Symbols, AreApartUnlessTheLinkerMayJoinThem) {
  EXPECT_TRUE(hoistsPastOwn("int other[8];"));
  EXPECT_TRUE(hoistsPastOwn("extern int other[8];"));
  EXPECT_TRUE(hoistsPastOwn("extern int other[]; int other[8];"));
  for (const char *Joined :
       {"extern int other[];", "extern int other[1];", "extern int other[0];",
        "extern int other[8] __asm__(\"own\");",
        "extern int other[8] __attribute__((alias(\"own\")));",
        "int other[8] __attribute__((weak));",
        "int other[8] __attribute__((section(\".overlay\")));",
        "#pragma clang section bss=\".overlay\"\nint other[8];",
        "extern int other[8];\n#pragma weak other",
        "#pragma redefine_extname other own\nextern int other[8];",
        "extern int other[8]; __asm__(\".include \\\"symbols.s\\\"\");",
        "extern int other[8]; void g(void) { __asm__(\".set other, own\"); }"})
    EXPECT_FALSE(hoistsPastOwn(Joined)) << Joined;
  EXPECT_FALSE(hoistsPastOwn("extern int start;", "&start"));
  EXPECT_FALSE(hoistsPastOwn("extern char start;", "(int *)&start"));
  EXPECT_FALSE(hoistsPastOwn("extern struct { int n, a[]; } box;", "box.a"));
}

TEST(Symbols, ThatAPointerStepsFromAreNotApart) {
  FileReport File = rewriteText(
      "extern int start; int own; int f(int n) { int s = 0, *p = &start;"
      "for (int i = 0; i < n; i++) { *p++ = 5; s += own; } return s; }",
      {Profile::Eager, {"loop-hoist"}});
  EXPECT_EQ(File.Loops[0].Status, LoopStatus::Unchanged);
}

TEST(Globals, AreLoadedOnlyWhereTheLoopWould) {
  auto Rewrite = [](const std::string &Body) {
    return rewriteText("int g; int f(const int *a, int n) { int s = 0;\n"
                       "for (int i = 0; i < n; i++) {" +
                           Body + "} return s; }",
                       {Profile::Eager, {"loop-hoist", "loop-unswitch"}});
  };
  std::string Test = "if (g) s += a[i]; else s -= a[i];";
  EXPECT_EQ(Rewrite("if (a[i] > 9) {" + Test + "}").Loops[0].Status,
            LoopStatus::Unchanged);
  std::string Text = Rewrite(Test).After;
  EXPECT_LT(Text.find("n > 0"), Text.find("if (g)")) << Text;
}

TEST(Unions, KeepTheirMembersUnderAnyFlags) {
  FileReport File = rewriteText(
      "union U { int i[8][8]; float f[8][8]; };"
      "int f(union U *u, union U *v, int j, int n) { int s = 0;"
      "for (int k = 0; k < n; k++) { v->i[j][k] = 1; u->f[j][k] = 2;"
      "s ^= v->i[j][k]; } return s; }",
      {Profile::O0, {"loop-hoist", "loop-reduce"}, {"-fno-strict-aliasing"}});
  EXPECT_NE(File.Loops[0].Status, LoopStatus::Unproved);
  for (const char *Pointer : {"int *", "float *"})
    EXPECT_EQ(File.After.find(Pointer), std::string::npos) << File.After;
}

TEST(Restrict, IsNotAssumedOfAPointerThatIsBasedOnIt) {
  FileReport File = rewriteText(
      "int f(int *restrict p, int *base, int n) { int s = 0; long k = p - base;"
      "for (int i = 0; i < n; i++) { *p += 1; s += base[k]; } return s; }",
      {Profile::Eager});
  EXPECT_NE(File.Loops[0].Status, LoopStatus::Unproved);
  EXPECT_FALSE(llvm::is_contained(File.Loops[0].Assumptions, "restrict"));
}

} // namespace
} // namespace loopcert::test
