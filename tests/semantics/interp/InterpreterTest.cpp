// Both interpreters on programs whose behaviour is known.

#include "RandomCminor.h"

#include "semantics/cminor/Text.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

std::string summary(const Behaviour &Run) {
  std::string Text;
  for (const Event &E : Run.Events.Prefix)
    Text += std::to_string(E.Args.back().Bits.getSExtValue()) + " ";
  if (Run.Kind == Behaviour::Diverges)
    return Text + (Run.reacts() ? "reacts" : "spins");
  if (!Run.Final)
    return Text + (Run.Kind == Behaviour::Partial ? "partial" : Run.Fault);
  const std::optional<TypedValue> &Result = Run.Final->Way.Result;
  return Text + (Result ? std::to_string(Result->Bits.getSExtValue()) : "ends");
}

std::string runs(const Function &F) {
  Hints None;
  World Input(F.Target, None, {}, 1);
  Behaviour Small = runSmallStep({F, Input, Variables(), 100000}, *F.Body);
  Behaviour Big = runBigStep({F, Input, Variables(), 100000}, *F.Body);
  EXPECT_TRUE(consistent(Small, Big));
  return summary(Small);
}

std::string runs(const std::string &Body, const std::string &Target = "") {
  return runs(llvm::cantFail(parseFunction(
      "function f() " + Target +
      "var i: i32, x: i32; global g[16]; local t[16]; function put;"
      "literal s[2] readonly = \"\\01\\02\"; {" +
      Body + "}")));
}

TEST(Interpreters, ComputeTheFactorial) {
  EXPECT_EQ(runs("x = 1; for (i = 1; i < 11; i = i + 1) x = x * i; return x;"),
            "3628800");
}

TEST(Interpreters, ExitLeavesBlocksAndSwitchFallsThrough) {
  EXPECT_EQ(runs("block { block { block exit 1; call put(1); } call put(2); }"),
            "2 ends");
  EXPECT_EQ(runs("for (i = -1; i < 3; i = i + 1) block switch (i) {"
                 "  case -5 to -1: call put(7);"
                 "  default: { call put(8); exit 0; }"
                 "  case 1: call put(9); }"),
            "7 8 8 9 8 ends");
}

TEST(Interpreters, GotoEntersLoopsAndBranches) {
  EXPECT_EQ(runs("i = 1; goto in; for (i = 0; i < 3; i = i + 1)"
                 "  if (i == 0) { label in; call put(7); } else call put(i);"),
            "7 2 ends");
  EXPECT_EQ(runs("label again; goto again;"), "spins");
}

TEST(Interpreters, TellSilentFromReactiveDivergence) {
  EXPECT_EQ(runs("call put(1); loop skip;"), "1 spins");
  EXPECT_EQ(runs("x = 0; loop x = (x + 1) % 7;"), "spins");
  EXPECT_TRUE(runs("loop call put(1);").ends_with("reacts"));
}

TEST(Interpreters, RunningOutOfFuelIsNotDivergence) {
  EXPECT_EQ(runs("x = 0; loop x = x +% 1;"), "partial");
  EXPECT_EQ(runs("i32[&g] = 0; loop i32[&g] = i32[&g] +% 1;"), "partial");
}

TEST(Interpreters, GoWrongOnUndefinedBehaviour) {
  EXPECT_EQ(runs("call put(1); return x;"),
            "1 a read of the unset variable 'x'");
  EXPECT_EQ(runs("return i32[ptradd(&g, 13)];"), "a load out of bounds");
  EXPECT_EQ(runs("return i32[ptradd(&g, 2), align 4];"),
            "a load that is misaligned");
  EXPECT_EQ(runs("return i32[null];"), "a load through a null pointer");
  EXPECT_EQ(runs("u8[&s] = 0;"), "a store to a constant");
  EXPECT_EQ(runs("return ptradd(&g, 17);"),
            "a pointer moved out of its object");
  EXPECT_EQ(runs("return ptradd(&g, 4294967296:i64, 4294967296:i64);"),
            "a pointer moved out of its object");
  EXPECT_EQ(runs("return &g < &t;"),
            "an ordering of pointers into different objects");
  EXPECT_EQ(runs("return 0 && 1 / 0 || select(1, 0, 1 / 0);"), "0");
}

TEST(Interpreters, PointersSurviveMemoryBlobsAndIntegers) {
  EXPECT_EQ(runs("i32[ptradd(&g, 4)] = 42; ptr[ptradd(&t, 8)] = &g;"
                 "return i32[ptr(u64(slice(blob128[&t], 8):ptr) + 4)];"),
            "42");
  EXPECT_EQ(runs("return ptrdiff(&g, ptradd(&g, 4, 4), 8);"), "-2");
}

TEST(Interpreters, FollowTheTarget) {
  const char *Target = "target int 16 pointer 16 bigendian;";
  EXPECT_EQ(runs("return i16[&s];"), "513");
  EXPECT_EQ(runs("return i16[&s];", Target), "258");
  EXPECT_EQ(runs("i32[ptradd(&g, 6)] = 0x01020304; ptr16[&t] = &g;"
                 "return slice(blob32[ptradd(ptr16[&t], 6)], 1):i16;",
                 Target),
            "515");
}

TEST(Refinement, ReplacesGoingWrongOnlyAfterTheSameTrace) {
  Bench B(2);
  auto Run = [&](const char *Body) { return B.smallStep(programWith(Body)); };
  Behaviour Old = Run("{ call(&put, 1); a = 1 / 0; }");
  EXPECT_TRUE(refines(Run("{ call(&put, 1); loop call(&get); }"), Old));
  EXPECT_FALSE(refines(Run("{ a = 1 / 0; call(&put, 1); }"), Old));
  EXPECT_FALSE(refines(Run("call(&put, 2);"), Old));
  EXPECT_FALSE(refines(Old, Run("call(&put, 1);")));
  EXPECT_FALSE(refines(Run("loop skip;"), Run("loop call(&get);")));
}

TEST(Determinacy, FailsForBehavioursOfDifferentPrograms) {
  Bench B(2);
  auto Run = [&](const char *Body) { return B.smallStep(programWith(Body)); };
  EXPECT_FALSE(isDeterminate({Run("call(&put, 1);"), Run("call(&put, 2);")}));
  EXPECT_FALSE(isDeterminate({Run("return 1;"), Run("return 2;")}));
  Behaviour Deaf = Run("call(&get);");
  EXPECT_FALSE(
      isReceptive(Deaf, 1, 99, [&](const auto & /*Script*/) { return Deaf; }));
}

} // namespace
} // namespace loopcert::test
