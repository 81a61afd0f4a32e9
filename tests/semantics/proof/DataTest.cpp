// Rewrites that move computations and memory accesses.

#include "Rewrite.h"

namespace loopcert::test {
namespace {

const std::string Upto = "for (i = 0; i < n; i = i + 1)";

std::string guarded(const std::string &Code) {
  return "if (0 < n) {" + Code + "}";
}

std::string inLoop(const std::string &Value) {
  return Upto + "s = s ^ (" + Value + ");";
}

std::string hoisted(const std::string &Value) {
  return "t = " + Value + ";" + Upto + "s = s ^ t;";
}

TEST(Hoisting, NeedsAGuardForWhatCanGoWrong) {
  for (std::string Value :
       {"m / c", "m + c", "m << c", "i32[a]", "i32[&g]", "i32(x * x)"}) {
    std::string Old = inLoop(Value), New = hoisted(Value);
    EXPECT_TRUE(accepted(prove(Old, guarded(New)))) << Value;
    EXPECT_TRUE(rejected(prove(Old, New), "the new code may")) << Value;
  }
}

TEST(Hoisting, NeedsNoGuardForWhatCannot) {
  for (std::string Value : {"m & c", "m +% c", "m / 3"})
    EXPECT_TRUE(accepted(prove(inLoop(Value), hoisted(Value)))) << Value;
}

TEST(Hoisting, StaysBehindCallsAndTests) {
  EXPECT_TRUE(
      rejected(prove(Upto + "{ call(&f); s = m / c; }",
                     guarded("t = m / c;" + Upto + "{ call(&f); s = t; }")),
               "zero"));
  EXPECT_TRUE(
      rejected(prove(Upto + "if (i == 3) s = m / c;",
                     guarded("t = m / c;" + Upto + "if (i == 3) s = t;")),
               "zero"));
  EXPECT_TRUE(rejected(
      prove(Upto + "{ s = s ^ i32[a]; call(&f); }",
            guarded("t = i32[a];" + Upto + "{ s = s ^ t; call(&f); }"))));
}

TEST(Hoisting, CallsCannotReachAPrivateLocal) {
  std::string Old = Upto + "{ s = s ^ i32[&buf]; call(&f); }",
              New =
                  guarded("t = i32[&buf];" + Upto + "{ s = s ^ t; call(&f); }");
  EXPECT_TRUE(accepted(prove(Old, New)));
  EXPECT_TRUE(
      rejected(prove("call(&f, &buf);" + Old, "call(&f, &buf);" + New)));
}

TEST(Hoisting, UsesTypesOnlyWhenItSaysSo) {
  std::string Store = "f64[ptradd(b, i, 8), tag \"double\"] = x;",
              Load = "i32[a, tag \"int\"]";
  std::string Old = Upto + "{ s = s ^ " + Load + ";" + Store + "}",
              New = guarded("t = " + Load + ";" + Upto + "{ s = s ^ t;" +
                            Store + "}");
  EXPECT_TRUE(
      accepted(prove(Old, New, {.Assumes = {assumption::StrictAliasing}})));
  EXPECT_TRUE(rejected(prove(Old, New)));
  EXPECT_TRUE(
      rejected(prove(Old, New, {.Assumes = {assumption::FlatAddresses}}),
               "does not allow"));
}

TEST(Hoisting, TellsCellsOfOneArrayApart) {
  auto Pair = [](const std::string &First) {
    std::string Loop =
        "for (i = " + First + "; i < n; i = i + 1) i32[ptradd(a, i, 4)] = ";
    return prove(Loop + "i32[ptradd(a, m, 4)] ^ 1;",
                 "if (" + First + " < n) { t = i32[ptradd(a, m, 4)];" + Loop +
                     "t ^ 1; }");
  };
  EXPECT_TRUE(accepted(Pair("m + 1")));
  EXPECT_TRUE(rejected(Pair("m")));
}

TEST(Promotion, KeepsACellInAVariable) {
  auto Old = [](const std::string &Cell) {
    return Upto + "i32[" + Cell + "] = i32[" + Cell +
           "] + i32[ptradd(a, i, 4)];";
  };
  auto New = [](const std::string &Cell) {
    return "t = i32[" + Cell + "];" + Upto +
           "t = t + i32[ptradd(a, i, 4)]; i32[" + Cell + "] = t;";
  };
  auto How = [](const std::string &Cell) {
    return Witness{.Loops = {{.Cells = {cellInT(Cell, true)}}},
                   .Assumes = {assumption::Restrict}};
  };
  EXPECT_TRUE(accepted(prove(Old("r"), guarded(New("r")), How("r"))));
  EXPECT_TRUE(
      accepted(prove(Old("ptradd(a, n, 4)"), guarded(New("ptradd(a, n, 4)")),
                     How("ptradd(a, n, 4)"))));
  EXPECT_TRUE(rejected(prove(Old("r"), New("r"), How("r"))));
  EXPECT_TRUE(rejected(prove(Old("b"), guarded(New("b")), How("b"))));
  EXPECT_TRUE(rejected(
      prove(Old("r"),
            guarded("t = i32[r];" + Upto + "t = t + i32[ptradd(a, i, 4)];"),
            How("r")),
      "memory"));
}

TEST(Promotion, InventsNoStore) {
  EXPECT_TRUE(rejected(prove("t = i32[&g]; if (c) i32[&g] = 1;",
                             "t = i32[&g]; if (c) t = 1; i32[&g] = t;"),
                       "store"));
}

TEST(Promotion, ReusesALoadInTheNextIteration) {
  std::string Old =
      Upto + "i32[ptradd(a, i + 1, 4)] = i32[ptradd(a, i, 4)] ^ 5;";
  std::string New = guarded("t = i32[a];" + Upto +
                            "{ t = t ^ 5; i32[ptradd(a, i + 1, 4)] = t; }");
  Witness How = pairs({{.Cells = {cellInT("ptradd(a, i, 4)", false)}}});
  EXPECT_TRUE(
      accepted(prove("t = 0; s = i32[a];" + Old, "s = i32[a];" + New, How)));
}

TEST(Reduction, StepsAPointer) {
  std::string Old = Upto + "s = s + i32[ptradd(a, m * c + i, 4)];";
  auto New = [](const std::string &Step) {
    return guarded("p = ptradd(a, m * c, 4);" + Upto +
                   "{ s = s + i32[p]; p = ptradd(p, " + Step + ", 4); }");
  };
  EXPECT_TRUE(accepted(prove(Old, New("1"))));
  EXPECT_TRUE(rejected(prove(Old, New("2"))));
}

TEST(Reduction, APointerMayNotPassTheEnd) {
  std::string Old = Upto + "s = s + i32[ptradd(a, i * m, 4)];";
  EXPECT_TRUE(
      rejected(prove(Old, guarded("p = a;" + Upto +
                                  "{ s = s + i32[p]; p = ptradd(p, m, 4); }")),
               "bounds"));
  EXPECT_TRUE(accepted(
      prove(Old, "w = 0;" + Upto +
                     "{ s = s + i32[ptradd(a, w, 4)]; w = w + i64(m); }")));
}

TEST(Reduction, ReplacesAnUnsignedCounter) {
  EXPECT_TRUE(
      accepted(prove("for (k = 0; k < u; k = k + 1) i32[ptradd(a, k, 4)] = c;",
                     "p = a; for (k = 0; k < u; k = k + 1) { i32[p] = c; p = "
                     "ptradd(p, 1, 4); }")));
}

TEST(Reduction, FollowsASumThatWraps) {
  std::string Old = "k = 0;" + Upto + "call(&f, u32(i) * 7);";
  auto New = [](const std::string &Step) {
    return "k = 0;" + Upto + "{ call(&f, k); k = k + " + Step + "; }";
  };
  EXPECT_TRUE(accepted(prove(Old, New("7"))));
  EXPECT_TRUE(rejected(prove(Old, New("2147483655"))));
}

TEST(Reduction, FollowsASubscriptThatCouldWrap) {
  std::string Loop = "for (k = 0; k < u; k = k + 1) ";
  EXPECT_TRUE(accepted(
      prove(Loop + "s = s ^ i32[ptradd(a, u64(m) * u64(c) + u64(k), 4)];",
            "if (0 < u) { p = ptradd(a, u64(m) * u64(c), 4);" + Loop +
                "{ s = s ^ i32[p]; p = ptradd(p, 1, 4); } }")));
}

TEST(Memory, StoresCommuteOnlyIfApart) {
  EXPECT_TRUE(accepted(
      prove("i32[&g] = m; i32[&h] = c;", "i32[&h] = c; i32[&g] = m;")));
  EXPECT_TRUE(rejected(
      prove("i32[a] = m; i32[b] = c;", "i32[b] = c; i32[a] = m;"), "memory"));
  EXPECT_TRUE(rejected(prove("i32[a] = m; i8[ptradd(a, 3, 1)] = 0;",
                             "i8[ptradd(a, 3, 1)] = 0; i32[a] = m;")));
  std::string Int = "i32[a, tag \"int\"] = m;",
              Float = "f64[b, tag \"double\"] = x;";
  EXPECT_TRUE(rejected(prove(Int + Float, Float + Int,
                             {.Assumes = {assumption::StrictAliasing}})));
}

TEST(Memory, RestrictSaysNothingOfAnAccessThatTheOldCodeDoesNotMake) {
  std::string IfEqual = "if (r <= b && b <= r)";
  EXPECT_TRUE(rejected(prove(IfEqual + "{ s = i32[r]; i32[r] = 1; }",
                             IfEqual + "{ i32[r] = 1; s = i32[b]; }",
                             {.Assumes = {assumption::Restrict}})));
}

TEST(Memory, ForgetsALocalAtTheEndOfItsLife) {
  EXPECT_TRUE(accepted(prove("i32[&buf] = m; fresh &buf; i32[&g] = 1;",
                             "i32[&g] = 1; fresh &buf; fresh &buf;")));
  EXPECT_TRUE(rejected(prove("i32[&buf] = m; s = i32[&buf]; fresh &buf;",
                             "i32[&buf] = m; fresh &buf; s = i32[&buf];")));
  EXPECT_TRUE(rejected(
      prove("fresh &buf; i32[&buf] = m;", "i32[&buf] = m; fresh &buf;"),
      "memory"));
}

TEST(Memory, ReloadingAnOverflowDoesNotExcuseIt) {
  EXPECT_TRUE(rejected(prove("i32[a] = m +% c; i32[b] = 0; s = i32[a];",
                             "i32[a] = m + c; i32[b] = 0; s = i32[a];"),
                       "overflow"));
}

TEST(Events, AreNotMergedOrExcusedByLaterFaults) {
  EXPECT_TRUE(
      rejected(prove("t = call volatile.load(a); s = call volatile.load(a);",
                     "s = call volatile.load(a);")));
  // After the call the old code goes wrong unless m is below the maximum.
  EXPECT_TRUE(
      rejected(prove("call(&f, m); s = m + 1;",
                     "call(&f, select(m == 2147483647, 0, m)); s = m + 1;")));
  EXPECT_TRUE(
      accepted(prove("s = m + 1; call(&f, m);",
                     "s = m + 1; call(&f, select(m == 2147483647, 0, m));")));
}

TEST(GoingWrong, IsNeverNew) {
  for (std::string Unused :
       {"t = m / -1;", "t = i32(u / u32(m));", "t = m >> c;", "t = m << 1;",
        "t = a < b;", "t = x < 1.0;", "y = x * x;", "p = ptradd(a, m, 4);",
        "w = ptrdiff(a, b, 1):i64;", "t = bounded(i32(u >> 1), 8);",
        "t = bounded(m & 7, 7);", "t = bounded(m % 4, 8);",
        "t = i32[ptradd(&g, 16, 1)];", "t = i32[ptradd(&g, 2, 1), align 4];",
        "t = i32[&buf];"}) {
    std::string Unset = "t = 0; w = 0; y = 0.0; p = null; s = i32(u) ^ m ^ c ^ "
                        "(a == b); f64[a] = x;";
    EXPECT_TRUE(rejected(prove(Unset, Unused + Unset), "the new code may"))
        << Unused;
    EXPECT_TRUE(accepted(prove(Unused + Unset, Unset))) << Unused;
  }
}

TEST(GoingWrong, CoversEachConditionOfAPointerDifference) {
  std::string Bytes = "w = ptrdiff(a, b, 1):i64;";
  EXPECT_TRUE(rejected(prove(Bytes + "t = 0;", "t = ptrdiff(a, b, 1):i32;"),
                       "overflow"));
  EXPECT_TRUE(rejected(prove(Bytes, "w = ptrdiff(a, b, 4):i64;"), "bounds"));
  EXPECT_TRUE(
      rejected(prove("w = 0; if (a == b) s = 1;",
                     "if (a == b) { s = 1; w = ptrdiff(a, b, 1):i64; }"),
               "bounds"));
}

TEST(Invariants, CoverMemoryAndClaimedCells) {
  std::string Fill = Upto + "i32[ptradd(a, i, 4)] = ";
  EXPECT_TRUE(rejected(prove(Fill + "1;", Fill + "2;"), "memory"));
  std::string Old = "t = i32[b];" + Upto + "{ s = i32[b]; i32[a] = 0; }";
  std::string New = "t = i32[b];" + Upto + "{ s = t; i32[a] = 0; }";
  EXPECT_TRUE(
      rejected(prove(Old, New, pairs({{.Cells = {cellInT("b", false)}}})),
               "a store may change"));
}

TEST(Floats, AreNeverReassociatedOrUnfused) {
  EXPECT_TRUE(rejected(
      prove("f64[a] = (x + 1.0) + 2.0;", "f64[a] = x + (1.0 + 2.0);")));
  EXPECT_TRUE(rejected(prove("f64[a] = x + 0.0;", "f64[a] = x;")));
  EXPECT_TRUE(
      rejected(prove("f64[a] = fusable(x, x) + x;", "f64[a] = x * x + x;")));
  EXPECT_TRUE(rejected(prove("s = x < 1.0;", "s = !(x >= 1.0);")));
  EXPECT_TRUE(
      accepted(prove("f64[a] = x * (1.5 + f64(2));", "f64[a] = x * 3.5;")));
}

TEST(Integers, AreExactAtTheirLimits) {
  EXPECT_TRUE(rejected(prove("s = u + 1 > u;", "s = 1;")));
  EXPECT_TRUE(accepted(prove("s = m + 1 > m;", "s = 1;")));
  EXPECT_TRUE(rejected(prove("s = m / 2;", "s = m >> 1;")));
  EXPECT_TRUE(accepted(
      prove("s = i32(u / 2 + u % 4);", "s = i32((u >> 1) + (u & 3));")));
  EXPECT_TRUE(rejected(prove("s = i32(i8(m));", "s = m & 255;")));
  EXPECT_TRUE(rejected(prove("s = m;", "s = select(m == 123456789, 0, m);")));
}

} // namespace
} // namespace loopcert::test
