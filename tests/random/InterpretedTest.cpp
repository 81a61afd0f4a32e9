// Generated C programs in the interpreters: against native execution, which
// checks the lowering too, and before and after the passes.

#include "Generator.h"
#include "Native.h"

#include "semantics/cminor/Text.h"
#include "semantics/interp/Testing.h"
#include "support/Interpret.h"
#include "transforms/Pipeline.h"

#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

constexpr uint64_t BatchSize = 40;

/// With the runtime, whose functions the interpreters then follow.
std::unique_ptr<Unit> lowerBatch(const TempDir &Dir, Seeds Range) {
  std::string Text = generateBatch(Range);
  Text.replace(Text.find("runtime.h"), 9, "runtime.c");
  return llvm::cantFail(
      lowerFile({.File = Dir.write("whole.c", Text),
                 .Directory = Dir.path(),
                 .Flags = {"-w", "-I", runtimeFolder(), "-DLARGE(call)="}},
                {.SingleConfig = true,
                 .WantsHeader = [](const std::string &) { return true; },
                 .WantsFunction = [](const std::string &) { return true; }}));
}

std::string withoutVolatileAccesses(llvm::StringRef Output) {
  std::string Text;
  for (llvm::StringRef Line : llvm::split(Output.rtrim(), '\n'))
    if (!Line.starts_with("volatile"))
      Text += Line.str() + "\n";
  return Text;
}

TEST(Interpreted, ProgramsPrintWhatTheyDoNatively) {
  BatchRunner Runner;
  unsigned Compared = 0;
  auto [First, End] = seeds(BatchSize);
  for (uint64_t Start = First; Start < End; Start += BatchSize) {
    TempDir Dir;
    Seeds Range{Start, std::min(Start + BatchSize, End)};
    std::unique_ptr<Unit> Lowered = lowerBatch(Dir, Range);
    // Unlike gcc, Clang narrows no arithmetic before its sanitizer sees it.
    Compiler With = sanitizing("clang-19", "-O0");
    With.emplace_back("-DLARGE(call)=");
    for (const auto &[Seed, Native] :
         Runner.run(With, Dir.write("batch.c", generateBatch(Range)))) {
      std::string Ours = withoutVolatileAccesses(
          interpret(*Lowered, "run" + std::to_string(Seed)));
      if (isComplete(Native))
        EXPECT_EQ(Ours, Native) << generateProgram(Seed);
      else
        EXPECT_FALSE(isComplete(Ours)) << generateProgram(Seed);
      Compared += isComplete(Native);
    }
  }
  std::cout << "programs compared: " << Compared << '\n';
  EXPECT_GT(Compared, (End - First) / 2);
}

TEST(Interpreted, PassesPreserveBehaviours) {
  Solver Smt;
  unsigned Rewritten = 0, Conclusive = 0;
  TempDir Dir;
  std::unique_ptr<Unit> Lowered = lowerBatch(Dir, seeds(BatchSize));
  PipelineOptions Options{
      .Goal = Profile::Eager,
      .Language = {.AddressType = Lowered->Language.AddressType},
      .IsTaken = Lowered->Language.IsTaken,
      .IsEnabled = [](llvm::StringRef) { return true; },
      .Forbids = [](const Origin &, llvm::StringRef) { return ""; }};
  for (const LoweredFunction &F : Lowered->Functions) {
    if (!F.Code.Name.starts_with("kernel"))
      continue;
    PipelineResult Optimized =
        runPipeline(F.Code,
                    {assumption::StrictAliasing, assumption::Restrict,
                     assumption::FlatAddresses},
                    Smt, Options);
    const FunctionProof &Proof = *Optimized.Proof;
    if (Proof.rounds().empty())
      continue;
    TestResult Result = testFunctions(F.Code, Proof.function(), {.Runs = 100});
    EXPECT_EQ(Result.Counterexample, "")
        << toText(F.Code) << toText(Proof.function());
    ++Rewritten;
    Conclusive += Result.Conclusive;
  }
  std::cout << "functions rewritten: " << Rewritten
            << "; conclusive runs: " << Conclusive << '\n';
  EXPECT_GT(Rewritten, 0U);
  EXPECT_GT(Conclusive, 20 * Rewritten);
}

} // namespace
} // namespace loopcert::test
