#include "Lower.h"

namespace loopcert::test {
namespace {

using Kind = Origin::Kind;

TEST(Origins, StatementsEndWithTheirLastToken) {
  Snippet C("#define STEP n--;\nvoid f(int n) {\n"
            "  for (int i = 0, *p; i < n; i++) if (i) break /**/ ; else n++;\n"
            "  while (n) STEP\n"
            "  switch (n) { case 1: case 2: n++; return; default:; } }");
  const Origin &For =
      C.origin(Kind::For,
               "for (int i = 0, *p; i < n; i++) if (i) break /**/ ; else n++;");
  EXPECT_EQ(std::pair(For.Line, For.Column), std::pair(3u, 3u));
  EXPECT_TRUE(C.origin(Kind::Declaration, "int i = 0, *p;").Editable);
  EXPECT_EQ(C.origin(Kind::Declarator, "*p").Declarator, "int *@");
  EXPECT_EQ(C.origin(Kind::Declarator, "i = 0").Name, "i");
  EXPECT_TRUE(C.origin(Kind::Expression, "i++").Exact);
  EXPECT_TRUE(C.origin(Kind::Break, "break /**/ ;").Exact);
  EXPECT_TRUE(C.origin(Kind::While, "while (n) STEP").Exact);
  EXPECT_TRUE(C.origin(Kind::CaseArm, "case 1: case 2: n++; return;").Exact);
}

TEST(Origins, OffsetsCountAByteOrderMark) {
  Snippet C("\xEF\xBB\xBFint f(int n) {\r\n\treturn n + 1;\r\n}");
  EXPECT_EQ(C.value("n + 1").Begin, 27u);
}

TEST(Origins, ValuesKnowHowTheyBind) {
  Snippet C("int f(int a, int b, int c, int d, int *p) {"
            "  return (a + 1) * b - p[c] - -d; }");
  EXPECT_EQ(C.value("a + 1").Binds, Precedence::Additive);
  EXPECT_EQ(C.value("a + 1").Needs, Precedence::Comma);
  EXPECT_EQ(C.value("b").Needs, Precedence::Unary);
  EXPECT_EQ(C.value("p").Needs, Precedence::Postfix);
  EXPECT_EQ(C.value("p[c]").Needs, Precedence::Multiplicative);
  EXPECT_EQ(C.value("-d").Binds, Precedence::Unary);
}

TEST(Origins, TypesKeepTheirNames) {
  Snippet C("typedef const double cell; struct { int x; } *s;"
            "double f(cell a[][8], int i) { return a[i][1] + s->x; }");
  EXPECT_EQ(C.value("a").Declarator, "cell (*@)[8]");
  EXPECT_EQ(C.value("a[i]").Declarator, "cell *@");
  EXPECT_EQ(C.value("a[i][1]").Declarator, "double @");
  EXPECT_EQ(C.value("s").Declarator, "");
}

TEST(Origins, MacrosLimitWhatMayBeEdited) {
  Snippet C("#define N (4)\n#define SQUARE(x) ((x) * (x))\n#define CUR v[k]\n"
            "#define SHOW(x) show(#x, x)\n#define VIA(x) SHOW(x)\n"
            "void show(char *, int);"
            "int f(int *v, int i, int j, int k, int m) {"
            "  SHOW(j); VIA(m); return SQUARE(i) + N + CUR; }");
  EXPECT_TRUE(C.value("N").Editable && C.value("N").Named);
  EXPECT_TRUE(C.value("SQUARE(i)").Editable && C.value("SQUARE(i)").Named);
  EXPECT_TRUE(C.value("i").Editable && !C.value("i").Named);
  EXPECT_TRUE(C.value("j").Exact && !C.value("j").Editable);
  EXPECT_FALSE(C.value("m").Editable);
  EXPECT_TRUE(C.value("CUR").Exact);
  EXPECT_THROW(C.value("k"), std::runtime_error);
}

TEST(Origins, AnUpdateIsEditedThroughItsPlace) {
  Snippet C("int g(void); int f(int *a, int i) { a[i] += 2; return g() + 1; }");
  EXPECT_FALSE(C.value("a[i]").Editable);
  EXPECT_TRUE(C.origin(Kind::Place, "a[i]").Editable);
  EXPECT_TRUE(C.value("i").Editable && !C.value("i").HasEffects);
  EXPECT_TRUE(C.value("g() + 1").HasEffects);
}

TEST(Origins, SayWhatMustNotBeCopied) {
  auto NoCopy = [](const std::string &Body) {
    return Snippet("void g(int *); void f(int n) { while (n--) {" + Body +
                   "} }")
        .function()
        .Loops[0]
        .Where->NoCopy;
  };
  EXPECT_EQ(NoCopy("int t[2]; switch (n) { case 1: g(t); }"), "");
  EXPECT_TRUE(holds(NoCopy("static int calls;"), "static object `calls`"));
  EXPECT_TRUE(holds(NoCopy("next:;"), "label `next`"));
  EXPECT_TRUE(holds(NoCopy("switch (n) if (n) case 1:;"), "`case`"));
  EXPECT_TRUE(holds(NoCopy("int t[n];"), "variable-length"));
  EXPECT_TRUE(holds(NoCopy("int t __attribute__((cleanup(g)));"), "cleanup"));
  EXPECT_TRUE(holds(NoCopy("g(&(int){1});"), "compound literal"));
  EXPECT_TRUE(holds(NoCopy("asm(\"\");"), "assembly"));
  EXPECT_TRUE(holds(NoCopy("n -= __COUNTER__;"), "__COUNTER__"));
}

} // namespace
} // namespace loopcert::test
