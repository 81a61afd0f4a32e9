// Definitions of callees come from C alone, so these start from C.

#include "Rewrite.h"

#include "lowering/Frontend.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Inlining.h"
#include "support/Files.h"

namespace loopcert::test {
namespace {

/// Inlines the call of `g` in the last function of a file.
class Inliner {
public:
  explicit Inliner(const std::string &Text)
      : File(llvm::cantFail(lowerFile(
            {Dir.write("a.c", Text), Dir.path()},
            {.SingleConfig = true,
             .WantsFunction = [](const std::string &) { return true; }}))),
        Proof(File->Functions.back().Code, {}, Smt),
        Place(llvm::cantFail(Proof.open({}))) {
    unsigned Position = 0;
    forEachStmt(Place.current(), [&](const StmtRef &S) {
      if (calleeOf(*S) && calleeOf(*S)->Name == "g") {
        Call = S;
        How.Calls = {{Position}};
      }
      ++Position;
    });
    for (Variable Own : calleeOf(*Call)->Definition->Vars) {
      Own.Name = "g_" + Own.Name;
      How.Calls[0].Variables.push_back(Proof.addVariable(Own));
    }
  }

  StmtRef expanded() const {
    return mapStmts(Place.current(), [&](const StmtRef &S) {
      return S == Call ? expandCall(*S, How.Calls[0].Variables) : S;
    });
  }
  Verdict prove(const StmtRef &Result) {
    return Site(Place).advance({"test", Result, How});
  }

  TempDir Dir;
  std::unique_ptr<Unit> File;
  Solver Smt;
  FunctionProof Proof;
  Site Place;
  StmtRef Call;
  Witness How{.By = Witness::Rule::Inlining, .Assumes = {"callee:g"}};
};

const std::string Difference = "static int g(int x, int y) { return x - y; }"
                               "int f(int n, int m) { return g(m, n); }";

TEST(Inlining, TakesTheDefinitionAndNothingElse) {
  Inliner Step(Difference);
  EXPECT_TRUE(accepted(Step.prove(Step.expanded())));
  const Function &F = Step.Proof.function();
  std::string Text = toText(Step.expanded(), F);
  size_t At = Text.find("g_x - g_y");
  ASSERT_NE(At, std::string::npos) << Text;
  EXPECT_TRUE(rejected(Step.prove(llvm::cantFail(
                           parseStmt(Text.replace(At, 9, "g_y - g_x"), F))),
                       "not the callee's definition"));
}

TEST(Inlining, NeedsNewDistinctVariables) {
  Inliner Shared(Difference), Captured(Difference);
  Shared.How.Calls[0].Variables[1] = Shared.How.Calls[0].Variables[0];
  Captured.How.Calls[0].Variables[0] = 0;
  for (Inliner *Step : {&Shared, &Captured})
    EXPECT_TRUE(rejected(Step->prove(Step->expanded()), "cannot be inlined"));
}

TEST(Inlining, NamesTheBodyThatItRestsOn) {
  Inliner Step(Difference);
  Step.How.Assumes.clear();
  EXPECT_TRUE(rejected(Step.prove(Step.expanded()), "cannot be inlined"));
}

TEST(Inlining, LeavesCallsWhoseMeaningItWouldChange) {
  for (const char *Text :
       {"int c; static int g(void) { return ++c; } int f(void) { return c - "
        "g(); }",
        "_Noreturn void exit(int); int h(int); static int g(int n) { if (n) "
        "exit(1); return n; } int f(int n) { return h(n) - g(n); }",
        "static int g(int n) { int t[2] = {n, 1}; return t[n]; } int f(int n) "
        "{ return g(n); }",
        "static int g(int n) { if (n) goto out; n++; out: return n; } int "
        "f(int n) { return g(n); }",
        "struct S { int a; }; static int g(struct S s) { return ++s.a; } int "
        "f(struct S *p) { return g(*p); }",
        "struct S { int a; }; static int g(struct S s, int *q) { *q = 1; "
        "return s.a; } int f(struct S *p, int *q) { return g(*p, q); }"}) {
    Inliner Step(Text);
    EXPECT_TRUE(rejected(Step.prove(Step.Place.current()), "cannot be inlined"))
        << Text;
  }
}

} // namespace
} // namespace loopcert::test
