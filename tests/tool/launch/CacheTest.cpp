#include "support/Project.h"

namespace loopcert::test {
namespace {

class ProofCache : public ProjectTest {
protected:
  void SetUp() override { add("scale.c"); }
  std::vector<std::string> entries(const std::string &Kind = "proof") const {
    std::vector<std::string> Files = listFiles(Cache.path(), "");
    std::erase_if(Files, [&](const std::string &File) {
      return File.find("llvmcache-" + Kind) == std::string::npos;
    });
    return Files;
  }
  /// An entry that is stored again is a new file.
  std::string inodes() const {
    return shell("stat -c %i $LOOPCERT_CACHE_DIR/llvmcache-proof-*").Out;
  }
};

TEST_F(ProofCache, AnUnchangedFileIsNotProvedTwice) {
  std::string Build = "loopcert launch gcc -c scale.c; cat scale.o*";
  RunResult First = shell(Build);
  std::string Stored = inodes();
  EXPECT_EQ(shell("touch scale.c; " + Build), First);
  EXPECT_TRUE(succeeded(shell("mkdir moved; cp scale.c moved; cd moved\n" +
                              Build + "; loopcert verify scale.o.*")));
  EXPECT_EQ(inodes(), Stored);
}

TEST_F(ProofCache, AllThatDecidesAProofIsInItsKey) {
  size_t Count = 0;
  for (std::string Step : {"gcc", "gcc -fwrapv", "clang-19", "--profile=O2 gcc",
                           "--checks=-loop-unswitch gcc"}) {
    ASSERT_TRUE(succeeded(shell("loopcert launch " + Step + " -c scale.c")));
    EXPECT_EQ(entries().size(), ++Count) << Step;
  }
  write("scale.c", replaced(read("scale.c"), "i++) {", "i++) { // NOLINT"));
  ASSERT_TRUE(succeeded(shell("loopcert launch gcc -c scale.c")));
  EXPECT_TRUE(has(read("scale.o.loopcert.json"), "marked NOLINT"));
}

TEST_F(ProofCache, ADamagedOrUnwritableCacheCostsOnlyTime) {
  std::string Build = " gcc scale.c; ./a.out; grep -c emitted-text a.out.*";
  RunResult Expected = shell("loopcert launch" + Build);
  std::string Again =
      " $LOOPCERT_CACHE_DIR/llvmcache-*; loopcert launch" + Build;
  for (const char *Harm :
       {"truncate -s 100", "sed -i s/[a-f]/x/g", "truncate -s 0"})
    EXPECT_EQ(shell(Harm + Again), Expected);
  EXPECT_EQ(shell("loopcert launch --cache-dir=scale.c/no" + Build), Expected);
}

TEST_F(ProofCache, ItStaysWithinItsSizeUnderParallelBuilds) {
  RunResult Result = shell(R"(
    for n in 1 2 3 4 5 6 1 2 3 4 5 6; do
      loopcert launch --cache-size=4K gcc -DN=$n -c scale.c -o $((++i)).o &
    done; wait
    for o in *.json; do loopcert verify $o | grep -q '1 rewritten'; done
    loopcert launch --cache-size=4K gcc -c scale.c
    cat $LOOPCERT_CACHE_DIR/* | wc -c)");
  ASSERT_EQ(Result.Err, "");
  EXPECT_LE(std::stoi(Result.Out), 4096);
  EXPECT_FALSE(entries("").empty());
}

TEST_F(ProofCache, CanBeTurnedOff) {
  EXPECT_TRUE(
      succeeded(shell("loopcert launch --cache-size=0 gcc -c scale.c")));
  EXPECT_TRUE(entries("").empty());
  EXPECT_TRUE(failedWith(loopcert({"launch", "--cache-size=big", "gcc"}),
                         "not a size"));
}

} // namespace
} // namespace loopcert::test
