// What the code around a rewrite contributes, and how rewrites compose.

#include "Sites.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Alignment.h"

namespace loopcert::test {
namespace {

TEST(Context, GivesConstantsThatHoldOnEveryPath) {
  EXPECT_TRUE(accepted(Sites("t = 4; s = t + 1;").replace(1, "s = 5;")));
  EXPECT_TRUE(
      rejected(Sites("t = 4; if (c) t = 5; s = t + 1;").replace(2, "s = 5;")));
  EXPECT_TRUE(
      rejected(Sites("t = 4; barrier; s = t + 1;").replace(2, "s = 5;")));
  EXPECT_TRUE(rejected(Sites("t = 4; label l; s = t + 1; t = c; if (m) goto l;")
                           .replace(2, "s = 5;")));
}

TEST(Context, LetsOnlyDeadVariablesDiffer) {
  EXPECT_TRUE(accepted(Sites("t = c; t = m; s = t;").replace(0, "skip;")));
  EXPECT_TRUE(rejected(Sites("t = c; if (n) t = m; s = t;").replace(0, "skip;"),
                       "'t'"));
  EXPECT_TRUE(rejected(Sites("c = 1; barrier;").replace(0, "skip;"), "'c'"));
  EXPECT_TRUE(rejected(Sites("t = c; s = m;").replace(0, "m = 0;"), "'m'"));
}

TEST(Context, KnowsWhatMayBeUnset) {
  std::string Reads = "if (m) s = t;",
              Early = "if (t) { if (m) s = t; } else if (m) s = 0;";
  EXPECT_TRUE(accepted(Sites("t = c;" + Reads).replace(1, Early)));
  EXPECT_TRUE(
      rejected(Sites("if (n) t = c;" + Reads).replace(1, Early), "not set"));
}

TEST(Context, KeepsLabelsThatOtherCodeNeeds) {
  EXPECT_TRUE(
      rejected(Sites("if (c) goto l; { s = 1; label l; }").replace(1, "s = 1;"),
               "goto"));
  EXPECT_TRUE(rejected(
      Sites("s = 1; label l;").replace(0, "{ label l; s = 1; }"), "label"));
}

TEST(Context, VouchesForAGlobalThatWasJustAccessed) {
  auto Speculates = [](const std::string &Before) {
    return Sites("{" + Before + "} if (c) s = i32[&g];")
        .replace(1, "if (i32[&g]) { if (c) s = i32[&g]; } else if (c) s = 0;");
  };
  EXPECT_TRUE(accepted(Speculates("i32[&g] = m;")));
  EXPECT_TRUE(accepted(Speculates("call(&f); t = i32[&g]; i32[a] = t;")));
  for (const char *Before :
       {"", "if (m) i32[&g] = m;", "t = m && i32[&g];", "i8[&g] = 0;",
        "i32[&g] = m; call(&f);", "if (n) goto l; i32[&g] = m; label l;"})
    EXPECT_TRUE(rejected(Speculates(Before), "load")) << Before;
}

TEST(Rounds, RefuseSitesThatOverlapOrAreStale) {
  Sites Code("t = c; s = m;");
  Site First = Code.open(0), Again = Code.open(0);
  ASSERT_TRUE(accepted(Code.advance(First, "skip;")));
  ASSERT_TRUE(accepted(Code.advance(Again, "t = 0;")));
  EXPECT_EQ(llvm::toString(Code.Proof.commit({First, Again})),
            "two rewrites of one round overlap");
  EXPECT_EQ(llvm::toString(Code.Proof.commit({First})), "");
  EXPECT_TRUE(rejected(Code.advance(Again, "skip;"), "earlier round"));
  EXPECT_EQ(llvm::toString(Code.Proof.commit({Again})),
            "a site belongs to another round");
}

TEST(Premises, HoldOnlyBehindTheirTest) {
  Sites Code("s = m;");
  Site Place = Code.open(0);
  ASSERT_TRUE(accepted(
      Code.advance(Place, "s = 3;", {.Holds = {Code.expr("m == 3")}})));
  EXPECT_FALSE(Place.isClosed());
  EXPECT_NE(llvm::toString(Code.Proof.commit({Place})), "");
  EXPECT_TRUE(
      rejected(Code.advance(Place, "s = 3;", {.Holds = {Code.expr("t == 3")}}),
               "inputs"));

  StmtRef Swapped = llvm::cantFail(
      parseStmt("if (m == 3) s = m; else s = 3;", Code.Proof.function()));
  EXPECT_TRUE(rejected(
      Place.advance({"test", Swapped, {.By = Witness::Rule::Versioning}}),
      "not a test"));
}

TEST(Witnesses, MustFitTheCode) {
  std::string Loop = "for (i = 0; i < n; i = i + 1) s = s ^ i;";
  EXPECT_TRUE(rejected(prove(Loop, Loop, pairs({{1, 0}})), "does not exist"));
  EXPECT_TRUE(rejected(prove(Loop, Loop, pairs({{.Stride = 0}})), "stride"));
  EXPECT_TRUE(rejected(prove(Loop, Loop, pairs({{.OldCut = 7}})), "cuts"));
  EXPECT_TRUE(
      rejected(prove(Loop, Loop + Loop, pairs({{0, 0}})), "each new loop"));
  EXPECT_TRUE(rejected(prove(Loop, Loop, {.CutPoints = {{{9}, {0}}}}),
                       "does not exist"));
}

TEST(Witnesses, MayNotMisplaceCutPointsOrCells) {
  std::string Loop = "for (i = 0; i < n; i = i + 1) s = s ^ i;";
  EXPECT_TRUE(rejected(
      prove(Loop, Loop, {.CutPoints = {{{0}, {0}}, {{0}, {0}}}}), "twice"));
  EXPECT_TRUE(
      rejected(prove(Loop, Loop, pairs({{.Cells = {cellInT("m", false)}}})),
               "malformed cell"));
  std::string Nest = "loop { for (i = 0; i < 1; i = i + 1) skip; skip; }";
  EXPECT_TRUE(
      rejected(prove(Nest, Nest, pairs({{0, 0, 1, 0, false, 1, 1}, {1, 1}})),
               "different paths"));
  Path Body = {0, 1, 0, 0, 1};
  EXPECT_TRUE(rejected(prove(Loop, Loop,
                             {.Loops = {{.OldCut = 2, .NewCut = 2}},
                              .CutPoints = {{Body, Body}}}),
                       "cannot be followed"));
}

TEST(Lockstep, NeedsAsManyBranchesOnBothSides) {
  Function Old = functionAround("if (c) s = m;"),
           New = functionAround("s = m;");
  auto Aligns = [&](const Function &Other) {
    return !llvm::errorToBool(
        Alignment::create(
            {.Owners = {&Old, &Other}, .Code = {Old.Body, Other.Body}}, {},
            /*InLockstep=*/true)
            .takeError());
  };
  EXPECT_TRUE(Aligns(Old));
  EXPECT_FALSE(Aligns(New));
}

TEST(Steps, MustBeWholeAndOfOneReturnType) {
  Sites Code("s = m;");
  Site Place = Code.open(0);
  EXPECT_TRUE(rejected(Place.advance({"test", nullptr}), "no result"));
  EXPECT_TRUE(rejected(Code.advance(Place, "s = m;", {.Holds = {nullptr}}),
                       "the premise is incomplete"));
  EXPECT_EQ(llvm::toString(Code.Proof.open({7}).takeError()),
            "the function has no statement at that place");
  EXPECT_TRUE(rejected(prove("return m;", "return i64(m);"), "types"));
  EXPECT_TRUE(rejected(Code.Proof.link(Code.Proof.function(),
                                       {.Assumes = {assumption::Restrict}}),
                       "does not allow"));
}

TEST(Premises, AboutOverlapSpeakOfTheOriginalAccesses) {
  Sites Code("i32[a] = i32[b];");
  Site Place = Code.open(0);
  ASSERT_TRUE(
      accepted(Code.advance(Place, "{ i32[a] = 0; i32[a] = i32[b]; }",
                            {.Apart = {{Code.expr("a"), Code.expr("b")}}})));
  EXPECT_TRUE(rejected(
      Code.advance(Place, "i32[a] = i32[b];", {.Holds = {Code.expr("a == b")}}),
      "must be the last"));
  EXPECT_TRUE(rejected(
      Place.advance(
          {"test", Place.current(), {.By = Witness::Rule::Reordering}}),
      "come first"));
}

TEST(Functions, MustTakeTheSameParameters) {
  auto Compare = [](const std::string &Old, const std::string &New,
                    const Witness &How = {}) {
    Solver Smt;
    auto Parse = [](const std::string &Text) {
      return llvm::cantFail(parseFunction("function f" + Text));
    };
    return proveFunction(Parse(Old), Parse(New), How, Smt);
  };
  EXPECT_TRUE(accepted(Compare("(a: ptr restrict) {}", "(a: ptr) {}")));
  EXPECT_TRUE(
      rejected(Compare("(a: ptr) {}", "(a: ptr restrict) {}"), "restrict"));
  EXPECT_TRUE(rejected(Compare("(a: i32) {}", "(a: u32) {}"), "parameters"));
  EXPECT_TRUE(
      rejected(Compare("(a: i32) {}", "(a: i32, b: i32) {}"), "parameters"));
  EXPECT_TRUE(
      rejected(Compare("() {}", "() {}", {.By = Witness::Rule::Reordering}),
               "simulation"));
  EXPECT_TRUE(
      rejected(Compare("() {}", "() { label l; goto l; }"), "no label"));
}

TEST(Functions, MustBeWellFormed) {
  Function Bad = functionAround("");
  Bad.Body = makeReturn(makeOp(Op::Add, Type::integer(32, true), {}));
  Solver Smt;
  EXPECT_TRUE(rejected(proveFunction(Bad, Bad, {}, Smt)));
}

TEST(Functions, MatchVariablesByValue) {
  auto Sum = [](const std::string &Vars, const std::string &First) {
    return llvm::cantFail(parseFunction(
        "function f(n: i32) var " + Vars + "; { s = " + First +
        "; for (i = 0; i < n; i = i + 1) s = s + i; return s; }"));
  };
  Function Old = Sum("i: i32, s: i32", "0");
  Witness How = pairInOrder(Old.Body, Old.Body);
  How.CutPoints = {{{2}, {2}}};
  Solver Smt;
  EXPECT_TRUE(
      accepted(proveFunction(Old, Sum("s: i32, i: i32", "0"), How, Smt)));
  EXPECT_TRUE(
      rejected(proveFunction(Old, Sum("s: i32, i: i32", "1"), How, Smt)));
}

TEST(Solver, ThatIsMissingOrDiesProvesNothing) {
  Solver Missing("no-such-solver"), Dying("false"), Real;
  EXPECT_EQ(Missing.check("(assert false)"), Solver::Answer::Unknown);
  EXPECT_NE(Missing.failure().find("no-such-solver"), std::string::npos);
  EXPECT_EQ(Dying.check("(assert false)"), Solver::Answer::Unknown);
  EXPECT_EQ(Real.check("(assert false)"), Solver::Answer::Unsat);
  EXPECT_EQ(Real.check("(assert true)"), Solver::Answer::Sat);
  EXPECT_EQ(Real.check("(assert false) (assert (nonsense))"),
            Solver::Answer::Unknown);
}

TEST(Steps, MayNotRedescribeAnObject) {
  Sites Code("s = i32[&g];");
  Site Place = Code.open(0);
  StmtRef Forged = mapExprs(Place.current(), [](const ExprRef &E) {
    if (!E->Obj)
      return E;
    Object Constant = *E->Obj;
    Constant.ReadOnly = true;
    return makeAddr(E->Ty, std::make_shared<Object>(Constant));
  });
  EXPECT_TRUE(rejected(Place.advance({"test", Forged}), "describes an object"));
  EXPECT_TRUE(accepted(Place.advance({"test", Place.current()})));
}

TEST(Steps, GiveUpBeforeLongChainsOfStoresFillTheMemory) {
  EXPECT_TRUE(rejected(prove("for (i = 0; i < 8000; i = i + 1) i32[ptradd(a, "
                             "i, 4)] = i32[ptradd(b, i, 4)];",
                             "i32[a] = 0;"),
                       "limits"));
}

} // namespace
} // namespace loopcert::test
