#include "tool/engine/Engine.h"

#include "support/Files.h"
#include "support/Paths.h"
#include "tool/engine/EditedUnit.h"

#include <gtest/gtest.h>

namespace loopcert {
static std::ostream &operator<<(std::ostream &OS, LoopStatus Status) {
  return OS << nameOf(Status).str();
}
} // namespace loopcert

namespace loopcert::test {
namespace {

using enum LoopStatus;
using Statuses = std::vector<LoopStatus>;

class Engine : public testing::Test {
protected:
  Engine() {
    Options.Goal = Profile::Eager;
    Options.IsEnabled = [](llvm::StringRef Check) {
      return Check == "loop-unswitch" || Check == "loop-unroll";
    };
  }

  llvm::Expected<UnitReport> tryToOptimize(const std::string &Text) {
    return optimize({Dir.write("a.c", Text), Dir.path()}, Options);
  }
  FileReport optimizeText(const std::string &Text) {
    return llvm::cantFail(tryToOptimize(Text)).Files.front();
  }

  /// Stands in for a printer that writes \p Wrong for its first \p Right.
  void breakPrinter(const std::string &Right, const std::string &Wrong) {
    Options.Reformat = [=](const SourceFile &File, unsigned Begin, unsigned End,
                           const std::vector<TextEdit> &Edits) {
      std::string All = llvm::cantFail(applyEdits(File.Text, Edits));
      std::string Text = All.substr(
          Begin + 1, All.size() - (File.Text.size() - End) - Begin - 1);
      size_t At = Text.find(Right);
      if (At == std::string::npos)
        return Edits;
      return splitEdit(File.Text.substr(Begin + 1, End - Begin - 1),
                       Text.replace(At, Right.size(), Wrong), Begin + 1);
    };
  }

  /// The smallest edits on each side of the line that separates two nests.
  static std::vector<TextEdit>
  splitEdit(const std::string &Old, const std::string &New, unsigned Offset) {
    size_t OldCut = Old.find("#endif"), NewCut = New.find("#endif");
    if (OldCut == std::string::npos || NewCut == std::string::npos)
      return {{Offset, Old, New}};
    return {{Offset, Old.substr(0, OldCut), New.substr(0, NewCut)},
            {static_cast<unsigned>(Offset + OldCut), Old.substr(OldCut),
             New.substr(NewCut)}};
  }

  static Statuses statusesOf(const FileReport &File) {
    Statuses All;
    for (const LoopReport &Loop : File.Loops)
      All.push_back(Loop.Status);
    return All;
  }

  const std::string TwoNests =
      readFile(sourcePath("tests/data/engine/two_nests.c"));
  TempDir Dir;
  EngineOptions Options;
};

TEST_F(Engine, ReportsEveryLoopAndKeepsProofsApartFromTests) {
  FileReport File = optimizeText(TwoNests);
  ASSERT_EQ(statusesOf(File),
            (Statuses{Rewritten, Rewritten, Rewritten, Unchanged}));
  EXPECT_EQ(File.After,
            llvm::cantFail(applyEdits(TwoNests, editsOf(File.Rewrites))));
  const LoopReport &First = File.Loops[0];
  EXPECT_EQ(First.Function, "scale");
  EXPECT_EQ(First.Line, 5U);
  EXPECT_EQ(First.Passes, std::vector<std::string>{"loop-unswitch"});
  std::map<std::string, std::string> Results;
  for (const CheckRecord &Check : First.Checks)
    Results[Check.Kind] = Check.Result;
  EXPECT_EQ(Results, (decltype(Results){{"simulation", "proved"},
                                        {"emitted-text", "proved"},
                                        {"interpreters", "tested"}}));
  EXPECT_NE(File.Loops[3].Reason, "");
}

TEST_F(Engine, AFileThatDoesNotCompileIsAnError) {
  llvm::Error Failure = tryToOptimize("int f( {").takeError();
  EXPECT_TRUE(Failure.isA<CompileError>());
  llvm::consumeError(std::move(Failure));
}

TEST_F(Engine, ASolverThatCannotStartIsAnError) {
  Options.SolverProgram = Dir.path("no-solver");
  breakPrinter("i < n", "i <= n - 1");
  EXPECT_NE(
      llvm::toString(tryToOptimize(TwoNests).takeError()).find("no-solver"),
      std::string::npos);
}

TEST_F(Engine, AForbiddenLoopKeepsItsTextAndGivesTheReason) {
  Options.Forbids = [](const LoopPlace &Loop, llvm::StringRef) {
    return Loop.Line == 5 && Loop.EndLine == 10 ? "not this one" : "";
  };
  FileReport File = optimizeText(TwoNests);
  EXPECT_EQ(statusesOf(File),
            (Statuses{Unchanged, Rewritten, Rewritten, Unchanged}));
  EXPECT_NE(File.Loops[0].Reason.find("not this one"), std::string::npos);
}

TEST_F(Engine, ABrokenPrinterCostsOnlyItsOwnNest) {
  for (const auto &[Right, Wrong] :
       std::vector<std::pair<std::string, std::string>>{
           {"b[2] = 21;", ""},
           {"b[2] = 21;", "b[3] = 21;"},
           {"b[1] = 21;", "b[1] = 22;"},
           {"b[1] = 21;", "b[1] = 21; emit(0);"},
           {"b[1] = 21;", "b[1] = undeclared;"}}) {
    breakPrinter(Right, Wrong);
    FileReport File = optimizeText(TwoNests);
    EXPECT_EQ(statusesOf(File),
              (Statuses{Rewritten, Unproved, Rewritten, Unchanged}))
        << Wrong;
    EXPECT_NE(File.After.find("for (int j = 0; j < 3; j++)\n    b[j] = 21;"),
              std::string::npos);
  }
}

TEST_F(Engine, TheLastLinkRejectsBrokenLoops) {
  for (const auto &[Right, Wrong] :
       std::vector<std::pair<std::string, std::string>>{
           {"if (mode)", "if (!mode)"},
           {"i < n", "i <= n"},
           {"i = 0", "i = 1"},
           {"i++", "i += 2"},
           {"a[i] = 12;", "a[i] = 11;"},
           {"a[i] = 11;", "{ a[i] = 11; break; }"},
           {"emit(n);", "emit(mode);"}}) {
    breakPrinter(Right, Wrong);
    FileReport File = optimizeText(TwoNests);
    EXPECT_EQ(File.Loops[0].Status, Unproved) << Wrong;
    EXPECT_EQ(File.After.find(Wrong), TwoNests.find(Wrong));
  }
}

TEST_F(Engine, AnEditMayChangeNothingButItsOwnFunction) {
  for (const auto &[Wrong, Reason] :
       std::vector<std::pair<std::string, std::string>>{
           {"emit(31 + 0 * __COUNTER__);", "'ticket'"},
           {"emit(31);\n#define other 1\n", "directive"},
           {"emit(31);\n%:include <stddef.h>\n", "directive"},
           {"emit(31); _Pragma(\"pack(1)\")", "directive"},
           {"emit(31);\n#ifdef OTHER\nemit(0);\n#endif\n", "directive"},
           {"emit(31); } void extra(void) {", "function"},
           {"emit(31); static int kept = 1; (void)kept;", "static"},
           {"emit(31); int unused;", "unused-variable"}}) {
    breakPrinter("emit(31);", Wrong);
    FileReport File = optimizeText(TwoNests);
    ASSERT_EQ(statusesOf(File),
              (Statuses{Rewritten, Rewritten, Unproved, Unchanged}))
        << Wrong;
    EXPECT_NE(File.Loops[2].Reason.find(Reason), std::string::npos)
        << File.Loops[2].Reason;
  }
}

TEST_F(Engine, AnEditMayNotTouchWhatThisBuildSkips) {
  breakPrinter("emit(41);", "emit(42);");
  FileReport File = optimizeText(TwoNests);
  EXPECT_EQ(statusesOf(File),
            (Statuses{Unproved, Unproved, Rewritten, Unchanged}));
  EXPECT_EQ(File.After.find("emit(42)"), std::string::npos);
}

TEST_F(Engine, MovedLinesDoNotStandInTheWay) {
  FileReport File = optimizeText(
      "#include <assert.h>\n"
      "void f(int *a) {\n  for (int i = 0; i < 4; i++)\n    assert(a[i]);\n"
      "  assert(a[4]);\n}\n"
      "int line = __LINE__;\n");
  EXPECT_EQ(statusesOf(File), Statuses{Rewritten}) << File.Loops[0].Reason;
}

TEST_F(Engine, LinesAfterAnEditKeepTheirPresumedNumbers) {
  for (bool KeepLines : {false, true})
    for (std::string Directive : {"#line 70", "# 70", "# 70 \"b.c\""}) {
      Options.KeepLines = KeepLines;
      FileReport File = optimizeText(
          Directive +
          "\nvoid f(int *a) {\n  for (int i = 0; i < 4; i++)\n"
          "    a[i] = 0;\n}\nchar line[__LINE__ == 74 ? 1 : -1];\n");
      EXPECT_EQ(statusesOf(File), Statuses{Rewritten}) << File.Loops[0].Reason;
    }
}

TEST_F(Engine, TextThatDefinesTwoFunctionsStays) {
  std::string Header = Dir.write(
      "twice.h",
      "void NAME(int *a) { for (int i = 0; i < 2; i++) a[i] = 0; }\n");
  Options.SingleConfig = true;
  Options.WantsHeader = [](const std::string &) { return true; };
  UnitReport Report = llvm::cantFail(
      tryToOptimize("#define NAME f\n#include \"twice.h\"\n#undef NAME\n"
                    "#define NAME g\n#include \"twice.h\"\n"));
  ASSERT_EQ(Report.Files.back().Path, Header);
  EXPECT_EQ(statusesOf(Report.Files.back()), (Statuses{Unchanged, Unchanged}));
}

TEST_F(Engine, RewritesEachOfManyLoopsInOneFunction) {
  std::string Text = "void emit(int);\nvoid f(int *a, int n, int m) {\n";
  for (int I = 0; I < 60; ++I)
    Text += "  for (int i = 0; i < " + std::string(I % 2 ? "n" : "3") +
            "; i++) { if (m) a[i] = 1; else a[i] = 2; }\n  emit(n);\n";
  EXPECT_EQ(statusesOf(optimizeText(Text + "}\n")), Statuses(60, Rewritten));
}

TEST_F(Engine, DumpsEachStage) {
  Options.DumpCminor = true;
  std::string Dump = llvm::cantFail(tryToOptimize(TwoNests)).CminorDump;
  for (const char *Stage : {"// scale: lowered\n", "after loop-unswitch\n",
                            "// scale: lowered from the rewritten text\n"})
    EXPECT_NE(Dump.find(Stage), std::string::npos) << Stage;
}

TEST_F(Engine, AReportSurvivesSerialization) {
  std::string Text = TwoNests + "/* caf\xE9 \xFF\x80 \x01 */\r\n";
  std::string Bytes = serializeReport(llvm::cantFail(tryToOptimize(Text)));
  UnitReport Copy = llvm::cantFail(deserializeReport(Bytes));
  EXPECT_EQ(Copy.Files[0].Before, Text);
  EXPECT_EQ(serializeReport(Copy), Bytes);
}

TEST(AllowedAssumptions, FollowTheProfileAndTheFlags) {
  using namespace assumption;
  EXPECT_EQ(allowedAssumptions({}, Profile::Eager),
            (Assumptions{Restrict, StrictAliasing, FlatAddresses}));
  EXPECT_EQ(allowedAssumptions({}, Profile::Portable),
            (Assumptions{Restrict, StrictAliasing}));
  EXPECT_EQ(allowedAssumptions({}, Profile::CompCert), Assumptions{Restrict});
  EXPECT_EQ(allowedAssumptions({.StrictAliasing = false}, Profile::O2),
            (Assumptions{Restrict, FlatAddresses}));
}

} // namespace
} // namespace loopcert::test
