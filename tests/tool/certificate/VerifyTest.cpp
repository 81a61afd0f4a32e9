#include "CertifiedProject.h"

#include "tool/engine/Edits.h"

namespace loopcert::test {
namespace {

constexpr const char *FilterLoop = "filter.c:7:3: ",
                     *ScaleLoop = "filter.c:13:3: ",
                     *LengthLoop = "filter.c:26:3: ";

class Verifying : public CertifiedProject {
protected:
  void SetUp() override { certify(); }

  /// Whether the forged Cert fails for \p Reason, naming \p Loop. It then
  /// becomes the true one again.
  testing::AssertionResult forgeryFails(const std::string &Loop,
                                        const std::string &Reason) {
    std::string Honest = readFile(path("cert.json"));
    forge();
    RunResult Run = verify();
    writeFile(path("cert.json"), Honest);
    Cert = llvm::cantFail(parseCertificate(Honest));
    return says(Run, 1, {Loop, Reason, "does not hold"});
  }

  FunctionRewrite &scale() { return source().Rewrites.at(1); }
  StepText &unswitching() {
    return scale().Evidence.Rounds.at(0).Chains.at(0).Steps.at(0);
  }
  void changeEdit(const std::string &Old, const std::string &New) {
    for (TextEdit &Edit : scale().Edits)
      if (Edit.New.find(Old) != std::string::npos)
        return replaceFirst(Edit.New, Old, New);
    FAIL() << "no edit writes " << Old;
  }
  TextEdit editOf(const std::string &Old, const std::string &New) const {
    return {static_cast<unsigned>(readFile(path("src/filter.c")).find(Old)),
            Old, New};
  }
};

TEST_F(Verifying, HoldsInTheOldAndTheNewState) {
  EXPECT_TRUE(
      says(verify(), 0, {"2 rewritten loops in 1 file", "needed no solver"}));
  certify({"--fix"});
  EXPECT_TRUE(says(verify(), 0, {"2 rewritten loops in 1 file"}));
}

TEST_F(Verifying, RecomputingTheHashesAloneChangesNothing) {
  std::string Before = readFile(path("cert.json"));
  forge();
  EXPECT_EQ(readFile(path("cert.json")), Before);
}

TEST_F(Verifying, FailsIfTheSourceChanged) {
  editFile("src/filter.c", "int sum = 0", "int sum = 1");
  EXPECT_TRUE(says(verify(), 1, {FilterLoop, "the file has changed"}));
  EXPECT_TRUE(forgeryFails(FilterLoop, "does not mean what it did"));
  std::remove(path("src/filter.c").c_str());
  EXPECT_TRUE(says(verify(), 1, {FilterLoop}));
}

TEST_F(Verifying, FailsIfAHeaderChanged) {
  editFile("include/taps.h", "Taps = 3", "Taps = 4");
  EXPECT_TRUE(says(verify(), 1, {FilterLoop, "taps.h"}));
  EXPECT_TRUE(forgeryFails(FilterLoop, "does not mean what it did"));
  source().Dependencies.clear();
  EXPECT_TRUE(forgeryFails(FilterLoop, "does not list"));
}

TEST_F(Verifying, FailsIfTheFlagsChanged) {
  source().Flags.emplace_back("-DTRACE");
  EXPECT_TRUE(forgeryFails(ScaleLoop, "does not mean what it did"));
  source().Flags.emplace_back("-fwrapv");
  EXPECT_TRUE(forgeryFails(FilterLoop, "does not mean what it did"));
  source().Flags.emplace_back("--target=msp430");
  EXPECT_TRUE(forgeryFails(FilterLoop, "target"));
  source().Flags.emplace_back("-DUNUSED");
  writeFile(path("cert.json"), toJson(Cert));
  EXPECT_TRUE(says(verify(), 1, {FilterLoop, "changed after it was written"}));
}

TEST_F(Verifying, FailsIfAnEditChanged) {
  changeEdit("i < n", "i <= n");
  EXPECT_TRUE(forgeryFails(ScaleLoop, "the edited text is not proved"));
  changeEdit("i < n", "i < ");
  EXPECT_TRUE(forgeryFails(ScaleLoop, "does not compile"));
  changeEdit("for", "\n#define length size\nfor");
  EXPECT_TRUE(forgeryFails(ScaleLoop, "directive"));
  scale().Edits.front().Old += "?";
  EXPECT_TRUE(forgeryFails(ScaleLoop, "does not find the text"));
}

TEST_F(Verifying, FailsIfAnEditHasNoProof) {
  scale().Edits.push_back(editOf("n++;", "n += 2;"));
  EXPECT_TRUE(forgeryFails(ScaleLoop, "outside the function"));
  scale().Edits.push_back(editOf("emit(41)", "emit(42)"));
  EXPECT_TRUE(forgeryFails(ScaleLoop, "does not compile"));
  scale().Evidence.Rounds.clear();
  EXPECT_TRUE(forgeryFails(ScaleLoop, "not proved"));
  source().Rewrites.pop_back();
  EXPECT_TRUE(forgeryFails(ScaleLoop, "has no edit and no proof"));
}

TEST_F(Verifying, FailsIfAStepOrAWitnessChanged) {
  replaceFirst(unswitching().Result, "11", "13");
  changeEdit("for", "for /* the same */");
  EXPECT_TRUE(forgeryFails(ScaleLoop, "'loop-unswitch' is not proved"));
  unswitching().How.Loops.at(0).Pair.Stride = 2;
  EXPECT_TRUE(forgeryFails(ScaleLoop, "not proved"));
  unswitching().How.Loops.clear();
  EXPECT_TRUE(forgeryFails(ScaleLoop, "not proved"));
  unswitching().Result += "}";
  EXPECT_TRUE(forgeryFails(ScaleLoop, "not valid Cminor"));
  scale().Evidence.Link.Loops.at(0).Pair.Old = 1;
  EXPECT_TRUE(forgeryFails(ScaleLoop, "the edited text is not proved"));
  scale().Evidence.Rounds[0].Chains[0].Given.Holds = {"n == 1"};
  EXPECT_TRUE(forgeryFails(ScaleLoop, "premise"));
}

TEST_F(Verifying, FailsIfTheAssumptionsChanged) {
  source().Loops[1].Assumptions.clear();
  EXPECT_TRUE(forgeryFails(ScaleLoop, "list of assumptions"));
  source().Loops[0].Assumptions.emplace_back("restrict");
  EXPECT_TRUE(forgeryFails(FilterLoop, "list of assumptions"));
  source().Loops[1].Assumptions.clear();
  unswitching().How.Assumes.clear();
  EXPECT_TRUE(forgeryFails(ScaleLoop, "not proved"));
  unswitching().How.Assumes.emplace_back("strict-aliasing");
  EXPECT_TRUE(forgeryFails(ScaleLoop, "does not allow"));
}

TEST_F(Verifying, BelievesNoStatusPassOrCheck) {
  source().Loops[2].Status = LoopStatus::Rewritten;
  EXPECT_TRUE(forgeryFails(LengthLoop, "has no edit and no proof"));
  source().Loops[2].Checks.push_back({"simulation", "proved"});
  EXPECT_TRUE(forgeryFails(LengthLoop, "not rewritten"));
  source().Loops[0].Status = LoopStatus::Unchanged;
  EXPECT_TRUE(forgeryFails(FilterLoop, "not rewritten"));
  source().Loops[0].Passes = {"loop-invert"};
  EXPECT_TRUE(forgeryFails(FilterLoop, "list of passes"));
  source().Loops[0].Passes = {"fold"};
  EXPECT_TRUE(forgeryFails(FilterLoop, "pass"));
  source().Loops[0].Checks.back().Result = "proved";
  EXPECT_TRUE(forgeryFails(FilterLoop, "list of checks"));
  source().Loops[0].Chains[0].Round = 99;
  EXPECT_TRUE(forgeryFails(FilterLoop, "cites a proof"));
  source().Loops[2].Line = 27;
  EXPECT_TRUE(forgeryFails("filter.c:27:3: ", "no such loop"));
  source().Loops.pop_back();
  EXPECT_TRUE(forgeryFails(FilterLoop, "has 3 loops"));
}

TEST_F(Verifying, ItsFlagsLoadNothingRunNothingAndWriteNothing) {
  std::string Trace = Dir.path("written");
  std::string Plugin = Dir.path("plugin.so");
  std::string Code =
      "#include <stdio.h>\n__attribute__((constructor)) void f(void) "
      "{ fopen(\"" +
      Trace + "\", \"w\"); }\n";
  ASSERT_TRUE(says(run({"gcc", "-shared", "-fPIC", "-o", Plugin,
                        Dir.write("plugin.c", Code)}),
                   0, {}));
  std::string More = Dir.write("flags", "-fplugin=" + Plugin);
  const std::vector<std::string> Honest = source().Flags;
  for (const std::vector<std::string> &Flags :
       std::vector<std::vector<std::string>>{
           {"-fplugin=" + Plugin},
           {"-Xclang", "-load", "-Xclang", Plugin},
           {"-Wp,-load," + Plugin},
           {"@" + More},
           {"--config=" + More},
           {"-MD", "-MF", Trace},
           {"-Wp,-MD," + Trace},
           {"-MJ", Trace},
           {"-E", "-o", Trace},
           {"--serialize-diagnostics", Trace},
           {"-Xclang", "-header-include-file", "-Xclang", Trace}}) {
    source().Flags = Honest;
    llvm::append_range(source().Flags, Flags);
    forge();
    EXPECT_LE(verify().Status, 1) << Flags[0];
    ASSERT_FALSE(exists(Trace)) << Flags[0];
  }
}

TEST_F(Verifying, ReadsOnlyRegularFiles) {
  ASSERT_TRUE(says(run({"mkfifo", path("pipe")}), 0, {}));
  for (std::string CertifiedFile::*Field :
       {&CertifiedFile::Path, &CertifiedFile::Unit}) {
    Certificate Copy = Cert;
    Copy.Files[0].*Field = "pipe";
    writeFile(path("cert.json"), toJson(Copy));
    EXPECT_TRUE(says(verify(), 1, {"not a regular file"}));
  }
}

TEST_F(Verifying, AnUnreadableCertificateExitsWith2) {
  std::string Json = readFile(path("cert.json"));
  auto With = [&](const std::string &Old, const std::string &New) {
    std::string Copy = Json;
    replaceFirst(Copy, Old, New);
    return Copy;
  };
  for (const auto &[Text, Message] :
       std::vector<std::pair<std::string, std::string>>{
           {"", "truncated"},
           {Json.substr(0, Json.size() / 2), "truncated"},
           {"<html>", "not JSON"},
           {"[]", "not a certificate"},
           {std::string(200000, '[') + std::string(200000, ']'),
            "not a certificate"},
           {With("\"schema\": 1", "\"schema\": 3"), "newer loopcert"},
           {With("\"line\": 7", "\"line\": -7"),
            "files[0].loops[0].line must be"},
           {With("\"edits\"", "\"other\""), "has no \"edits\""}}) {
    writeFile(path("cert.json"), Text);
    EXPECT_TRUE(says(verify(), 2, {"cert.json", Message}));
  }
  EXPECT_TRUE(
      says(runLoopcert({"verify", path("none.json")}), 2, {"none.json"}));
  EXPECT_TRUE(says(runLoopcert({"verify"}), 2, {"usage:"}));
  EXPECT_TRUE(says(verify({"--emit-smtt=x"}), 2, {"--emit-smt'"}));
}

TEST_F(CertifiedProject, Z3NeverContradictsTheExportedQueries) {
  ASSERT_TRUE(
      says(runLoopcert({"--profile=eager", "--certificate=" + path("cert.json"),
                        sourcePath("tests/data/certificate/schema1/kernels.c"),
                        "--", "-O2"}),
           0, {}));
  ASSERT_TRUE(says(verify({"--emit-smt=" + path("smt")}), 0, {"SMT-LIB"}));
  std::vector<std::string> Scripts = listFiles(path("smt"), ".smt2");
  constexpr size_t MostScripts = 40;
  unsigned Confirmed = 0;
  for (size_t I = 0; I < Scripts.size();
       I += 1 + Scripts.size() / MostScripts) {
    std::string Answer = run({"z3", "-T:1", Scripts[I]}).Out;
    Confirmed += Answer == "unsat\n";
    EXPECT_TRUE(Answer == "unsat\n" || Answer == "unknown\n" ||
                Answer == "timeout\n")
        << Answer << readFile(Scripts[I]);
  }
  EXPECT_GT(Confirmed, 0U);
  EXPECT_TRUE(
      says(verify({"--solver=" + path("no-solver")}), 2, {"no-solver"}));
}

} // namespace
} // namespace loopcert::test
