#include "Native.h"

#include "support/Paths.h"
#include "support/Process.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

namespace loopcert::test {

Compiler sanitizing(const std::string &Program, const std::string &Level) {
  return {Program, Level, "-fsanitize=address,undefined",
          "-fno-sanitize-recover=all"};
}

Compiler compilerFor(uint64_t Turn) {
  const Compiler All[] = {
      {"gcc", "-O2"},      sanitizing("clang-19", "-O0"), {"gcc", "-O0"},
      {"clang-19", "-O2"}, sanitizing("gcc", "-O0"),      {"clang-19", "-O0"}};
  return All[Turn % std::size(All)];
}

std::string runtimeFolder() { return sourcePath("tests/data/random"); }

bool isComplete(const std::string &Output) {
  return Output.ends_with("return\n");
}

static Outputs splitByProgram(llvm::StringRef Text) {
  Outputs All;
  for (llvm::StringRef Part : llvm::split(Text, "program ")) {
    uint64_t Seed = 0;
    if (!Part.consumeInteger(10, Seed))
      All[Seed] = Part.trim().str() + "\n";
  }
  return All;
}

Outputs BatchRunner::run(const Compiler &With, const std::string &File) {
  Compiler Command = With;
  Command.insert(Command.end(),
                 {"-w", "-ffp-contract=off", "-I", runtimeFolder()});
  std::vector<std::string> &Runtime = Runtimes[With];
  if (Runtime.empty())
    for (const char *Name : {"main.c", "runtime.c"}) {
      Runtime.push_back(
          Objects.path(std::to_string(Runtimes.size()) + Name + ".o"));
      Compiler Step = Command;
      Step.insert(Step.end(),
                  {"-c", runtimeFolder() + "/" + Name, "-o", Runtime.back()});
      RunResult Built = test::run(Step, {.Seconds = 900});
      EXPECT_EQ(Built.Status, 0) << Built;
    }
  Command.push_back(File);
  llvm::append_range(Command, Runtime);
  return splitByProgram(
      compileAndRun(Command, {.Environment = {"ASAN_OPTIONS=detect_leaks=0:"
                                              "symbolize=0"},
                              .Seconds = 900})
          .Out);
}

} // namespace loopcert::test
