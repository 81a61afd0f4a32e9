// Rewrites that change the shape of a loop.

#include "Rewrite.h"

namespace loopcert::test {
namespace {

const std::string Upto = "for (i = 0; i < n; i = i + 1)";
const Witness TwoCopies = pairs({{0, 0}, {0, 1}});

TEST(Unrolling, FoldsAConstantLoop) {
  std::string Old = "s = 1; for (i = 1; i < 11; i = i + 1) s = s * i;";
  EXPECT_TRUE(accepted(prove(Old, "s = 3628800;")));
  EXPECT_TRUE(rejected(prove(Old, "s = 362880;"), "'s'"));
}

TEST(Unrolling, KeepsEachCallInOrder) {
  std::string Old = "for (i = 0; i < 3; i = i + 1) call(&f, i);";
  Verdict Right = prove(Old, "call(&f, 0); call(&f, 1); call(&f, 2);");
  EXPECT_TRUE(accepted(Right));
  EXPECT_FALSE(Right.UsedSolver);
  EXPECT_TRUE(rejected(prove(Old, "call(&f, 0); call(&f, 1);"), "calls"));
  EXPECT_TRUE(
      rejected(prove(Old, "call(&f, 1); call(&f, 0); call(&f, 2);"), "calls"));
}

TEST(Unrolling, FollowsBreakAndContinue) {
  std::string Old = "for (i = 0; i < 2; i = i + 1) { t = i32[ptradd(a, i, 4)];"
                    "  if (t == 1) continue; if (t < 0) break; s = s + t; }";
  auto Copy = [](const std::string &I, const std::string &Break) {
    return "t = i32[ptradd(a, " + I + ", 4)]; if (t != 1) { if (t < 0) " +
           Break + " s = s + t; }";
  };
  EXPECT_TRUE(accepted(prove(Old, "block {" + Copy("0", "exit 0;") +
                                      Copy("1", "exit 0;") + "}")));
  EXPECT_TRUE(
      rejected(prove(Old, "block {" + Copy("0", "exit 0;") + "} block {" +
                              Copy("1", "exit 0;") + "}")));
}

TEST(Unrolling, CopiesAnInnerLoop) {
  std::string Old =
      "for (j = 0; j < 2; j = j + 1) " + Upto + " s = s ^ (i + j);";
  EXPECT_TRUE(
      accepted(prove(Old, Upto + "s = s ^ i;" + Upto + "s = s ^ (i + 1);",
                     pairs({{1, 0}, {1, 1}}))));
  EXPECT_TRUE(rejected(prove(Old, Upto + "s = s ^ i;" + Upto + "s = s ^ i;",
                             pairs({{1, 0}, {1, 1}}))));
}

TEST(Unrolling, ABoundedPrefixProvesNothing) {
  EXPECT_TRUE(rejected(
      prove(Upto + "s = s ^ 1;", "if (0 < n) s = 1; if (1 < n) s = 0;")));
  EXPECT_TRUE(rejected(
      prove(Upto + "s = s + 1;", Upto + "if (i != 100000) s = s + 1;")));
}

TEST(Unswitching, MovesATestOutPastCalls) {
  std::string Old =
      Upto + "{ call(&f, i); if (c) s = s + i; else call(&f, s); }";
  std::string Then = Upto + "{ call(&f, i); s = s + i; }",
              Else = Upto + "{ call(&f, i); call(&f, s); }";
  EXPECT_TRUE(
      accepted(prove(Old, "if (c) " + Then + "else " + Else, TwoCopies)));
  EXPECT_TRUE(
      rejected(prove(Old, "if (c) " + Else + "else " + Then, TwoCopies)));
}

TEST(Unswitching, RejectsATestThatTheLoopChanges) {
  EXPECT_TRUE(rejected(prove(
      Upto + "{ if (c) s = s + 1; c = 0; }",
      "if (c) " + Upto + "s = s + 1; else " + Upto + "skip;", TwoCopies)));
}

TEST(Unswitching, SplitsASwitch) {
  std::string Old = Upto + "block switch (c) { case 1: s = s + 1; case 2: { s "
                           "= s ^ i; exit 0; } default: s = i; }";
  std::string New = "if (c == 2) " + Upto + "s = s ^ i; else if (c == 1) " +
                    Upto + "s = (s + 1) ^ i; else " + Upto + "s = i;";
  EXPECT_TRUE(accepted(prove(Old, New, pairs({{0, 0}, {0, 1}, {0, 2}}))));
}

TEST(Unswitching, ALoadedTestNeedsAGuardAndNoAlias) {
  auto Old = [](const std::string &Out) {
    return Upto + "if (i32[b]) i32[ptradd(" + Out +
           ", i, 4)] = 1; else s = s ^ i;";
  };
  auto New = [](const std::string &Out) {
    return "if (i32[b]) " + Upto + "i32[ptradd(" + Out + ", i, 4)] = 1; else " +
           Upto + "s = s ^ i;";
  };
  Witness Restricted = TwoCopies;
  Restricted.Assumes = {assumption::Restrict};
  EXPECT_TRUE(
      accepted(prove(Old("r"), "if (0 < n) {" + New("r") + "}", Restricted)));
  EXPECT_TRUE(rejected(prove(Old("r"), New("r"), Restricted), "load"));
  EXPECT_TRUE(
      rejected(prove(Old("r"), "if (0 < n) {" + New("r") + "}", TwoCopies)));
  EXPECT_TRUE(
      rejected(prove(Old("a"), "if (0 < n) {" + New("a") + "}", Restricted)));
}

TEST(Unswitching, LeavesANest) {
  std::string Rows = "for (j = 0; j < m; j = j + 1) ";
  EXPECT_TRUE(accepted(prove(Rows + Upto + "if (c) s = s + j; else s = s - i;",
                             "if (c) " + Rows + Upto + "s = s + j; else " +
                                 Rows + Upto + "s = s - i;",
                             pairs({{0, 0}, {1, 1}, {0, 2}, {1, 3}}))));
}

TEST(Inversion, NeedsTheGuard) {
  std::string Old = Upto + "{ if (i == c) continue; s = s + i; }";
  std::string Do = "do { if (i != c) s = s + i; i = i + 1; } while (i < n);";
  Witness Rotated = pairs({{.OldCut = 1}});
  EXPECT_TRUE(accepted(prove(Old, "i = 0; if (i < n) " + Do, Rotated)));
  EXPECT_TRUE(rejected(prove(Old, "i = 0; " + Do, Rotated)));
}

TEST(PartialUnrolling, NeedsTheRemainderAndNoOverflow) {
  std::string Old = Upto + "call(&f, i);",
              Twice = "{ call(&f, i); call(&f, i + 1); }";
  std::string Rest = "for (; i < n; i = i + 1) call(&f, i);";
  Witness How = pairs({{.Stride = 2}, {.New = 1, .Resumes = true}});
  std::string Wide = "for (i = 0; i64(i) + 1 < i64(n); i = i + 2) " + Twice;
  EXPECT_TRUE(accepted(prove(Old, Wide + Rest, How)));
  EXPECT_TRUE(accepted(prove(
      Old, "i = 0; if (0 < n) for (; i < n - 1; i = i + 2) " + Twice + Rest,
      How)));
  EXPECT_TRUE(accepted(
      prove(Old, Wide + "if (i < n) call(&f, i);", pairs({{.Stride = 2}}))));
  EXPECT_TRUE(rejected(prove(Old, Wide, pairs({{.Stride = 2}}))));
  EXPECT_TRUE(rejected(
      prove(Old, "for (i = 0; i < n - 1; i = i + 2) " + Twice + Rest, How),
      "overflow"));
}

TEST(PartialUnrolling, FindsWhereTheMainLoopStops) {
  std::string Old = "for (k = 0; k < u; k = k + 1) call(&f, k);";
  std::string New =
      "for (k = 0; k < u - u % 2; k = k + 2) { call(&f, k); call(&f, k + 1); }"
      "for (k = u - u % 2; k < u; k = k + 1) call(&f, k);";
  EXPECT_TRUE(accepted(
      prove(Old, New, pairs({{.Stride = 2}, {.New = 1, .Resumes = true}}))));
}

TEST(PartialUnrolling, KnowsThatACounterNeverPassesItsBound) {
  auto Pair = [](const std::string &First) {
    std::string Start = "k = " + First + ";";
    std::string Rest = "for (; k < u; k = k + 1) call(&f, k);";
    return prove(
        Start + Rest,
        Start +
            "for (; u - k >= 2; k = k + 2) { call(&f, k); call(&f, k + 1); }" +
            Rest,
        pairs({{.Stride = 2}, {.New = 1, .Resumes = true}}));
  };
  EXPECT_TRUE(accepted(Pair("0")));
  EXPECT_TRUE(rejected(Pair("1")));
}

TEST(Peeling, RunsTheOldLoopAhead) {
  std::string New =
      "if (0 < n) { call(&f, 0); for (i = 1; i < n; i = i + 1) call(&f, i); }";
  EXPECT_TRUE(
      accepted(prove(Upto + "call(&f, i);", New, pairs({{.Peeled = 1}}))));
  EXPECT_TRUE(rejected(prove(Upto + "call(&f, i);", New)));
}

TEST(Divergence, IsNeitherLostNorGained) {
  EXPECT_TRUE(rejected(prove("while (c) skip;", "skip;")));
  EXPECT_TRUE(rejected(prove(Upto + "skip;", "for (i = 0; i < n; ) skip;")));
  EXPECT_TRUE(
      rejected(prove("for (;;) if (c) break;", "while (!c) skip;"), "assume"));
  EXPECT_TRUE(rejected(prove("for (k = 0; k != u; k = k + 2) skip;", "skip;")));
  EXPECT_TRUE(rejected(prove("for (k = 0; k <= u; k = k + 1) skip;", "skip;")));
}

TEST(DeadLoops, GoOnlyIfTheyEndAndNothingIsRead) {
  EXPECT_TRUE(accepted(prove(Upto + "t = i;", "skip;")));
  EXPECT_TRUE(accepted(prove("for (k = 0; k < u; k = k + 1) skip;", "skip;")));
  EXPECT_TRUE(rejected(prove(Upto + "s = i;", "skip;")));
  EXPECT_TRUE(rejected(prove(Upto + "i = 0;", "skip;")));
  EXPECT_TRUE(rejected(prove(Upto + "i32[a] = 0;", "skip;")));
  EXPECT_TRUE(rejected(prove(Upto + "if (c) return;", "skip;")));
}

TEST(SilentLoops, DropOnlyWritesToVariables) {
  Witness Silent = pairs({{.Silent = true}});
  EXPECT_TRUE(accepted(prove("for (;;) { s = s +% 1; " + Upto + "s = s ^ i; }",
                             "for (;;) skip;", Silent)));
  EXPECT_TRUE(
      rejected(prove("for (;;) i32[a] = 1;", "for (;;) skip;", Silent)));
  EXPECT_TRUE(rejected(prove("for (;;) call(&f);", "for (;;) skip;", Silent)));
  EXPECT_TRUE(
      rejected(prove("for (;;) if (c) break;", "for (;;) skip;", Silent)));
  EXPECT_TRUE(
      rejected(prove("for (;;) s = c;", "for (;;) s = 1 / c;", Silent)));
}

TEST(Gotos, MakeLoopsOfTheirOwn) {
  auto Code = [](const std::string &Step) {
    return "i = 0; label top; s = s ^ i; i = i + " + Step +
           "; if (i < n) goto top;";
  };
  EXPECT_TRUE(accepted(prove(Code("1"), Code("1"))));
  EXPECT_TRUE(rejected(prove(Code("1"), Code("2"))));
}

TEST(Gotos, MayEnterALoopMidway) {
  auto Code = [](const std::string &Value) {
    return "i = 0; if (c) goto in; for (; i < n; i = i + 1) { s = s ^ " +
           Value + "; label in; for (j = 0; j < m; j = j + 1) call(&f, s); }";
  };
  EXPECT_TRUE(accepted(prove(Code("c"), Code("c"))));
  // c is zero whenever the loop is entered at its head, but not otherwise.
  EXPECT_TRUE(rejected(prove(Code("c"), Code("0"))));
}

} // namespace
} // namespace loopcert::test
