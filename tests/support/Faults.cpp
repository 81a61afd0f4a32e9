#include "support/Faults.h"

#include "semantics/cminor/Text.h"
#include "support/Files.h"
#include "tool/engine/EditedUnit.h"
#include "transforms/Pipeline.h"

#include "llvm/ADT/STLExtras.h"

#include <gtest/gtest.h>

namespace loopcert::test {

void expectRejected(const std::string &Check, const std::string &Source,
                    const std::vector<Fault> &Faults) {
  TempDir Dir;
  std::unique_ptr<Unit> File = llvm::cantFail(lowerFile(
      {Dir.write("a.c", "void emit(int);\n" + Source), Dir.path()}, {}));
  const Function &F = File->Functions.back().Code;
  Solver Smt("cvc5");
  PipelineResult Optimized = runPipeline(
      F, {}, Smt,
      {.Goal = Profile::Eager,
       .IsEnabled = [&](llvm::StringRef Name) { return Name == Check; }});
  const FunctionProof &Real = *Optimized.Proof;
  ASSERT_FALSE(Real.rounds().empty());
  const Chain &Made = Real.rounds()[0][0];
  ASSERT_EQ(Made.Steps[0].Pass, Check);

  Function Extended = F;
  Extended.Vars = Real.function().Vars;
  auto IsProved = [&](const std::string &Text) {
    FunctionProof Proof(F, {}, Smt);
    Site Place = llvm::cantFail(Proof.open(Made.Place));
    for (const Variable &New : llvm::drop_begin(Extended.Vars, F.Vars.size()))
      Proof.addVariable(New);
    Step Next = Made.Steps[0];
    Next.Result = llvm::cantFail(parseStmt(Text, Extended));
    return Place.advance(Next).Proved;
  };
  std::string Text = toText(Made.Steps[0].Result, Extended);
  ASSERT_TRUE(IsProved(Text)) << Text;
  for (const auto &[What, Right, Wrong] : Faults) {
    size_t At = Text.rfind(Right);
    ASSERT_NE(At, std::string::npos) << Right << " in " << Text;
    EXPECT_FALSE(IsProved(std::string(Text).replace(At, Right.size(), Wrong)))
        << What;
  }
}

} // namespace loopcert::test
