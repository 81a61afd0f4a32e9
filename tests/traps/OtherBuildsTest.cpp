// What only another build declares must keep a loop as written, where running
// that build would not show the difference.

#include "support/Project.h"

namespace loopcert::test {
namespace {

class OtherBuilds : public ProjectTest {
protected:
  bool rewrites(const std::string &Text,
                const std::string &Flag = "-I.") const {
    RunResult Result =
        loopcert({"--profile=eager", write("a.c", Text), "--", Flag});
    EXPECT_TRUE(succeeded(Result));
    return Result.Out.find("[loop-") != std::string::npos;
  }

  static std::string either(const std::string &Hidden,
                            const std::string &Here) {
    return "#ifdef OTHER\n" + Hidden + "\n#else\n" + Here + "\n#endif\n";
  }
};

TEST_F(OtherBuilds, MayMakeAnArrayVolatile) {
  std::string Array = "int a[512][512]", Plain = Array + ";",
              Head = "void f(void)",
              Body = "{\n  for (int j = 0; j < 512; j++)\n"
                     "    for (int i = 0; i < 512; i++) a[i][j] = i;\n}\n";
  std::vector<std::string> Starts = {
      "#define IO volatile\n" + either("IO " + Plain, Plain) + Head,
      "typedef volatile int reg;\n" + either("reg a[512][512];", Plain) + Head,
      either("void f(volatile " + Array + ")", "void f(" + Array + ")"),
      "#ifndef IO\n#define IO\n#endif\nIO " + Plain + Head,
      either("volatile", "") + Plain + Head};
  for (const std::string &Start : Starts)
    EXPECT_FALSE(rewrites(Start + Body)) << Start;
  EXPECT_TRUE(rewrites(either("static " + Plain, Plain) + Head + Body));
}

TEST_F(OtherBuilds, MayGiveAConstantAnotherType) {
  auto With = [](const std::string &Hidden) {
    return "typedef long long wide;\nconst double GAIN = 2.5;\n" +
           either("#define K " + Hidden, "#define K 8000") +
           "void f(wide *restrict a, int x, int n) {\n"
           "  for (int i = 0; i < n; i++) a[i] += x * (K) / n;\n}\n";
  };
  EXPECT_FALSE(rewrites(With("((wide)9)")));
  EXPECT_FALSE(rewrites(With("GAIN")));
  EXPECT_FALSE(rewrites(With("48000"), "--target=msp430"));
  EXPECT_TRUE(rewrites(With("48000")));
  EXPECT_TRUE(rewrites(
      either("typedef int count_t;", "typedef int count_t;") +
      either("#define N ((count_t)9)", "#define N ((count_t)99)") +
      "void f(int *a, int k) {\n"
      "  for (int i = 0; i < N; i++) if (k) a[i] = 1; else a[i]++;\n}\n"));
}

TEST_F(OtherBuilds, MayIncludeAHeaderInAngleBrackets) {
  std::string Text = either("#include <board.h>", "") +
                     "int gain;\nvoid f(int *restrict a, int n) {\n"
                     "  for (int i = 0; i < n; i++) a[i] += gain * 3 / n;\n}\n";
  write("board.h", "\n");
  EXPECT_TRUE(rewrites(Text));
  write("board.h", "#define gain next()\n");
  EXPECT_FALSE(rewrites(Text));
}

} // namespace
} // namespace loopcert::test
