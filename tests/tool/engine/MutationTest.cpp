// Mutates what the passes really write. A mutant that the validator accepts and
// that execution tells apart is a soundness bug. LOOPCERT_MUTANTS sets how many
// of each kind there are.

#include "Mutation.h"

#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"
#include "semantics/cminor/WellFormed.h"
#include "semantics/interp/Testing.h"
#include "support/Files.h"
#include "support/Paths.h"
#include "support/Process.h"
#include "support/Seeds.h"
#include "tool/engine/EditedUnit.h"
#include "tool/engine/Engine.h"
#include "transforms/Pipeline.h"

#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

size_t wantedMutants() {
  const char *Count = std::getenv("LOOPCERT_MUTANTS");
  return Count ? std::stoul(Count) : 24;
}

class Mutating : public testing::Test {
protected:
  llvm::Expected<std::unique_ptr<Unit>> lower(const std::string &Text) const {
    CompileJob Other = Job;
    Other.Overlay[Job.File] = Text;
    return lowerFile(Other, wholeUnitOptions(Profile::Eager, false));
  }

  const CompileJob Job = {sourcePath("tests/data/mutation/subjects.c"), "/"};
  const std::string Source = readFile(Job.File);
  const std::unique_ptr<Unit> Original = llvm::cantFail(lower(Source));
  std::mt19937 Random{seeds(1).First};
  Solver Smt;
};

class MutatingText : public Mutating {
protected:
  /// A function as some passes rewrote it.
  struct Rewritten {
    const Function *Old;
    Function New;
    std::string Parameters, Body;
  };
  struct Mutant {
    const Rewritten *Of;
    std::string Definition;
    size_t Number;
  };

  void rewriteWith(const EngineOptions &Options) {
    FileReport File = llvm::cantFail(optimize(Job, Options)).Files.front();
    Units.push_back(llvm::cantFail(lower(File.After)));
    for (auto [Old, New] :
         llvm::zip_equal(Original->Functions, Units.back()->Functions)) {
      llvm::StringRef Text =
          llvm::StringRef(File.After).slice(New.Where->Begin, New.Where->End);
      size_t Open = Text.find('('), Brace = Text.find('{');
      if (!sameFunction(Old, New))
        Outputs.push_back({&Old.Code, New.Code, Text.slice(Open, Brace).str(),
                           Text.substr(Brace).str()});
    }
  }

  /// Each differs from all before it.
  std::vector<Mutant> makeMutants(size_t Count) {
    std::vector<Mutant> Batch;
    while (Batch.size() < Count) {
      const Rewritten &Of = Outputs[Random() % Outputs.size()];
      std::string Body = mutateText(Of.Body, Random);
      if (Body != Of.Body && Seen.insert(Body).second)
        Batch.push_back({&Of,
                         "int mutant" + std::to_string(Seen.size()) +
                             Of.Parameters + Body + "\n",
                         Seen.size()});
    }
    return Batch;
  }

  /// In one parse. Those that do not compile leave \p Batch.
  std::unique_ptr<Unit> lowerAll(std::vector<Mutant> &Batch) const {
    while (true) {
      std::string Text = "void emit(int);\nextern int level;\n";
      std::map<size_t, size_t> NumberByEnd;
      for (const Mutant &M : Batch)
        NumberByEnd[(Text += M.Definition).size()] = M.Number;
      llvm::Expected<std::unique_ptr<Unit>> Lowered = lower(Text);
      if (Lowered)
        return std::move(*Lowered);
      llvm::handleAllErrors(
          Lowered.takeError(), [&](const CompileError &Errors) {
            for (const CompileError::Place &Error : Errors.Errors)
              std::erase_if(Batch, [&](const Mutant &M) {
                return Error.Line != 0 &&
                       M.Number ==
                           NumberByEnd.upper_bound(Error.Offset)->second;
              });
          });
    }
  }

  /// As the last link would.
  bool accepts(const Rewritten &Of, const Function &Code) {
    return proveFunction(Of.New, Code, pairInOrder(Of.New.Body, Code.Body), Smt)
        .Proved;
  }

  /// The definitions of those that native execution tells from the original.
  std::vector<std::string> tellApart(const std::vector<Mutant> &All) const {
    std::string Text = Source, Table;
    for (const Mutant &M : All) {
      const std::string &Name = M.Of->Old->Name,
                        Number = std::to_string(M.Number);
      Text += M.Definition;
      Table +=
          join({"{", Number, Name.starts_with("apart_") ? ", 1, " : ", 0, ",
                Name, ", mutant", Number, "},\n"});
    }
    TempDir Dir;
    Dir.write("mutants.c", Text + "static const struct Mutant mutants[] = {" +
                               Table + "{0}};\n");
    RunResult Run = compileAndRun(
        {"gcc", "-w", "-fsanitize=address,undefined",
         "-fno-sanitize-recover=all", "-I", Dir.path(),
         sourcePath("tests/data/mutation/harness.c")},
        {.Environment = {"ASAN_OPTIONS=symbolize=0:detect_leaks=0"},
         .Seconds = 1800});
    EXPECT_EQ(Run.Status, 0) << Run;
    std::vector<std::string> Apart;
    for (const Mutant &M : All)
      if (llvm::is_contained(llvm::split(Run.Out, '\n'),
                             std::to_string(M.Number)))
        Apart.push_back(M.Definition);
    return Apart;
  }

  std::vector<std::unique_ptr<Unit>> Units;
  std::deque<Rewritten> Outputs;
  std::set<std::string> Seen;
};

TEST_F(MutatingText, WhatTheValidatorAcceptsRunsLikeTheOriginal) {
  rewriteWith({.Goal = Profile::Eager});
  for (const CheckInfo &Only : allChecks())
    rewriteWith(
        {.Goal = Profile::Eager, .IsEnabled = [&](llvm::StringRef Check) {
           return Check == Only.Name;
         }});
  ASSERT_GE(Outputs.size(), Original->Functions.size());

  size_t Done = 0, Kept = 0, Controls = 0, Told = 0;
  while (Done < wantedMutants()) {
    std::vector<Mutant> Accepted, Rejected,
        Batch = makeMutants(std::min<size_t>(200, wantedMutants() - Done + 4));
    std::unique_ptr<Unit> Lowered = lowerAll(Batch);
    for (auto [M, F] : llvm::zip_equal(Batch, Lowered->Functions))
      (accepts(*M.Of, F.Code) ? Accepted : Rejected).push_back(M);
    for (const std::string &Unsound : tellApart(Accepted))
      ADD_FAILURE() << "accepted, but wrong:\n" << Unsound;
    // A few of the rejected ones show that the harness can tell.
    Rejected.resize(std::min<size_t>(Rejected.size(), 10));
    Controls += Rejected.size();
    Told += tellApart(Rejected).size();
    Done += Batch.size();
    Kept += Accepted.size();
    std::cout << Kept << " of " << Done << " accepted; " << Told << " of "
              << Controls << " rejected ones run otherwise\n"
              << std::flush;
  }
  EXPECT_GT(Kept, 0U);
  EXPECT_GE(Told * 2, Controls);
}

/// Takes the steps of the passes again, and tries mutants in place of each.
class MutatingSteps : public Mutating {
protected:
  void retrace(const Function &F, const FunctionProof &Done, size_t PerStep) {
    FunctionProof Again(F, Done.allowed(), Smt);
    for (const Variable &New :
         llvm::drop_begin(Done.function().Vars, F.Vars.size()))
      Again.addVariable(New);
    for (const Round &Chains : Done.rounds()) {
      std::vector<Site> Sites;
      for (const Chain &C : Chains) {
        Site &Here = Sites.emplace_back(llvm::cantFail(Again.open(C.Place)));

        for (const Step &Next : C.Steps) {
          for (size_t I = 0; I < PerStep; ++I)
            tryMutant(Again.function(), Here, Next);
          ASSERT_TRUE(Here.advance(Next).Proved);
        }
      }
      llvm::cantFail(Again.commit(std::move(Sites)));
    }
  }

  void tryMutant(const Function &F, Site Here, Step Next) {
    StmtRef Mutant = mutateCode(Next.Result, Random);
    // Generated inputs do not keep to a premise that nothing tests yet.
    bool Testable = (Here.isClosed() && Next.Supposes.empty()) ||
                    Next.How.By == Witness::Rule::Versioning;
    if (!Testable || sameStmt(Mutant, Next.Result) ||
        llvm::errorToBool(checkWellFormed(Mutant, F)))
      return;
    ++Tried;
    Next.Result = Mutant;
    if (!Here.advance(Next).Proved)
      return;
    ++Accepted;
    EXPECT_EQ(
        testRewrite(F, Here.context(), Here.original(), Mutant, {.Runs = 200})
            .Counterexample,
        "")
        << toText(Here.original(), F) << "became\n"
        << toText(Mutant, F);
  }

  size_t Tried = 0, Accepted = 0;
};

TEST_F(MutatingSteps, WhatTheValidatorAcceptsPassesTheInterpreters) {
  std::vector<std::unique_ptr<FunctionProof>> Proofs;
  size_t Steps = 0;
  for (const LoweredFunction &F : Original->Functions) {
    Proofs.push_back(
        runPipeline(
            F.Code, allowedAssumptions(Original->Language, Profile::Eager), Smt,
            {.Goal = Profile::Eager,
             .Language = {.AddressType = Original->Language.AddressType},
             .IsTaken = Original->Language.IsTaken})
            .Proof);
    for (const Round &Chains : Proofs.back()->rounds())
      for (const Chain &C : Chains)
        Steps += C.Steps.size();
  }
  ASSERT_GT(Steps, 0U);
  while (Tried < wantedMutants() && !HasFatalFailure())
    for (auto [F, Proof] :
         llvm::zip_equal(Original->Functions, llvm::make_pointee_range(Proofs)))
      retrace(F.Code, Proof, 1 + wantedMutants() / Steps / 4);
  std::cout << Accepted << " accepted, " << Tried - Accepted << " rejected\n";
  EXPECT_LT(Accepted, Tried);
}

} // namespace
} // namespace loopcert::test
