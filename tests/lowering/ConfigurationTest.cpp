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
  EXPECT_EQ(constant("TAPS"), "return opaque \"configured TAPS=4\"();");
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
  for (const char *Text : {"v", "v[i]", "sized", "p"})
    EXPECT_TRUE(C.value(Text).Configured) << Text;
  for (const char *Text : {"n", "i", "s->head"})
    EXPECT_FALSE(C.value(Text).Configured) << Text;
  EXPECT_FALSE(C.function().Code.Vars[1].Restrict);
  EXPECT_FALSE(holds(C.code(), "bounded"));
}

TEST(Configuration, PutsABarrierWhereCodeMayBeHidden) {
  std::string Text = "void f(int n) { n = 1;\n#ifdef X\nn = 2;\n#endif\n"
                     "#line 40\nn = TAPS; n = 3; TRACE(n++); }";
  EXPECT_EQ(withSettings(Text).code(),
            "n = 1; barrier; n = opaque \"configured TAPS=4\"(); n = 3; "
            "barrier; barrier;");
  EXPECT_EQ(withSettings(Text, true).code(), "n = 1; n = 4; n = 3;");
}

TEST(Configuration, AMacroInALoopsHeaderActsOnEveryLap) {
  std::string Code =
      withSettings("void f(int n) { for (n = 3; n; TRACE(n++)) n--; }").code();
  EXPECT_TRUE(holds(Code, "mustprogress barrier;"));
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
