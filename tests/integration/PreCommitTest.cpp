#include "support/Project.h"

namespace loopcert::test {
namespace {

class PreCommit : public ProjectTest {
protected:
  /// Makes hooks/ a repository with the hooks of this checkout.
  void SetUp() override {
    for (std::string Name :
         {".pre-commit-hooks.yaml", "packaging/pre-commit-hook.sh"})
      write("hooks/" + Name, readFile(sourcePath(Name)));
    write("gitconfig", "[user]\nname = test\nemail = test@localhost\n");
  }
  RunResult git(const std::string &Script) const {
    return shell("unset ${!GIT_*}\nexport GIT_CONFIG_GLOBAL=$PWD/gitconfig "
                 "PRE_COMMIT_HOME=$PWD/cache\n" +
                 Script);
  }
  void install(const std::string &Hook) const {
    RunResult Revision = git("cd hooks; chmod -R +x .; git init -q; git add .\n"
                             "git commit -qm hooks; git rev-parse HEAD");
    write("app/.pre-commit-config.yaml",
          "repos:\n- repo: file://" + path("hooks") + "\n  rev: '" +
              Revision.Out.substr(0, 40) + "'\n  hooks:\n  - id: " + Hook +
              "\n");
    ASSERT_TRUE(succeeded(git("cd app; git init -q; pre-commit install")));
  }
  RunResult commit(const std::string &Lead = "") const {
    return git(Lead + "cd app; git add .; git commit -m change");
  }
};

TEST_F(PreCommit, CheckFailsUntilTheRewriteIsApplied) {
  add("scale.c", "app/scale.c");
  install("loopcert");
  EXPECT_TRUE(failedWith(commit(), "scale.c:5:5: error: "));
  EXPECT_EQ(read("app/scale.c"), sample("scale.c"));
  loopcert({"--fix", "app/scale.c"});
  EXPECT_TRUE(succeeded(commit()));
}

TEST_F(PreCommit, FixUsesTheDatabaseAndTheNextCommitPasses) {
  write("app/src/a.c",
        "_Static_assert(FROM_DATABASE, \"\");\n" + sample("scale.c"));
  write("app/build/compile_commands.json",
        R"([{"directory": "..", "file": "src/a.c",
             "arguments": ["gcc", "-DFROM_DATABASE", "-c", "src/a.c"]}])");
  install("loopcert-fix");
  EXPECT_TRUE(failedWith(commit(), "files were modified by this hook"));
  EXPECT_TRUE(succeeded(commit()));
}

// A script stands in for the build itself, which takes minutes.
TEST_F(PreCommit, BuildsOnceIfLoopcertIsNotOnPath) {
  write("hooks/dev", "#!/bin/sh\ncd \"$(dirname \"$0\")\"\n"
                     "echo \"$@\" >> '" +
                         path("builds") +
                         "'\n"
                         "mkdir build/bin; ln -s '" +
                         loopcertPath() + "' build/bin\n");
  add("scale.c", "app/scale.c");
  install("loopcert-fix");
  if (exists("/usr/bin/loopcert"))
    GTEST_SKIP() << "loopcert is installed";
  std::string Bare = "PATH=/usr/bin:/bin; ";
  EXPECT_TRUE(failedWith(commit(Bare), "files were modified by this hook"));
  EXPECT_TRUE(succeeded(commit(Bare)));
  EXPECT_EQ(read("builds"), "build --no-install -DLOOPCERT_TESTS=OFF\n");
}

} // namespace
} // namespace loopcert::test
