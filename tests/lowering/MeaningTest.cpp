// What lowering says of C that running it cannot show.

#include "Lower.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert::test {
namespace {

std::string code(const std::string &Text, const Flags &Command = {}) {
  return Snippet(Text, Command).code();
}

ObjectRef objectIn(const std::string &Text) {
  ObjectRef Found;
  forEachExpr(Snippet(Text).function().Code.Body, [&](const ExprRef &E) {
    if (E->Obj)
      Found = E->Obj;
  });
  return Found;
}

size_t count(const std::string &Text, Op Kind, const Flags &Command = {}) {
  size_t Found = 0;
  forEachExpr(Snippet(Text, Command).function().Code.Body,
              [&](const ExprRef &E) { Found += E->Kind == Kind; });
  return Found;
}

std::string tagOf(const std::string &Text, const Flags &Command = {"-O2"},
                  const LoweringOptions &Options = {}) {
  std::string Tag = "no store";
  forEachStmt(Snippet(Text, Command, Options).function().Code.Body,
              [&](const StmtRef &S) {
                if (S->Kind == StmtKind::Store)
                  Tag = S->Mem.Tag;
              });
  return Tag;
}

TEST(Meaning, PlainUpdatesNeedNoTemporary) {
  Snippet C("void f(int *a, int i, int x) {"
            "  i++; a[i] += x; x = i && x ? a[0] : -x; }");
  EXPECT_EQ(C.function().Code.Vars.size(), 3u);
}

TEST(Meaning, LoopsHaveTheirShape) {
  Snippet C("int g(void); void f(int n) { for (int i = 0; i < n; i++);"
            "  while (1); do n--; while (g()); for (;;); }");
  std::vector<LoopShape> Loops;
  for (const StmtRef &S : C.function().Code.Body->Kids)
    Loops.push_back(matchLoop(S).value());
  ASSERT_EQ(Loops.size(), 4u);
  for (size_t Index = 0; Index < 4; ++Index) {
    EXPECT_EQ(Loops[Index].Written, C.function().Loops[Index].Where);
    EXPECT_EQ(Loops[Index].MustProgress, Index % 2 == 0);
    EXPECT_EQ(Loops[Index].TestsFirst, Index != 2);
  }
  EXPECT_EQ(Loops[2].TestEffects.size(), 1u);
  EXPECT_FALSE(Loops[3].Condition);
}

TEST(Meaning, OnlyAWrittenDoOnceHasAnEntry) {
  Snippet C("#define M do {} while (0)\nvoid f(void) { M; do {} while (0); }");
  ASSERT_EQ(C.function().Loops.size(), 1u);
  EXPECT_EQ(C.function().Loops[0].Where->What, Origin::Kind::DoOnce);
  EXPECT_TRUE(loopsOf(C.function().Code.Body).empty());
}

TEST(Meaning, AProductUnderASumMayFuse) {
  auto Fusable = [](const std::string &Body, const Flags &Command = {}) {
    return count("void f(double a, double b, float c) {" + Body + "}",
                 Op::FusableMul, Command);
  };
  EXPECT_EQ(Fusable("a = a * b + c; a -= (b * b); a = 1 - -(a * b);"), 3u);
  EXPECT_EQ(Fusable("a = a * b; a = c * c + a; a = a * b / 2 + 1;"), 0u);
  EXPECT_EQ(Fusable("a += a * b;", {"-ffp-contract=off"}), 0u);
}

TEST(Meaning, FloatsAreEventsWhereTheEnvironmentShows) {
  std::string Sum = "double f(double a) { return a + 0.1; }";
  EXPECT_EQ(count(Sum, Op::Add), 1u);
  EXPECT_EQ(count(Sum, Op::Add, {"-m32", "-msse2", "-mfpmath=sse"}), 1u);
  for (const char *Flag :
       {"-frounding-math", "-ftrapping-math", "-m32", "-mfpmath=387"})
    EXPECT_EQ(count(Sum, Op::Add, {Flag}), 0u) << Flag;
  EXPECT_EQ(count("#pragma clang fp reassociate(on)\n" + Sum, Op::Add), 0u);
  for (const char *Target : {"--target=x86_64", "--target=msp430"})
    EXPECT_EQ(count("#pragma STDC FENV_ACCESS ON\n" + Sum, Op::Add, {Target}),
              0u);
}

TEST(Meaning, TagsFollowStrictAliasing) {
  std::string Int = "void f(int *p) { *p = 0; }";
  EXPECT_EQ(tagOf(Int), "int");
  EXPECT_EQ(tagOf(Int, {"-fstrict-aliasing"}), "int");
  EXPECT_EQ(tagOf(Int, {"-O1"}), "");
  EXPECT_EQ(tagOf(Int, {"-O2", "-O0"}), "");
  EXPECT_EQ(tagOf(Int, {"-fno-strict-aliasing", "-O3"}), "");
  EXPECT_EQ(tagOf(Int, {"-O2"}, {.CompCert = true}), "");
  EXPECT_EQ(tagOf("#pragma GCC optimize(\"O0\")\n" + Int), "");
  EXPECT_EQ(tagOf("void f(unsigned *p) { *p = 0; }"), "int");
  EXPECT_EQ(tagOf("enum e { A }; void f(enum e *p) { *p = A; }"), "int");
  EXPECT_EQ(tagOf("void f(float **p) { *p = 0; }"), "pointer");
  for (const char *Untagged :
       {"void f(signed char *p) { *p = 0; }",
        "union u { struct { int a[2]; } s; }; void f(union u *p) {"
        "  p->s.a[1] = 0; }",
        "typedef int __attribute__((may_alias)) any; typedef any same;"
        "void f(same *p) { p[1] = 0; }",
        "struct s { int b : 3; }; void f(struct s *p) { p->b = 0; }"})
    EXPECT_EQ(tagOf(Untagged), "") << Untagged;
}

TEST(Meaning, CompCertWraps) {
  std::string Text = "int f(int x) { return x + 1; }";
  EXPECT_NE(Snippet(Text, {}, {.CompCert = true}).code(), code(Text));
  EXPECT_EQ(Snippet(Text, {}, {.CompCert = true}).code(),
            code(Text, {"-fno-strict-overflow"}));
}

TEST(Meaning, AVariableLengthIsUsedItselfUnlessItChanges) {
  std::string Head = "void f(int m, int a[][m]) { a[1][2] = 0; ";
  EXPECT_TRUE(holds(code(Head + "}"), "ptradd(a, 1, m, 4:i64)"));
  EXPECT_TRUE(holds(code(Head + "m--; }"), "ptradd(a, 1, $1, 4:i64)"));
}

TEST(Meaning, CopiesOfADeclarationDeclareOneObject) {
  std::string Copy = "{ int t[2]; g(t); }";
  std::string Twice = code("void g(int *); void f(void) {" + Copy + Copy + "}");
  std::string Once = "fresh &t.8; call(&g, &t.8); fresh &t.8;";
  EXPECT_EQ(Twice, Once + " " + Once);
}

TEST(Meaning, ABodyWithoutBracesIsABlockToo) {
  std::string Head = "void g(int *); void f(int n) { while (n--)",
              Call = "g(&(int){n});";
  EXPECT_EQ(code(Head + Call + "}"), code(Head + "{" + Call + "}}"));
}

TEST(Meaning, OnlyAConstantThatCannotBeReplacedIsFolded) {
  std::string Use = " int f(void) { return n; }";
  EXPECT_EQ(code("const int n = 4;" + Use), "return 4;");
  EXPECT_TRUE(objectIn("extern const int n;" + Use)->ReadOnly);
  EXPECT_FALSE(objectIn("const volatile int n = 4;" + Use)->ReadOnly);
  for (const char *Declared :
       {"const int n __attribute__((weak)) = 4;",
        "const int n __attribute__((section(\"tuning\"))) = 4;"}) {
    ObjectRef N = objectIn(Declared + Use);
    EXPECT_TRUE(N->Aliased && !N->ReadOnly);
  }
  EXPECT_FALSE(
      objectIn("extern int _end; int *f(void) { return &_end; }")->Size);
}

TEST(Meaning, RestrictCountsOnlyForTheWholeFunction) {
  Snippet C("void f(int *restrict a, int b[restrict], int *c) {"
            "  int *restrict d = c; { int *restrict e = d; } }");
  std::string Restricted;
  for (const Variable &V : C.function().Code.Vars)
    Restricted += V.Restrict ? V.Name : "";
  EXPECT_EQ(Restricted, "abd");
}

TEST(Meaning, EventsThatDifferHaveDifferentNames) {
  std::set<std::string> Seen;
  for (std::string Body :
       {"asm(\"nop\");", "asm(\"cli\");", "asm(\"nop\" ::: \"memory\");",
        "asm(\"\" : \"=r\"(*p));", "asm(\"\" : \"+r\"(*p));",
        "__atomic_fetch_add(p, 1, 0);", "__atomic_fetch_sub(p, 1, 0);",
        "__atomic_fetch_add((unsigned char *)p, 1, 0);", "*(volatile int *)p;",
        "*(_Atomic int *)p;", "++*(_Atomic int *)p;", "--*(_Atomic int *)p;",
        "*p = __builtin_clz(*p);", "*p = __builtin_ctz(*p);", "*p = *p + 1.0L;",
        "*p = *p + 2.0L;"})
    EXPECT_TRUE(Seen.insert(code("void f(int *p) {" + Body + "}")).second)
        << Body;
}

TEST(Meaning, NothingDependsOnLinesOrFolders) {
  std::string Text =
      "#include <assert.h>\n#define JOIN(a, b) a##b\n"
      "#define AT(a, b) JOIN(a, b)\n"
      "typedef char AT(check, __LINE__)[1];\n"
      "struct { int x; } *anonymous;\n"
      "int f(int n) { static struct { char *f; int l; } at = {__FILE__, "
      "__LINE__}; int AT(t, __LINE__)[2] = {0}; assert(n); return at.l; }";
  LoweringOptions Options{.DescribeDeclarations = true};
  Snippet Here(Text, {}, Options),
      Moved("#line 500 \"/other/place.c\"\n" + Text, {}, Options);
  EXPECT_EQ(toText(Here.function().Code), toText(Moved.function().Code));
  EXPECT_EQ(Here.function().Signature, Moved.function().Signature);
  EXPECT_EQ(Here.File->Declarations, Moved.File->Declarations);
}

TEST(Meaning, DeclarationsShowLayoutAndValues) {
  std::set<std::map<std::string, std::string>> Seen;
  for (const char *Text :
       {"int t[2] = {1, 2};", "int t[2] = {1, 3};", "static int t[2] = {1, 2};",
        "long t[2] = {1, 2};", "struct s { char a; int b; };",
        "struct __attribute__((packed)) s { char a; int b; };",
        "char *s = \"a\";", "char *s = \"b\";"})
    EXPECT_TRUE(Seen.insert(Snippet(Text, {}, {.DescribeDeclarations = true})
                                .File->Declarations)
                    .second)
        << Text;
}

TEST(Meaning, SaysWhereTheOrderIsOpen) {
  auto Code = [](const std::string &Body) {
    return code("int f(void), g(void), h(int, int);"
                "void run(int *p, int *q, int i, int j) {" +
                Body + "}");
  };
  EXPECT_EQ(Code("h(g(), f());"),
            "$1 = call(&g) unordered \"event\"; $2 = call(&f) unordered "
            "\"event\"; call(&h, $1, $2);");
  EXPECT_EQ(Code("i = *p + f();"), "$1 = call(&f) unordered \"load\"; i = "
                                   "i32[p, align 4, as \"int\", unordered "
                                   "\"event\"] + $1;");
  EXPECT_TRUE(holds(Code("*p = (*q)++;"),
                    "i32[p, align 4, as \"int\", unordered \"store\"]"));
  for (const char *Body : {"j = i++ + i;", "i = i++;", "p[i] = i++;"})
    EXPECT_TRUE(holds(Code(Body), "unsequenced")) << Body;
  std::string Fixed =
      Code("i = f(); j = g(); *p++ = h(i, j) + i; f() && g(), i += i;"
           "p[i] = p[j] + *p; i = h(i++, *p); *p += f(); *p = h(++*q, 0);");
  EXPECT_FALSE(holds(Fixed, "unordered") || holds(Fixed, "unsequenced"))
      << Fixed;
}

TEST(Meaning, OnlyAConstantConditionKeepsALoopFromBeingAssumedToEnd) {
  auto Loop = [](const std::string &Condition) {
    return code("const int on = 1; void f(int n) { while (" + Condition +
                "); }");
  };
  for (const char *Constant : {"1", "1.0", "sizeof n > 1"})
    EXPECT_FALSE(holds(Loop(Constant), "mustprogress")) << Constant;
  for (const char *Other : {"on", "n = 1", "n++, 1"})
    EXPECT_TRUE(holds(Loop(Other), "mustprogress")) << Other;
}

TEST(Meaning, LoopsAreListedInSourceOrder) {
  Snippet C("void f(int n) { switch (n) { case 1: while (n) do; while (n);"
            "  for (;;); default: n = ({ while (n); 1; }); while (n); } }");
  ASSERT_EQ(C.function().Loops.size(), 5u);
  EXPECT_TRUE(llvm::is_sorted(C.function().Loops, [](auto &A, auto &B) {
    return A.Where->Begin < B.Where->Begin;
  }));
}

TEST(Meaning, UnusualCodeCostsNoLoop) {
  for (std::string Target : {"x86_64-linux-gnu", "i686-linux-gnu", "msp430",
                             "avr", "arm-none-eabi", "powerpc64-linux-gnu"}) {
    auto File = lowerPath(dataPath("unusual.c"), {"--target=" + Target});
    ASSERT_EQ(File->Functions.size(), 6u);
    for (const LoweredFunction &F : File->Functions) {
      ASSERT_EQ(F.Loops.size(), 1u);
      EXPECT_EQ(F.Loops[0].Unsupported, "") << Target << " " << F.Code.Name;
    }
  }
}

TEST(Meaning, WhatCompilersDisagreeOnIsDeclined) {
  Snippet C("void f(int n) { while (n--) for (; ({ break; 1; });); }");
  EXPECT_TRUE(holds(C.function().Loops[0].Unsupported, "compilers disagree"));
  std::string Field = "struct s { int b : 2; };"
                      "int f(struct s *p) { while (p->b); return 0; }";
  for (const char *Flag : {"-funsigned-bitfields", "-mint8"})
    EXPECT_TRUE(
        holds(Snippet(Field, {Flag}).function().Loops[0].Unsupported, Flag));
}

} // namespace
} // namespace loopcert::test
