// Each program in tests/data/traps/programs tempts a pass to go wrong. It must
// print the same before and after, under each compiler.
//
// Lines of its first comment may give `flags:` for every tool, `options:` for
// loopcert, `also:` the flags that another build adds, `compilers:` and
// `sanitize:`. A comment on a loop's line names a check that must rewrite it,
// as in `// eager, portable: loop-hoist`, or must not: `// never: loop-hoist`.

#include "support/Project.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

namespace loopcert::test {
namespace {

using llvm::StringRef;
using Words = std::vector<std::string>;

const std::string Folder = sourcePath("tests/data/traps");

Words wordsOf(StringRef Text) {
  llvm::SmallVector<StringRef> Parts;
  llvm::SplitString(Text, Parts, " ,");
  return {Parts.begin(), Parts.end()};
}

Words operator+(Words First, const Words &Second) {
  llvm::append_range(First, Second);
  return First;
}

class Trap : public ProjectTest,
             public testing::WithParamInterface<std::string> {
protected:
  std::vector<Words> settings(StringRef Key) const {
    std::vector<Words> Found;
    for (StringRef Line : llvm::split(StringRef(Text).split("*/").first, '\n'))
      if (auto [Name, Value] = Line.trim().split(": "); Name == Key)
        Found.push_back(wordsOf(Value));
    return Found;
  }

  Words setting(StringRef Key, const Words &Default = {}) const {
    std::vector<Words> Found = settings(Key);
    return Found.empty() ? Default : Found.front();
  }

  /// Returns how many rewrites the comments ask for.
  unsigned checkComments(const std::string &Profile, StringRef Report) const {
    unsigned Number = 0, Wanted = 0;
    for (StringRef Line : llvm::split(Text, '\n')) {
      std::string Place = ".c:" + std::to_string(++Number) + ":";
      auto [Profiles, Check] = Line.split("// ").second.split(": ");
      bool Fired = llvm::any_of(
          llvm::split(Report, '\n'), [&, Check = Check](StringRef Said) {
            return Said.contains(Place) &&
                   Said.ends_with(("[" + Check + "]").str());
          });
      bool IsWanted = llvm::is_contained(wordsOf(Profiles), Profile);
      Wanted += IsWanted;
      if (IsWanted || Profiles == "never") {
        EXPECT_EQ(Fired, IsWanted)
            << Profile << ", line " << Number << ": " << Line.str();
      }
    }
    return Wanted;
  }

  RunResult execute(const Words &Build, const std::string &File) const {
    return compileAndRun(Build + Words{"-w", path(File), "-lm"});
  }

  /// The first of \p Builds is also that of the original. Only the last takes
  /// the modest rewrites of `portable`.
  void compareUnder(const std::vector<Words> &Builds) const {
    RunResult Before = execute(Builds.front(), "original.c");
    ASSERT_TRUE(succeeded(Before));
    for (const Words &Build : Builds)
      EXPECT_EQ(execute(Build, "eager.c"), Before) << llvm::join(Build, " ");
    if (read("portable.c") != Text) {
      EXPECT_EQ(execute(Builds.back(), "portable.c"), Before)
          << llvm::join(Builds.back(), " ");
    }
  }

  const std::string Text = readFile(Folder + "/programs/" + GetParam() + ".c");
  const Words Flags = Words{"-I" + Folder} + setting("flags");
};

TEST_P(Trap, BehavesTheSame) {
  write("original.c", Text);
  unsigned Wanted = 0;
  for (std::string Profile : {"eager", "portable"}) {
    std::string File = Profile + ".c";
    write(File, Text);
    Words Fix = Words{"--fix", "--profile=" + Profile, File} +
                setting("options") + Words{"--"} + Flags;
    RunResult Fixed = loopcert(Fix);
    ASSERT_TRUE(succeeded(Fixed));
    EXPECT_EQ(loopcert(Fix).Out, "") << "in a second fix";
    Wanted += checkComments(Profile, Fixed.Out);
  }
  EXPECT_GT(Wanted, 0U);

  std::vector<Words> Builds;
  for (const std::string &Compiler : setting("compilers", {"gcc", "clang-19"}))
    Builds.push_back(Words{Compiler, "-O2"} + Flags);
  if (settings("compilers").empty())
    Builds.push_back(
        Words{"clang-19"} + Flags +
        Words{"-O0", "-fuse-ld=lld-19", "-fno-sanitize-recover=all",
              "-fsanitize=" +
                  llvm::join(setting("sanitize", {"address", "undefined"}),
                             ",")});
  compareUnder(Builds);
  for (const Words &Other : settings("also"))
    compareUnder({Words{"gcc"} + Flags + Other + Words{"-O0"}});
}

Words programs() {
  Words Names;
  for (const std::string &Path : listFiles(Folder + "/programs", ".c"))
    Names.push_back(llvm::sys::path::stem(Path).str());
#ifndef __x86_64__
  std::erase(Names, "excess_precision");
#endif
  return Names;
}

INSTANTIATE_TEST_SUITE_P(Programs, Trap, testing::ValuesIn(programs()),
                         [](const auto &Case) { return Case.param; });

} // namespace
} // namespace loopcert::test
