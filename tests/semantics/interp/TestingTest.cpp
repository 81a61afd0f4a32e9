#include "semantics/interp/Testing.h"
#include "semantics/cminor/Text.h"

#include <gtest/gtest.h>

namespace loopcert {
namespace {

Function functionWith(const std::string &Body) {
  return llvm::cantFail(parseFunction(
      "function f(a: ptr, b: ptr, r: ptr restrict, n: i32, k: i32, x: f32)"
      "var i: i32, s: i32, y: f32, p: ptr;"
      "global g[4]; local t[8]; local u[8]; function put; function get; {" +
      Body + "}"));
}

TestResult compare(const std::string &Old, const std::string &New) {
  return testFunctions(functionWith(Old), functionWith(New), {.Runs = 400});
}

std::string each(const std::string &Body) {
  return "for (i = 0; i < n; i = i + 1) {" + Body + "}";
}

struct Pair {
  std::string Name, Old, New;
  /// Part of the counterexample.
  std::string Says;
};
std::ostream &operator<<(std::ostream &OS, const Pair &P) {
  return OS << P.Name;
}
std::string nameOf(const testing::TestParamInfo<Pair> &Info) {
  return Info.param.Name;
}

const std::string Element = "i32[ptradd(a, i, 4), align 4]";

class WrongRewrite : public testing::TestWithParam<Pair> {};

TEST_P(WrongRewrite, IsRefuted) {
  std::string Found = compare(GetParam().Old, GetParam().New).Counterexample;
  EXPECT_NE(Found.find(GetParam().Says), std::string::npos) << Found;
}

INSTANTIATE_TEST_SUITE_P(
    Testing, WrongRewrite,
    testing::Values(
        Pair{"LostRemainder", each(Element + " = 9;"),
             "for (i = 0; i < (n & -2); i = i + 1) " + Element + " = 9;",
             "old ends with a["},
        Pair{"LoadPastStore", each(Element + " = i32[b, align 4] + 1;"),
             "if (0 < n) s = i32[b, align 4];" + each(Element + " = s + 1;"),
             "old ends with"},
        Pair{"LoadPastCall", each("call(&put, i32[&g]);"),
             "s = i32[&g];" + each("call(&put, s);"), "sets g = "},
        Pair{"StorePastCall", "i32[&g] = 77; call(&put);",
             "call(&put); i32[&g] = 77;", "put() finds another value in g"},
        Pair{"LoadWithoutGuard", each("i32[r] = i32[b];"),
             "s = i32[b];" + each("i32[r] = s;"), "a load out of bounds"},
        Pair{"ReadPastTheEnd", each("s = " + Element + ";"),
             each("s = i32[ptradd(a, i + 1, 4)];"), "undefined behaviour"},
        Pair{"NewOverflow", "return k < n;", "return k + 1 <= n;",
             "a signed overflow"},
        Pair{"FaultAheadOfEvent", "call(&put); return n / k;",
             "s = n / k; call(&put); return s;", "a division by zero"},
        Pair{"MergedVolatileReads",
             "s = call volatile.load(a); s = call volatile.load(a);",
             "s = call volatile.load(a);", "at event 2"},
        Pair{"ReorderedEvents", "call(&put); call(&get);",
             "call(&get); call(&put);", "old does put(), but new does get()"},
        Pair{"ReassociatedFloats", "return x + f32[a] + f32[b];",
             "return x + (f32[a] + f32[b]);", "old returns"},
        Pair{"NotANumber", "return x < 1;", "return !(x >= 1);", "x = NAN"},
        Pair{"DivergenceLost", "while (k) skip;", "", "old loops for ever"},
        Pair{"DivergenceGained", "", "while (k == 7) call(&put);",
             "new does put()"},
        Pair{"OneValue", "return 0;", "return k == 123456789;",
             "k = 123456789"},
        Pair{"ShorterList",
             "s = 0; for (p = a; p; p = ptr[p]) s = s + 1; return s;",
             "s = 0; for (p = a; p && s < 2; p = ptr[p]) s = s + 1; return s;",
             "new returns 2"}),
    nameOf);

class RightRewrite : public testing::TestWithParam<Pair> {};

TEST_P(RightRewrite, IsNotRefuted) {
  TestResult Result = compare(GetParam().Old, GetParam().New);
  EXPECT_EQ(Result.Counterexample, "");
  EXPECT_EQ(Result.Runs, 400U);
}

INSTANTIATE_TEST_SUITE_P(
    Testing, RightRewrite,
    testing::Values(
        Pair{"Restrict", each("i32[r] = i32[r] + i32[b];"),
             "if (0 < n) s = i32[b];" + each("i32[r] = i32[r] + s;")},
        Pair{"StrictAliasing", each("f32[a, tag f] = f32(i32[b, tag i]);"),
             "if (0 < n) s = i32[b, tag i];" + each("f32[a, tag f] = f32(s);")},
        Pair{"StoreOfWhatWasThere", "i32[a] = i32[a]; call(&put);",
             "call(&put);"},
        Pair{"FaultRemoved", "call(&put); s = n / k; return 1;",
             "call(&put); return 1;"},
        Pair{"ArbitraryBytes", "i32[&t] = 1; fresh &t; return i32[&t];",
             "return 1;"},
        Pair{"RenamedLocal", "call(&put, &t);", "call(&put, &u);"},
        Pair{"DeadLocal", "i32[&t] = 9; call(&put);", "call(&put); return;"},
        Pair{"UnknownOperation", "return opaque add(n, k);",
             "return opaque add(k, n);"},
        Pair{"SignOfNaN", "return -(x * 2);", "return -x * 2;"},
        Pair{"SlowerButEqual", "return 1;", each("skip;") + "return 1;"},
        Pair{"CycleOfAnotherLength", "loop call(&put);",
             "call(&put); loop { call(&put); call(&put); call(&put); }"}),
    nameOf);

TEST(Testing, CounterexampleReadsLikeSource) {
  auto Parse = [](const std::string &Last) {
    return llvm::cantFail(
        parseFunction("function f(a: ptr) function put; {"
                      "call(&put, i32[ptradd(a, 1, 4)]); return " +
                      Last + "; }"));
  };
  EXPECT_EQ(testFunctions(Parse("1"), Parse("2")).Counterexample,
            "input: a points to its own array\n"
            "memory: a[1] = 8\n"
            "valid bytes: 8 from a\n"
            "old:\n  put(8)\n  returns 1\n"
            "new:\n  put(8)\n  returns 2\n"
            "difference: old returns 1, but new returns 2\n");
}

TEST(Testing, MostRunsOfPointerChasingCodeAreConclusive) {
  std::string Walk = "s = 0; for (p = a; p; p = ptr[p, align 8])"
                     "  s = s +% i32[ptr[ptradd(ptr[b], 8)]]; return s;";
  EXPECT_GT(compare(Walk, Walk).Conclusive, 200U);
}

TEST(Testing, RespectsTheContext) {
  Function F = functionWith("");
  auto Refutes = [&](const Context &Around, const char *Old, const char *New) {
    return !testRewrite(F, Around, llvm::cantFail(parseStmt(Old, F)),
                        llvm::cantFail(parseStmt(New, F)), {.Runs = 64})
                .Counterexample.empty();
  };
  constexpr VarId N = 3, S = 7;
  Context Around{.Inputs = {{N, {.IsSet = true}}}};
  EXPECT_FALSE(Refutes(Around, "s = n;", "s = 5;"));
  EXPECT_FALSE(Refutes(Around, "skip;", "s = n;"));
  EXPECT_TRUE(Refutes(Around, "exit 0;", "exit 1;"));
  Around.Outputs = {S};
  EXPECT_TRUE(Refutes(Around, "s = n;", "s = 5;"));
  Around.Inputs[N].Constant = llvm::APInt(32, 5);
  EXPECT_FALSE(Refutes(Around, "s = n;", "s = 5;"));
  Around.Inputs[N] = {.IsSet = false};
  EXPECT_TRUE(Refutes(Around, "skip;", "s = n;"));
}

} // namespace
} // namespace loopcert
