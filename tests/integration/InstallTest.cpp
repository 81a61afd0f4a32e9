#include "support/Project.h"

namespace loopcert::test {
namespace {

class Install : public ProjectTest {
protected:
  void expectWorks(const std::string &Prefix) const {
    add("scale.c");
    EXPECT_TRUE(
        succeeded(exec({Prefix + "/bin/loopcert", "--fix", "scale.c"})));
    EXPECT_NE(read("scale.c"), sample("scale.c"));
    EXPECT_EQ(outputOf("scale.c"), ScaleOutput);
    for (std::string File :
         {"man/man1/loopcert.1", "bash-completion/completions/loopcert",
          "zsh/vendor-completions/_loopcert", "doc/loopcert/copyright"})
      EXPECT_TRUE(exists(path(Prefix).append("/share/" + File))) << File;
  }
  std::string bashOffers(const std::string &Words) const {
    return shell(". '" + sourcePath("packaging/completions/loopcert.bash") +
                 "'\nCOMP_WORDS=(loopcert " + Words +
                 ")\n"
                 "COMP_CWORD=$((${#COMP_WORDS[@]} - 1))\n"
                 "_loopcert loopcert; echo \"${COMPREPLY[@]}\"")
        .Out;
  }
};

TEST_F(Install, FromTheBuildFolder) {
  ASSERT_TRUE(succeeded(
      exec({"cmake", "--install", buildPath(""), "--prefix", path("usr")})));
  expectWorks("usr");
}

TEST_F(Install, FromTheDebianPackage) {
  ASSERT_TRUE(succeeded(exec(
      {"cpack", "--config", buildPath("CPackConfig.cmake"), "-B", path()})));
  RunResult Depends =
      shell("dpkg-deb -x *.deb root; dpkg-deb -f *.deb Depends");
  for (const char *Package : {"cvc5", "libclang-common-19-dev", "libisl"})
    EXPECT_TRUE(has(Depends.Out, Package));
  expectWorks("root/usr");
}

TEST_F(Install, TheManPageRenders) {
  RunResult Page = exec({"groff", "-man", "-ww", "-Tascii", "-P-cbou",
                         sourcePath("packaging/loopcert.1")});
  EXPECT_EQ(Page.Err, "");
  EXPECT_TRUE(has(Page.Out, "--certificate=FILE"));
}

TEST_F(Install, BashCompletes) {
  EXPECT_EQ(bashOffers("--hea"), "--header-filter\n");
  EXPECT_EQ(bashOffers("laun"), "launch\n");
  EXPECT_EQ(bashOffers("--profile = ea"), "eager\n");
  EXPECT_EQ(bashOffers("--checks = '-*,loop-unsw'"), "-*,loop-unswitch\n");
}

TEST_F(Install, ZshCompletes) {
  write("functions/_loopcert",
        readFile(sourcePath("packaging/completions/loopcert.zsh")));
  RunResult Typed = run({"zsh", "-f", "-c", R"(
    zmodload zsh/zpty
    zpty shell zsh -f -i
    zpty -w shell "path+=($0); fpath=($PWD/functions \$fpath); autoload compinit; compinit -uD"
    zpty -w shell $'loopcert --profile=ea\t--checks=-\\*,loop-unsw\t --dump-con\t'
    zpty -r shell text '*ExtraArgsBefore*'
    print -r -- $text)",
                         buildPath("bin")},
                        {.Directory = path(), .Seconds = 30});
  EXPECT_TRUE(has(Typed.Out, "Profile: eager"));
  EXPECT_TRUE(has(Typed.Out, "-*,loop-unswitch"));
}

} // namespace
} // namespace loopcert::test
