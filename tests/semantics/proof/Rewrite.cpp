#include "Rewrite.h"

#include "semantics/cminor/Text.h"

namespace loopcert::test {

Function functionAround(const std::string &Code) {
  return llvm::cantFail(parseFunction(
      "function test(a: ptr, b: ptr, r: ptr restrict, n: i32, m: i32, c: i32, "
      "u: u32, x: f64)"
      "  var i: i32, j: i32, k: u32, s: i32, y: f64, t: i32, w: i64, p: ptr, "
      "q: ptr;"
      "  global g[16]; global h[16]; local buf[16]; function f; function keep;"
      "{ s = 0; {" +
      Code + "} call(&f, s, &g, &h); fresh &buf; }"));
}

Verdict prove(const std::string &Old, const std::string &New, Witness How) {
  Solver Smt;
  FunctionProof Proof(functionAround(Old),
                      {assumption::Restrict, assumption::StrictAliasing}, Smt);
  Site Place = llvm::cantFail(Proof.open({1}));
  StmtRef Result = llvm::cantFail(parseStmt("{" + New + "}", Proof.function()));
  if (How.Loops.empty())
    How.Loops = pairInOrder(Place.current(), Result).Loops;
  Verdict Outcome = Place.advance({"test", Result, How});
  EXPECT_EQ(Smt.failure(), "");
  return Outcome;
}

CellClaim cellInT(const std::string &Address, bool Deferred) {
  Function F = functionAround("");
  VarId Var = llvm::cantFail(parseExpr("t", F))->Var;
  return {Var, llvm::cantFail(parseExpr(Address, F)), {}, Deferred};
}

testing::AssertionResult accepted(const Verdict &Result) {
  return testing::AssertionResult(Result.Proved) << Result.Reason;
}

testing::AssertionResult rejected(const Verdict &Result,
                                  const std::string &Because) {
  if (Result.Proved)
    return testing::AssertionFailure() << "it was proved";
  return testing::AssertionResult(Result.Reason.find(Because) !=
                                  std::string::npos)
         << Result.Reason;
}

} // namespace loopcert::test
