#include "Lower.h"
#include "support/Files.h"

namespace loopcert::test {
namespace {

constexpr const char *Countdown = "void f(int n) { while (n) n--; }\n";

CompileError failureOf(const std::string &Text) {
  TempDir Folder;
  auto Result = lowerFile({Folder.write("a.c", Text), Folder.path()}, {});
  CompileError Found;
  if (!Result)
    llvm::handleAllErrors(Result.takeError(),
                          [&](const CompileError &Error) { Found = Error; });
  return Found;
}

std::string repeated(const std::string &Text, unsigned Count) {
  std::string Result;
  while (Count--)
    Result += Text;
  return Result;
}

TEST(Frontend, ReportsErrorsButNotWarnings) {
  CompileError Failure = failureOf("void f(void) {\n int unused; x = 1; }");
  ASSERT_EQ(Failure.Errors.size(), 1u);
  EXPECT_EQ(Failure.Errors[0].Line, 2u);
  EXPECT_TRUE(holds(Failure.Rendered, "a.c:2:14: error: use of undeclared"));
  EXPECT_FALSE(holds(Failure.Rendered, "warning"));
}

TEST(Frontend, NamesUtf16) {
  using namespace std::string_literals;
  for (const std::string &Text : {"\xFF\xFEi\0n\0t\0"s, "\0i\0n\0t"s})
    EXPECT_TRUE(holds(failureOf(Text).Rendered, "UTF-16"));
}

TEST(Frontend, LocatesWarningsByFunction) {
  Snippet C("#pragma GCC diagnostic error \"-Wunused-variable\"\n"
            "void f(void) { int a, b; }\nvoid g(int c) {}",
            {"-Werror", "-w"});
  using Places = std::map<std::string, std::vector<unsigned>>;
  EXPECT_EQ(C.File->Functions[0].Warnings,
            (Places{{"unused-variable", {68, 71}}}));
  EXPECT_EQ(C.File->Functions[1].Warnings,
            (Places{{"unused-parameter", {87}}}));
}

TEST(Frontend, DropsFlagsThatClangLacks) {
  Snippet C("int f(void) { return A + B + __ARM_ARCH; }",
            {"--target=arm-none-eabi", "-mcpu=cortex-m4", "-mthumb-interwork",
             "-fconserve-stack", "-mavx2", "-mfpu=unheard-of", "--specs=x",
             "-Wp,-DA=1", "-D", "B=2", "-pedantic-errors"},
            {.SingleConfig = true});
  EXPECT_EQ(C.code(), "return 1 + 2 + 7;");
}

TEST(Frontend, FlagsWriteAndLoadNothing) {
  TempDir Folder;
  std::string Source = Folder.write("a.c", Countdown);
  std::string More = Folder.write("more.txt", "-Dwhile=broken");
  std::string Out = Folder.path("out");
  for (const Flags &Command :
       std::vector<Flags>{{"-MD", "-MF", Out},
                          {"-Wp,-MD," + Out},
                          {"-MJ", Out},
                          {"-o", Out},
                          {"--serialize-diagnostics", Out},
                          {"-save-temps"},
                          {"-ftime-trace=" + Out},
                          {"-Xclang", "-stats-file=" + Out},
                          {"-fmodules", "-fmodules-cache-path=" + Out},
                          {"-fplugin=" + Out},
                          {"-Xclang", "-load", "-Xclang", Out},
                          {"-mllvm", "-unheard-of"},
                          {"@" + More},
                          {"--config=" + More},
                          {"-I", "--driver-mode=cl"}}) {
    auto Result = lowerFile({Source, Folder.path(), Command}, {});
    EXPECT_EQ(llvm::toString(Result.takeError()), "") << Command[0];
    EXPECT_EQ(listFiles(Folder.path()).size(), 2u) << Command[0];
  }
}

TEST(Frontend, ReadsHeadersFromTheJobsFolderOrItsOverlay) {
  TempDir Folder;
  std::string Header = Folder.write("include/h.h", "#error not this text");
  CompileJob Job{Folder.write("a.c", "#include <stddef.h>\n#include <h.h>"),
                 Folder.path(),
                 {"-Iinclude"},
                 {{Header, Countdown}}};
  auto Without = llvm::cantFail(lowerFile(Job, {}));
  EXPECT_TRUE(Without->Functions.empty());
  EXPECT_FALSE(Without->Dependencies.at(Header).System);
  EXPECT_TRUE(Without->Language.IsTaken("size_t"));
  EXPECT_FALSE(Without->Language.IsTaken("unheard_of"));

  auto With = llvm::cantFail(lowerFile(
      Job, {.WantsHeader = [](const std::string &) { return true; }}));
  ASSERT_EQ(With->Files.size(), 2u);
  EXPECT_EQ(With->Functions.at(0).Where->File->Path, Header);
}

TEST(Frontend, FreezesTextThatIsIncludedTwice) {
  TempDir Folder;
  Folder.write("body.h", "void NAME(int n) { while (n) n--; }\n#undef NAME\n");
  auto File =
      lowerPath(Folder.write("a.c", "#define NAME f\n#include \"body.h\"\n"
                                    "#define NAME g\n#include \"body.h\"\n"),
                {}, {.WantsHeader = [](const std::string &) { return true; }});
  ASSERT_EQ(File->Functions.size(), 2u);
  for (const LoweredFunction &F : File->Functions)
    EXPECT_TRUE(holds(F.Loops[0].Where->Frozen, "more than once"));
}

TEST(Frontend, DeclinesAbsurdNestingAndGoesOn) {
  for (const std::string &Body : {"n = n" + repeated(" + 1", 5000) + ";",
                                  repeated("{", 3000) + repeated("}", 3000),
                                  repeated("while (n) ", 700) + ";"}) {
    Snippet C("void deep(int n) { while (n) " + Body + "}\n" + Countdown);
    EXPECT_TRUE(holds(C.File->Functions[0].Loops[0].Unsupported, "deep"));
    EXPECT_EQ(C.function().Loops[0].Unsupported, "");
  }
}

TEST(Frontend, ARowOfCasesIsNotNesting) {
  std::string Row;
  for (unsigned Value = 0; Value < 2000; ++Value)
    Row += "case " + std::to_string(Value) + ": ";
  Snippet C("void f(int n) { while (n) switch (n) {" + Row + "n--; } }");
  EXPECT_EQ(C.function().Loops[0].Unsupported, "");
}

} // namespace
} // namespace loopcert::test
