#include "CertifiedProject.h"

#include "tool/engine/Edits.h"

#include "llvm/Support/FileSystem.h"

namespace loopcert::test {
namespace {

using Certifying = CertifiedProject;

RunResult validateAgainstSchema(const std::string &Path) {
  return run({"/usr/bin/python3", "-m", "jsonschema", "--instance", Path,
              sourcePath("docs/certificate.schema.json")});
}

TEST_F(Certifying, ListsEveryLoopAndBothHashes) {
  std::string Old = readFile(path("src/filter.c"));
  certify({"--fix"});
  ASSERT_EQ(Cert.Files.size(), 1U);
  EXPECT_EQ(source().Path, "src/filter.c");
  EXPECT_EQ(source().Sha256Before, sha256Of(Old));
  EXPECT_EQ(source().Sha256After, sha256Of(readFile(path("src/filter.c"))));
  std::string Loops;
  for (const LoopReport &Loop : source().Loops)
    Loops += Loop.Function + ":" + std::to_string(Loop.Line) + " " +
             nameOf(Loop.Status).str() + "\n";
  EXPECT_EQ(Loops,
            "filter:7 rewritten\nscale:13 rewritten\nlength:26 unchanged\n");
  EXPECT_EQ(source().Loops[1].Assumptions,
            std::vector<std::string>{"restrict"});
}

TEST_F(Certifying, IsTheSameInAnotherFolderAndVerifiesThere) {
  editFile("src/filter.c", "sum +=", "assert(x), sum +=");
  editFile("src/filter.c", "void emit", "#include <assert.h>\nvoid emit");
  certify();
  ASSERT_EQ(source().Loops[0].Status, LoopStatus::Rewritten);
  std::string First = readFile(path("cert.json"));
  EXPECT_EQ(First.find(Dir.path()), std::string::npos);
  ASSERT_FALSE(llvm::sys::fs::rename(Root, Dir.path("moved")));
  Root = Dir.path("moved");
  EXPECT_TRUE(says(verify(), 0, {"2 rewritten loops"}));
  certify();
  EXPECT_EQ(readFile(path("cert.json")), First);
}

TEST_F(Certifying, VerifiesOnceTheBuildFolderIsGone) {
  writeFile(path("build/compile_commands.json"),
            R"([{"directory": ")" + path("build") +
                R"(", "file": "../src/filter.c",
                "arguments": ["cc", "-I", "../include", "-c", "../src/filter.c"]}])");
  ASSERT_TRUE(says(runLoopcert({"-p", path("build"), "--profile=eager",
                                "--certificate=" + path("cert.json")}),
                   0, {}));
  ASSERT_FALSE(llvm::sys::fs::remove_directories(path("build")));
  EXPECT_TRUE(says(verify(), 0, {"holds"}));
}

TEST_F(Certifying, KeepsBytesThatAreNotUtf8) {
  editFile("src/filter.c", "a[i] = 11;", "a[i] = /* caf\xE9 */ 11;");
  certify({"--fix"});
  EXPECT_NE(readFile(path("cert.json")).find("latin1"), std::string::npos);
  EXPECT_TRUE(says(verify(), 0, {"2 rewritten loops"}));
  EXPECT_TRUE(says(validateAgainstSchema(path("cert.json")), 0, {}));
}

TEST_F(Certifying, ListsAHeaderOnceForEachIncluder) {
  writeFile(path("src/other.c"), "#include \"taps.h\"\n");
  std::vector<std::string> Options = {"--header-filter=.*",
                                      path("src/other.c")};
  for (const char *State : {"--quiet", "--fix"}) {
    Options.emplace_back(State);
    certify(Options);
    std::set<std::string> Includers;
    for (const CertifiedFile &File : Cert.Files)
      if (File.Path == "include/taps.h" && !File.Rewrites.empty())
        Includers.insert(File.Unit);
    EXPECT_EQ(Includers,
              (std::set<std::string>{"src/filter.c", "src/other.c"}));
    EXPECT_TRUE(says(verify(), 0, {"holds"}));
  }
}

TEST_F(Certifying, VerifiesWhatLaunchCompiled) {
  ASSERT_TRUE(says(runLoopcert({"launch", "--profile=eager", "gcc", "-Iinclude",
                                "-c", "src/filter.c", "-o", "filter.o"},
                               {.Directory = Root}),
                   0, {}));
  std::vector<std::string> Written = listFiles(Root, ".json");
  ASSERT_EQ(Written.size(), 1U);
  EXPECT_NE(readFile(Written[0]).find("\\n# "), std::string::npos);
  EXPECT_TRUE(says(runLoopcert({"verify", Written[0]}), 0, {"holds"}));
}

TEST_F(Certifying, MatchesThePublishedSchema) {
  certify({"--header-filter=.*"});
  EXPECT_TRUE(says(validateAgainstSchema(path("cert.json")), 0, {}));
  editFile("cert.json", "\"rewritten\"", "\"fine\"");
  EXPECT_TRUE(says(validateAgainstSchema(path("cert.json")), 1, {"fine"}));
}

/// Never regenerate this certificate: every later version must accept it.
TEST(FrozenCertificate, Schema1StillVerifies) {
  std::string Path =
      sourcePath("tests/data/certificate/schema1/certificate.json");
  EXPECT_TRUE(
      says(runLoopcert({"verify", Path}), 0, {"the certificate holds"}));
  EXPECT_TRUE(says(validateAgainstSchema(Path), 0, {}));
}

} // namespace
} // namespace loopcert::test
