// Takes the step that a pass really makes, breaks its text as a faulty pass
// would, and hands it to the validator with the same witness.

#include "semantics/cminor/Text.h"
#include "support/Files.h"
#include "tool/engine/EditedUnit.h"
#include "transforms/Pipeline.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

struct Fault {
  /// The last \p Right in the result becomes \p Wrong.
  std::string What, Right, Wrong;
};

void expectRejected(const std::string &Check, const std::string &Source,
                    const std::vector<Fault> &Faults) {
  TempDir Dir;
  std::unique_ptr<Unit> File = llvm::cantFail(lowerFile(
      {Dir.write("a.c", "void emit(int);\n" + Source), Dir.path()}, {}));
  const Function &F = File->Functions.back().Code;
  Solver Smt("cvc5");
  FunctionProof Real(F, {}, Smt);
  runPipeline(
      Real, {.Goal = Profile::Eager,
             .IsEnabled = [&](llvm::StringRef Name) { return Name == Check; }});
  ASSERT_FALSE(Real.rounds().empty());
  const Chain &Made = Real.rounds()[0][0];
  ASSERT_EQ(Made.Steps[0].Pass, Check);

  auto IsProved = [&](const std::string &Text) {
    FunctionProof Proof(F, {}, Smt);
    Step Next = Made.Steps[0];
    Next.Result = llvm::cantFail(parseStmt(Text, F));
    return llvm::cantFail(Proof.open(Made.Place)).advance(Next).Proved;
  };
  std::string Text = toText(Made.Steps[0].Result, F);
  ASSERT_TRUE(IsProved(Text)) << Text;
  for (const auto &[What, Right, Wrong] : Faults) {
    size_t At = Text.rfind(Right);
    ASSERT_NE(At, std::string::npos) << Right << " in " << Text;
    EXPECT_FALSE(IsProved(std::string(Text).replace(At, Right.size(), Wrong)))
        << What;
  }
}

TEST(BrokenUnroll, IsRejected) {
  expectRejected(
      "loop-unroll",
      "int f(int x) {\n  int i;\n  for (i = 0; i < 3; i++) {\n"
      "    if (x == i + 10) break;\n    emit(i + 20);\n  }\n  return i;\n}\n",
      {{"a copy is lost", "call(&emit, 22);", ""},
       {"a copy too many", "i = 3;", "i = 3; call(&emit, 23);"},
       {"the counter is stale", "&emit, 21", "&emit, 20"},
       {"the last value is wrong", "i = 3;", "i = 2;"},
       {"the value at a break is lost", "i = 1;", ""},
       {"a break is lost", "exit 0;", "skip;"}});
}

TEST(BrokenFolding, IsRejected) {
  expectRejected("loop-unroll",
                 "int f(void) {\n  int x = 1;\n  for (int i = 1; i < 11; i++) "
                 "x *= i;\n  return x;\n}\n",
                 {{"an iteration is lost", "3628800", "362880"},
                  {"a live assignment is removed", "x = 3628800;", ""}});
}

TEST(BrokenUnswitch, IsRejected) {
  expectRejected("loop-unswitch",
                 "void f(int n, int m) {\n  for (int i = 0; i < n; i++)\n"
                 "    if (60 / m > 7) emit(1); else emit(2);\n}\n",
                 {{"the copies are swapped", "> 7", "<= 7"},
                  {"the guard is lost", "n > 0", "1"},
                  {"the guard is too weak", "n > 0", "n >= 0"},
                  {"the guard is too strong", "n > 0", "n > 1"},
                  {"a copy has the other branch", "&emit, 2", "&emit, 1"},
                  {"a copy starts late", "i = 0;", "i = 1;"}});
}

TEST(BrokenUnswitchOfASwitch, IsRejected) {
  expectRejected(
      "loop-unswitch",
      "void f(int n, int m) {\n  for (int i = 0; i < n; i++)\n"
      "    switch (m) { case 4: emit(1); case 5: emit(2); break; default: "
      "emit(3); }\n}\n",
      {{"a label is wrong", "case 5", "case 6"},
       {"a case leaves its loop", "call(&emit, 1);", "call(&emit, 1); exit 1;"},
       {"the default is lost", "call(&emit, 3);", ""}});
}

TEST(BrokenInvert, IsRejected) {
  expectRejected(
      "loop-invert",
      "int f(int n, int m) {\n  int i;\n  for (i = m; i < n; i++) {\n"
      "    if (i == 5) continue;\n    emit(i);\n  }\n  return i;\n}\n",
      {{"the guard always passes", "i = m;", "i = m; if (n <= m) n = m + 1;"},
       {"the test is off by one", "i < n", "i <= n"},
       {"the step is made twice", "call(&emit, i);",
        "call(&emit, i); i = i + 1;"},
       {"the step is lost", "i = i + 1;", ""}});
}

TEST(BrokenSilent, IsRejected) {
  expectRejected(
      "loop-silent", "void f(unsigned x) {\n  while (1) x++;\n}\n",
      {{"the loop ends", "if (1)", "if (0)"},
       {"the loop ends for some inputs", "if (1)", "if (x)"},
       {"a compiler may assume that it ends", "loop", "loop mustprogress"}});
}

} // namespace
} // namespace loopcert::test
