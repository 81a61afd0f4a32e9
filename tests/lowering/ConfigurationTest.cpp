// What must stay right when the file is built with other flags.

#include "Lower.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert::test {
namespace {

Snippet withSettings(const std::string &Text, bool SingleConfig = false) {
  return Snippet("#include <limits.h>\n#include \"settings.h\"\n" + Text,
                 {"-DGIVEN=6"}, {.SingleConfig = SingleConfig});
}

std::string constant(const std::string &E, bool SingleConfig = false) {
  return withSettings("int plain[PLAIN], sized[TAPS], grid[2][MODE];"
                      "int f(void) { return " +
                          E + "; }",
                      SingleConfig)
      .code();
}

TEST(Configuration, HidesTheValueOfAConfiguredConstant) {
  EXPECT_EQ(constant("TAPS"),
            "$TAPS = opaque \"configured TAPS=4\"(); return $TAPS;");
  for (const char *E :
       {"GIVEN", "DOUBLE_TAPS", "OVERRIDDEN", "MODE", "COUNTED", "derived",
        "sizeof(real)", "sizeof(struct packet)", "sizeof sized",
        "sizeof grid[0]", "sizeof(real *[2])"}) {
    EXPECT_TRUE(holds(constant(E), "configured")) << E;
    EXPECT_FALSE(holds(constant(E, true), "configured")) << E;
  }
  EXPECT_EQ(withSettings("int f(void) { return TAPS; }").function().Assumes,
            std::set<std::string>{"configured-constants"});
}

TEST(Configuration, LeavesOtherConstantsAlone) {
  for (const char *E : {"PLAIN", "GUARDED", "RESET", "CHAR_BIT", "__INT_MAX__",
                        "sizeof plain / sizeof plain[0]", "sizeof(long)"})
    EXPECT_FALSE(holds(constant(E), "opaque")) << E;
}

TEST(Configuration, MarksWhatHasAConfiguredType) {
  Snippet C = withSettings(
      "int sized[TAPS]; int f(real *v, int *RESTRICT p, struct packet *s) {"
      "  int n = TAPS, i = 0; return v[i] + sized[n] + s->head + p[1]; }");
  for (const char *Text : {"v", "v[i]", "p"})
    EXPECT_TRUE(C.value(Text).Configured) << Text;
  for (const char *Text : {"n", "i", "s->head", "sized"})
    EXPECT_FALSE(C.value(Text).Configured) << Text;
  EXPECT_FALSE(C.function().Code.Vars[1].Restrict);
  EXPECT_TRUE(C.function().LayoutsVary);
}

TEST(Configuration, AnArrayHasTheLengthsThatItsDeclarationNames) {
  auto Subscripted = [](const std::string &Declaration) {
    return withSettings("typedef int row[TAPS];" + Declaration +
                        "; int f(int i) { return a[1][i]; }");
  };
  for (const char *Declaration :
       {"int a[2][TAPS]", "int b[GIVEN], a[GIVEN][TAPS]", "int (*a)[TAPS]",
        "row a[2]", "row *a"}) {
    Snippet C = Subscripted(Declaration);
    EXPECT_TRUE(holds(C.code(), "$TAPS, 4:i64), bounded(i, $TAPS)"))
        << Declaration;
    EXPECT_FALSE(C.value("a").Configured) << Declaration;
  }
  EXPECT_EQ(Subscripted("int a[2][MODE]").value("a").Declarator, "int (*@)[*]");
  for (const char *Declaration :
       {"real a[2][TAPS]", "int a[2][UNBRACKETED * 2]",
        "int (*RESTRICT a)[TAPS]", "int a[][TAPS] = {{0}, {1}}",
        "\n#ifdef X\nlong a[2][TAPS];\n#else\nint a[2][TAPS];\n#endif\n"})
    EXPECT_TRUE(Subscripted(Declaration).value("a").Configured) << Declaration;
}

TEST(Configuration, FollowsAHeaderThatTheBuildChooses) {
  std::string Text =
      "#include CHOSEN\n#define OWN 2\nint f(void) { return PLAIN + OWN; }";
  EXPECT_EQ(Snippet(Text, {"-DCHOSEN=\"settings.h\""}).code(),
            "$PLAIN = opaque \"configured PLAIN=8\"(); return $PLAIN + 2;");
}

TEST(Configuration, HidesTheValueThatAConfiguredTypeHolds) {
  EXPECT_EQ(
      withSettings("float f(void) { real x = 1.5f; return x + (real)2.5f; }")
          .code(),
      "unset x; x = 1.5:f32; return opaque \"as real @\"(x):f32 + opaque \"as "
      "real @\"(2.5:f32):f32;");
}

TEST(Configuration, TellsTheSizesOfTwoTypedefsApart) {
  EXPECT_NE(constant("sizeof(real)"), constant("sizeof(sample)"));
}

TEST(Configuration, PutsABarrierWhereCodeMayBeHidden) {
  std::string Text = "void f(int n) { n = 1;\n#ifdef X\nn = 2;\n#endif\n"
                     "#line 40\nn = TAPS; n = 3; TRACE(n++); }";
  EXPECT_EQ(withSettings(Text).code(),
            "$TAPS = opaque \"configured TAPS=4\"(); n = 1; barrier; n = "
            "$TAPS; n = 3; barrier;");
  EXPECT_EQ(withSettings(Text, true).code(), "n = 1; n = 4; n = 3;");
}

TEST(Configuration, AMacroInALoopsHeaderActsOnEveryIteration) {
  std::string Code =
      withSettings("void f(int n) { for (n = 3; n; TRACE(n++)) n--; }").code();
  EXPECT_TRUE(holds(Code, "mustprogress barrier;"));
}

TEST(Configuration, FreezesALoopOverWhatMayBeVolatile) {
  auto Reason = [](const std::string &Hidden, const std::string &Shown) {
    return Snippet("#ifdef X\n" + Hidden + "\n#else\n" + Shown +
                   "\n#endif\nQ T a[9];"
                   "void f(int n) { while (n--) a[n] = 0; }")
        .function()
        .Loops[0]
        .Where->Frozen;
  };
  std::string Plain = "#define Q\ntypedef int T;";
  EXPECT_TRUE(holds(Reason("#define Q volatile", Plain), "volatile"));
  EXPECT_TRUE(holds(Reason("typedef volatile int T;", Plain), "volatile"));
  EXPECT_EQ(Reason("void g(void) { volatile T a; (volatile T)a; }", Plain), "");
}

TEST(Configuration, FreezesTheLoopsThatTheFileMarks) {
  for (bool SingleConfig : {false, true}) {
    auto File =
        lowerPath(dataPath("frozen.c"), {}, {.SingleConfig = SingleConfig});
    llvm::SmallVector<llvm::StringRef> Lines;
    llvm::StringRef(File->Files[0].Text).split(Lines, '\n');
    ASSERT_EQ(File->Functions.size(), 5u);
    for (const LoweredFunction &F : File->Functions)
      for (const WrittenLoop &Loop : F.Loops) {
        llvm::StringRef Line = Lines[Loop.Where->Line - 1];
        auto [Mode, Reason] = Line.split("// ").second.split(": ");
        if (Mode.empty() || (Mode == "kept" && SingleConfig))
          EXPECT_EQ(Loop.Where->Frozen, "") << Line.str();
        else
          EXPECT_TRUE(holds(Loop.Where->Frozen, Reason.str())) << Line.str();
      }
  }
}

} // namespace
} // namespace loopcert::test
