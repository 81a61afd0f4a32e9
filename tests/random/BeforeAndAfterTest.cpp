// Random programs must print the same before and after loopcert.

#include "Generator.h"
#include "Native.h"

#include "support/Loopcert.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

/// What a run of many programs came to.
class Tally {
public:
  ~Tally() { print(); }
  unsigned &operator[](const std::string &What) { return Counts[What]; }

  void print() const {
    for (const auto &[What, Count] : Counts)
      std::cout << What << ": " << Count << "; ";
    std::cout << '\n' << std::flush;
  }

  /// The validator accepted whatever the interpreters then refuted.
  void addCertificate(const std::string &Text, const std::string &Where) {
    llvm::json::Value Root = llvm::cantFail(llvm::json::parse(Text));
    for (const auto &File : *Root.getAsObject()->getArray("files"))
      for (const auto &Loop : *File.getAsObject()->getArray("loops"))
        addLoop(*Loop.getAsObject(), Where);
  }

private:
  void addLoop(const llvm::json::Object &Loop, const std::string &Where) {
    std::string Status = Loop.getString("status")->str();
    std::string Place = Where + " " + Loop.getString("function")->str() + ": ";
    ++Counts["loops " + Status];
    if (Status == "unproved" || Status == "unsupported")
      std::cout << Status << " " << Place << Loop.getString("reason")->str()
                << '\n'
                << std::flush;
    for (const auto &Pass : *Loop.getArray("passes"))
      ++Counts[Pass.getAsString()->str()];
    for (const auto &Entry : *Loop.getArray("checks")) {
      const llvm::json::Object &Check = *Entry.getAsObject();
      if (Check.getString("result") != "failed" ||
          Check.getString("kind") != "interpreters")
        continue;
      ++Counts["refuted by the interpreters"];
      ADD_FAILURE() << Place << Check.getString("detail").value_or("").str();
    }
  }

  std::map<std::string, unsigned> Counts;
};

/// Seven profiles against six compilers, so that every pairing comes up.
std::string profileFor(uint64_t Turn) {
  const char *const Profiles[] = {"eager", "O0", "eager",   "O2",
                                  "eager", "O3", "portable"};
  return Profiles[Turn % std::size(Profiles)];
}

/// Returns the path of the rewritten copy of \p File.
std::string optimize(const TempDir &Dir, const std::string &File,
                     const std::string &Includes, uint64_t Turn,
                     const std::string &Where, Tally &Seen) {
  std::string Copy = Dir.write("rewritten.c", readFile(File));
  std::vector<std::string> Arguments = {
      "--profile=" + profileFor(Turn), "--fix", "--quiet",
      "--certificate=" + Dir.path("certificate.json"), Copy};
  if (Turn % 4 != 3)
    Arguments.emplace_back("--single-config");
  Arguments.insert(Arguments.end(), {"--", "-w", "-I", Includes});
  RunResult Result = runLoopcert(Arguments, {.Seconds = 1800});
  EXPECT_EQ(Result.Status, 0) << Where << "\n" << Result.Err;
  if (Result.Status != 0)
    return Copy;
  Seen.addCertificate(Dir.read("certificate.json"), Where);
  if (Turn % 5 != 0)
    return Copy;
  RunResult Again =
      runLoopcert({"verify", Dir.path("certificate.json")}, {.Seconds = 1800});
  EXPECT_EQ(Again.Status, 0) << Where << "\n" << Again.Err;
  Seen["certificates verified"] += Again.Status == 0;
  return Copy;
}

void reportWrongCode(const TempDir &Dir, const std::string &Name,
                     const std::string &Where, const Compiler &With,
                     Tally &Seen) {
  std::string Kept = buildPath("wrong-code/" + Name);
  writeFile(Kept + "/original.c", Dir.read("original.c"));
  writeFile(Kept + "/rewritten.c", Dir.read("rewritten.c"));
  ++Seen["wrong code"];
  ADD_FAILURE() << Name << " (" << Where << ") behaves differently under "
                << llvm::join(With, " ") << "; see " << Kept;
}

void compareBatch(Seeds Range, uint64_t Turn, BatchRunner &Runner,
                  Tally &Seen) {
  TempDir Dir;
  std::string Where = profileFor(Turn);
  std::string Old = Dir.write("original.c", generateBatch(Range));
  std::string New = optimize(Dir, Old, runtimeFolder(), Turn, Where, Seen);
  Outputs Expected = Runner.run(sanitizing("gcc", "-O0"), Old);
  Outputs Actual = Runner.run(compilerFor(Turn), New), Control;
  for (const auto &[Seed, Output] : Expected) {
    // A difference counts only if this compiler gets the original right.
    if (isComplete(Output) && Actual[Seed] != Output && Control.empty())
      Control = Runner.run(compilerFor(Turn), Old);
    bool Valid =
        isComplete(Output) && (Control.empty() || Control[Seed] == Output);
    ++Seen[Valid ? "programs compared" : "programs discarded"];
    if (Valid && Actual[Seed] != Output)
      reportWrongCode(Dir, "kernel" + std::to_string(Seed), Where,
                      compilerFor(Turn), Seen);
  }
}

TEST(BeforeAndAfter, GeneratedPrograms) {
  constexpr uint64_t BatchSize = 40;
  BatchRunner Runner;
  Tally Seen;
  auto [First, End] = seeds(2 * BatchSize);
  for (uint64_t Seed = First; Seed < End; Seed += BatchSize) {
    compareBatch({Seed, std::min(Seed + BatchSize, End)}, Seed / BatchSize,
                 Runner, Seen);
    if (Seed / BatchSize % 10 == 9)
      Seen.print();
  }
  EXPECT_GT(Seen["programs compared"], 4 * Seen["programs discarded"]);
  EXPECT_GT(Seen["loops rewritten"], (End - First) / 2);
  EXPECT_GT(Seen["loop-unroll"], 0U);
  EXPECT_GT(Seen["loop-unswitch"], 0U);
}

const char *const CsmithHeaders = "/usr/include/csmith";

/// Csmith's programs need not end, so they get a second of processor time.
RunResult runCsmithProgram(const TempDir &Dir, Compiler With,
                           const std::string &File) {
  With.insert(With.end(),
              {"-w", "-I", CsmithHeaders, File, "-o", Dir.path("program")});
  RunResult Built = run(With, {.Seconds = 900});
  EXPECT_EQ(Built.Status, 0) << Built;
  RunResult Result =
      run({"prlimit", "--cpu=1", Dir.path("program")},
          {.Environment = {"ASAN_OPTIONS=detect_leaks=0:symbolize=0"}});
  Result.Err.clear();
  return Result;
}

void compareCsmith(uint64_t Seed, Tally &Seen) {
  TempDir Dir;
  std::string Name = "csmith" + std::to_string(Seed);
  std::string Old = Dir.path("original.c");
  RunResult Made = run({"csmith",
                        "--seed",
                        std::to_string(Seed),
                        "--concise",
                        "--max-funcs",
                        "2",
                        "--max-block-depth",
                        "3",
                        "--max-block-size",
                        "3",
                        "--max-expr-complexity",
                        "3",
                        "--max-array-dim",
                        "2",
                        "--max-array-len-per-dim",
                        "5",
                        "--no-packed-struct",
                        Seed % 2 ? "--no-volatiles" : "--volatiles",
                        "--output",
                        Old},
                       {.Directory = Dir.path()});
  ASSERT_EQ(Made.Status, 0) << Made;
  RunResult Expected = runCsmithProgram(Dir, {"gcc", "-O0"}, Old);
  bool Valid = Expected.Status == 0;
  if (Valid) {
    std::string Where = Name + " " + profileFor(Seed);
    std::string New = optimize(Dir, Old, CsmithHeaders, Seed, Where, Seen);
    Compiler With = compilerFor(Seed);
    if (runCsmithProgram(Dir, With, New) != Expected) {
      Valid = runCsmithProgram(Dir, With, Old) == Expected;
      if (Valid)
        reportWrongCode(Dir, Name, Where, With, Seen);
    }
  }
  ++Seen[Valid ? "programs compared" : "programs discarded"];
}

TEST(BeforeAndAfter, CsmithPrograms) {
  Tally Seen;
  for (auto [Seed, End] = seeds(6); Seed < End; ++Seed) {
    compareCsmith(Seed, Seen);
    if (Seed % 50 == 0)
      Seen.print();
  }
  EXPECT_GT(Seen["programs compared"], Seen["programs discarded"]);
  EXPECT_GT(Seen["loops rewritten"], 0U);
}

} // namespace
} // namespace loopcert::test
