#ifndef LOOPCERT_TESTS_SEMANTICS_NESTS_FIXTURE_H
#define LOOPCERT_TESTS_SEMANTICS_NESTS_FIXTURE_H

#include "semantics/cminor/Text.h"
#include "semantics/nests/Rules.h"
#include "semantics/proof/Context.h"

#include <gtest/gtest.h>

namespace loopcert::test {

/// A statement in a function whose parameters are set and whose locals are not.
class NestTest : public testing::Test {
protected:
  void start(const std::string &Old) {
    F = llvm::cantFail(parseFunction(
        "function f(a: ptr, b: ptr, r: ptr restrict, n: i32, m: i32, s: i32, "
        "z: u64, w: u64) var i: i32, j: i32, k: i32, t: i32, t2: i32, u: u64, "
        "v: u64, e: i64, late: i32, p: ptr; global g[400]; global h[400]; "
        "function f; function f2; {" +
        Old + "}"));
    Around = FunctionFacts(F).contextAt({});
    for (VarId Var = 0; Var < F.ParamCount; ++Var)
      Around.Inputs[Var].IsSet = true;
    for (const char *Name : Outputs) {
      Around.Outputs.insert(expr(Name)->Var);
      Around.Inputs[expr(Name)->Var];
    }
    for (const char *Name : Set)
      Around.Inputs[expr(Name)->Var].IsSet = true;
    Given = {};
    for (auto [First, Second] : Apart)
      Given.Apart.emplace_back(expr(First), expr(Second));
    for (const char *Condition : Holds)
      Given.Holds.push_back(expr(Condition));
  }
  ExprRef expr(const std::string &Text) const {
    return llvm::cantFail(parseExpr(Text, F));
  }
  static std::string outcome(const Verdict &Result) {
    return Result.Proved ? "proved" : Result.Reason;
  }

  std::vector<const char *> Outputs, Holds;
  /// The locals that are set on entry.
  std::vector<const char *> Set;
  std::vector<std::pair<const char *, const char *>> Apart;
  Assumptions Assumes;

  Function F;
  Context Around;
  Premise Given;
};

} // namespace loopcert::test

#endif
