#include "support/Programs.h"

#include "support/Files.h"
#include "support/Paths.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

namespace loopcert::test {

using llvm::StringRef;

static std::string folder() { return sourcePath("tests/data/transforms"); }

std::string program(const std::string &Name) {
  return readFile(folder() + "/" + Name + ".c");
}

FileReport rewriteText(const std::string &Text, const Request &With) {
  EngineOptions Options{.Goal = With.Goal,
                        .CompilerModel = With.CompilerModel,
                        .SingleConfig = With.SingleConfig};
  if (!With.Checks.empty())
    Options.IsEnabled = [&](StringRef Check) {
      return llvm::is_contained(With.Checks, Check);
    };
  TempDir Dir;
  CompileJob Job{
      Dir.write("input.c", Text), Dir.path(), {"-O2", "-I" + folder()}};
  llvm::append_range(Job.Flags, With.Flags);
  return llvm::cantFail(optimize(Job, Options)).Files.front();
}

Checks checksOn(const std::string &Text, const Request &With) {
  Checks Applied;
  for (const LoopReport &Loop : rewriteText(Text, With).Loops) {
    EXPECT_NE(Loop.Status, LoopStatus::Unproved) << Loop.Reason;
    for (StringRef Check : Loop.Passes)
      Applied.insert(Check.drop_front(StringRef("loop-").size()).str());
  }
  return Applied;
}

static std::string withMain(const std::string &Text) {
  std::string Calls;
  for (StringRef Line : llvm::split(Text, '\n'))
    if (Line.consume_front("long ") && Line.contains("(int *a, int n, int m)"))
      Calls += ("  check(\"" + Line.split('(').first + "\", " +
                Line.split('(').first + ");\n")
                   .str();
  EXPECT_NE(Calls, "");
  return Text + "int main(void) {\n" + Calls + "  return 0;\n}\n";
}

RunResult runCases(const std::string &Text, Words Compiler) {
  TempDir Dir;
  Compiler.insert(Compiler.end(), {"-w", "-I" + folder(),
                                   Dir.write("cases.c", withMain(Text))});
  return compileAndRun(Compiler);
}

void expectMarks(const FileReport &File) {
  llvm::SmallVector<StringRef> Lines;
  StringRef(File.Before).split(Lines, '\n');
  auto IsMarked = [](StringRef Line) {
    return Line.contains(" rewritten") || Line.contains(" stays:");
  };
  long Marks = 0;
  for (const LoopReport &Loop : File.Loops) {
    StringRef Line = Lines[Loop.Line - 1];
    if (!IsMarked(Line))
      continue;
    ++Marks;
    EXPECT_EQ(Loop.Status == LoopStatus::Rewritten, !Line.contains(" stays:"))
        << "line " << Loop.Line << ": " << Loop.Reason;
    EXPECT_TRUE(StringRef(Loop.Reason).contains(Line.split(" stays: ").second))
        << "line " << Loop.Line << ": " << Loop.Reason;
  }
  EXPECT_GT(Marks, 0);
  EXPECT_EQ(Marks, llvm::count_if(Lines, IsMarked));
}

static std::map<std::string, unsigned> warningsOf(const std::string &Text,
                                                  const std::string &Compiler,
                                                  const Words &Flags) {
  TempDir Dir;
  Words Command = {Compiler,
                   "-Wall",
                   "-Wextra",
                   "-pedantic",
                   "-c",
                   "-I" + folder(),
                   Dir.write("input.c", Text),
                   "-o",
                   Dir.path("input.o")};
  llvm::append_range(Command, Flags);
  RunResult Result = run(Command);
  EXPECT_EQ(Result.Status, 0) << Result.Err;
  std::map<std::string, unsigned> Counts;
  for (StringRef Line : llvm::split(Result.Err, '\n'))
    if (Line.contains("warning:"))
      ++Counts[Line.rsplit('[').second.str()];
  return Counts;
}

void expectSound(const FileReport &File, const Request &With) {
  for (const LoopReport &Loop : File.Loops)
    EXPECT_NE(Loop.Status, LoopStatus::Unproved)
        << "line " << Loop.Line << ": " << Loop.Reason;
  if (File.After == File.Before)
    return;

  Words Compiler = {"gcc", "-fsanitize=undefined", "-fno-sanitize-recover"};
  llvm::append_range(Compiler, With.Flags);
  RunResult Before = runCases(File.Before, Compiler);
  ASSERT_EQ(Before.Status, 0) << Before.Err;
  EXPECT_TRUE(runCases(File.After, Compiler) == Before) << File.After;

  for (const char *Name : {"gcc", "clang-19"}) {
    std::map<std::string, unsigned> Old =
        warningsOf(File.Before, Name, With.Flags);
    for (const auto &[Warning, Count] :
         warningsOf(File.After, Name, With.Flags))
      EXPECT_LE(Count, Old[Warning]) << Name << " " << Warning << "\n"
                                     << File.After;
  }
  EXPECT_EQ(rewriteText(File.After, With).After, File.After);
}

void expectMarksAlone(const std::string &Text, const std::string &Check) {
  Request Eager{Profile::Eager, {Check}};
  FileReport File = rewriteText(Text, Eager);
  expectMarks(File);
  expectSound(File, Eager);
}

} // namespace loopcert::test
