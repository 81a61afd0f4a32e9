// Variables that a premise defines, and the cells that they stand for.

#include "Sites.h"

namespace loopcert::test {
namespace {

using Rule = Witness::Rule;

std::string loop(const std::string &Body, const std::string &Bound = "n") {
  return "for (i = 0; i < " + Bound + "; i = i + 1) {" + Body + "}";
}

/// One site, with the new variables v and v2.
class Defining {
public:
  explicit Defining(const std::string &Old)
      : Code(Old, {assumption::FlatAddresses}), Old(Old), Place(Code.open(0)) {
    for (const char *Name : {"v", "v2"})
      Code.Proof.addVariable({.Name = Name, .Ty = Type::integer(32, true)});
  }

  Definition defines(const std::string &Var, const std::string &Value) {
    return {Code.expr(Var)->Var, Code.expr(Value)};
  }
  Verdict step(Rule By, const std::string &New, Premise Supposes = {}) {
    StmtRef Result = llvm::cantFail(parseStmt(New, Code.Proof.function()));
    Witness How = pairInOrder(Place.current(), Result);
    How.By = By;
    How.Assumes = {assumption::FlatAddresses};
    return Place.advance({"test", Result, How, std::move(Supposes)});
  }
  /// Changes nothing, but has v set to \p Value beforehand.
  Verdict loads(const std::string &Value) {
    return step(Rule::Simulation, Old, {.Definitions = {defines("v", Value)}});
  }
  Verdict forwards(const std::string &New, const std::string &Load) {
    return step(Rule::Forwarding, New, {.Definitions = {defines("v", Load)}});
  }
  Verdict closes(const std::string &Load, const std::string &Test,
                 const std::string &New) {
    return step(Rule::Versioning, "{ { unset v; v = " + Load + "; } if (" +
                                      Test + ") " + New + " else " + Old +
                                      " }");
  }

  Sites Code;
  std::string Old;
  Site Place;
};

TEST(Definitions, LoadOnlyWhatTheStatementIsSureToLoad) {
  std::string Sum = "s = s ^ i32[a];";
  EXPECT_TRUE(accepted(Defining(loop("s = s ^ i;", "i32[a]")).loads("i32[a]")));
  EXPECT_TRUE(accepted(Defining(loop(Sum)).loads("select(n > 0, i32[a], 0)")));
  EXPECT_TRUE(rejected(Defining(loop(Sum)).loads("i32[a]"), "load"));
  EXPECT_TRUE(
      rejected(Defining(loop(Sum)).loads("select(n >= 0, i32[a], 0)"), "load"));
  for (const char *Before :
       {"if (c) ", "call(&f);", "if (m) exit 1;", "while (m) skip;"})
    EXPECT_TRUE(rejected(
        Defining(loop(Before + Sum)).loads("select(n > 0, i32[a], 0)"), "load"))
        << Before;
}

TEST(Definitions, MustNotGoWrong) {
  EXPECT_TRUE(rejected(Defining(loop("s = s ^ n ^ m;")).loads("n / m")));
  EXPECT_TRUE(rejected(Defining(loop("s = s ^ n ^ m;")).loads("n + m")));
}

TEST(Definitions, SetNewVariablesFromInputs) {
  Defining Sum(loop("s = s ^ m;"));
  auto Defines = [&](std::vector<Definition> List) {
    return Sum.step(Rule::Simulation, Sum.Old,
                    {.Definitions = std::move(List)});
  };
  EXPECT_TRUE(rejected(Defines({Sum.defines("m", "n")}), "inputs"));
  EXPECT_TRUE(rejected(Defines({Sum.defines("v", "v2")}), "inputs"));
  EXPECT_TRUE(rejected(Defines({Sum.defines("v", "i64(n)")}), "inputs"));
  EXPECT_TRUE(rejected(Defines({Sum.defines("v", "n"), Sum.defines("v", "m")}),
                       "inputs"));
  EXPECT_TRUE(
      accepted(Defines({Sum.defines("v", "n"), Sum.defines("v2", "v")})));
}

TEST(Definitions, UnderAPremiseNeedATestThatImpliesIt) {
  auto Loads = [](const std::string &Value) {
    Defining Sum("if (m == 1) s = i32[a];");
    EXPECT_TRUE(accepted(Sum.step(Rule::Simulation, "s = i32[a];",
                                  {.Holds = {Sum.Code.expr("m == 1")}})));
    return Sum.step(Rule::Simulation, "s = i32[a];",
                    {.Definitions = {Sum.defines("v", Value)}});
  };
  EXPECT_TRUE(accepted(Loads("select(m == 1, i32[a], 0)")));
  EXPECT_TRUE(rejected(Loads("select(m > 0, i32[a], 0)")));
  EXPECT_TRUE(rejected(Loads("i32[a]")));
}

const std::string Clear = "u8[ptradd(b, i, 1)] = 0;";

std::string gaps(const std::string &Cell, const std::string &Bytes) {
  return "u64(b) - u64(a) >= " + Cell + " && u64(a) - u64(b) >= " + Bytes;
}

TEST(Forwarding, NeedsATestThatCoversTheCell) {
  auto Closes = [](const std::string &Test,
                   const std::string &Load = "i32[a]") {
    Defining Fill(loop(Clear, "i32[a]"));
    EXPECT_TRUE(accepted(Fill.forwards(loop(Clear, "v"), "i32[a]")));
    EXPECT_FALSE(Fill.Place.isClosed());
    return Fill.closes(Load, Test, loop(Clear, "v"));
  };
  EXPECT_TRUE(accepted(Closes(gaps("4", "u64(v)"))));
  EXPECT_TRUE(rejected(Closes(gaps("3", "u64(v)"))));
  EXPECT_TRUE(rejected(Closes(gaps("4", "u64(v) - 1"))));
  EXPECT_TRUE(rejected(Closes("1")));
  EXPECT_TRUE(rejected(Closes(gaps("4", "u64(v)"), "n"), "not a test"));
}

TEST(Forwarding, GivesUpAtACallOrAStoreThatItCannotPlace) {
  for (const char *Other :
       {"call(&f);", "u8[ptr[b]] = 0;", "u8[ptradd(a, 3, 1)] = 0;"}) {
    Defining Fill(loop(Clear + Other, "i32[a]"));
    ASSERT_TRUE(accepted(Fill.forwards(loop(Clear + Other, "v"), "i32[a]")));
    EXPECT_TRUE(rejected(
        Fill.closes("i32[a]", gaps("4", "u64(v)"), loop(Clear + Other, "v"))))
        << Other;
  }
}

TEST(Forwarding, FollowsStoresToTheCell) {
  std::string Count = loop("i32[a] = i32[a] ^ i;"),
              Load = "select(n > 0, i32[a], 0)";
  EXPECT_TRUE(accepted(
      Defining(Count).forwards(loop("{ v = v ^ i; i32[a] = v; }"), Load)));
  EXPECT_TRUE(
      rejected(Defining(Count).forwards(loop("i32[a] = v ^ i;"), Load)));
  EXPECT_TRUE(rejected(Defining(Count).forwards(loop("v = v ^ i;"), Load)));
}

TEST(Forwarding, NeedsOneVariableForEachFixedCell) {
  Defining Walk(loop("a = ptradd(a, 1, 4);", "i32[a]"));
  EXPECT_TRUE(
      rejected(Walk.forwards(loop("a = ptradd(a, 1, 4);", "v"), "i32[a]"),
               "may change"));
  Defining Fill(loop(Clear, "i32[a]"));
  EXPECT_TRUE(
      rejected(Fill.step(Rule::Forwarding, loop(Clear, "v"),
                         {.Definitions = {Fill.defines("v", "i32[a]"),
                                          Fill.defines("v2", "i32[a]")}}),
               "twice"));
  EXPECT_TRUE(
      rejected(Fill.step(Rule::Forwarding, loop(Clear, "v"),
                         {.Apart = {{Fill.Code.expr("a"), Fill.Code.expr("b")}},
                          .Definitions = {Fill.defines("v", "i32[a]")}}),
               "overlap test"));
}

TEST(Inlining, ComesBeforeAnyPremise) {
  Defining Sum(loop("s = s ^ m;"));
  EXPECT_TRUE(rejected(
      Sum.step(Rule::Inlining, Sum.Old, {.Holds = {Sum.Code.expr("m == 1")}}),
      "premise"));
}

TEST(ValueClaims, AreProvedNotBelieved) {
  auto Counts = [](const std::string &Index, const std::string &Claimed,
                   unsigned TripBits = 31) {
    Function F = functionAround("");
    auto Parsed = [&](const std::string &Text) {
      return llvm::cantFail(parseExpr(Text, F));
    };
    return prove("t = 0;" + loop("i32[ptradd(a, t, 4)] = 0; t = t + 1;"),
                 loop("i32[ptradd(a, " + Index + ", 4)] = 0;"),
                 pairs({{.Values = {{Parsed("t")->Var, Parsed(Claimed)}},
                         .TripBits = TripBits}}));
  };
  EXPECT_TRUE(accepted(Counts("i", "i")));
  EXPECT_TRUE(rejected(Counts("0", "0")));
  EXPECT_TRUE(rejected(Counts("i & 255", "i & 255", 8)));
  EXPECT_TRUE(rejected(Counts("i", "a"), "malformed value"));
  EXPECT_TRUE(rejected(Counts("i", "i", 65)));
}

TEST(Definitions, NeedNoTestOfTheirOwnValue) {
  auto Closes = [](const std::string &Value, const std::string &Claimed) {
    Defining Chain(loop("s = s ^ i;", Claimed));
    std::string New = loop("s = s ^ i;", "v");
    EXPECT_TRUE(
        accepted(Chain.step(Rule::Simulation, New,
                            {.Holds = {Chain.Code.expr("v == " + Claimed)},
                             .Definitions = {Chain.defines("v", Value)}})));
    return Chain.step(Rule::Versioning,
                      "{ { unset v; v = " + Value + "; } " + New + " }");
  };
  EXPECT_TRUE(accepted(Closes("n * m", "n * m")));
  EXPECT_TRUE(rejected(Closes("n", "n * m"), "leaves out a premise"));
}

std::string entry(const std::string &Index) {
  return "ptr[ptradd(a, " + Index + ", 8)]";
}

TEST(Rows, MissEachOtherOnlyAtOtherEntries) {
  auto Forwards = [](const std::string &Other, bool AreApart) {
    std::string Own = "i32[" + entry("n") + "]",
                Stores = Own + " = 1; i32[" + entry(Other) + "] = 2; s = ";
    Defining Chain("{" + Stores + Own + "; }");
    Premise Rows{.Apart = {{Chain.Code.expr("ptr[a]"),
                            Chain.Code.expr(AreApart ? "ptr[a]" : "a")}}};
    return Chain.step(Rule::Simulation, "{" + Stores + "1; }", Rows).Proved;
  };
  EXPECT_TRUE(Forwards("n + 1", true));
  EXPECT_FALSE(Forwards("n + 1", false));
  EXPECT_FALSE(Forwards("m", true));
}

TEST(Rows, AreScannedWithVariablesOfTheScansOwn) {
  auto Closes = [](const std::string &Flag, const std::string &Counter,
                   const std::string &Between = "") {
    std::string Old = loop("i32[" + entry("i") + "] = m; s = s ^ 1;"),
                Row = "u64(" + entry(Counter) + ")";
    Defining Chain(Old);
    EXPECT_TRUE(accepted(Chain.step(
        Rule::Simulation, Old,
        {.Apart = {{Chain.Code.expr("ptr[a]"), Chain.Code.expr("a")}}})));
    return Chain.step(
        Rule::Versioning,
        "{ { unset " + Flag + "; " + Flag + " = n >= 0; } if (" + Flag +
            ") for (" + Counter + " = 0; " + Counter + " < n; " + Counter +
            " = " + Counter + " + 1) " + Flag + " = " + Flag + " & (u64(a) - " +
            Row + " >= 4 && " + Row + " - u64(a) >= u64(n) * 8); " + Between +
            "if (" + Flag + ") " + Old + " else " + Old + " }");
  };
  EXPECT_TRUE(accepted(Closes("v", "v2")));
  EXPECT_TRUE(rejected(Closes("s", "v2"), "not a test"));
  EXPECT_TRUE(rejected(Closes("v", "s"), "not a test"));
  EXPECT_TRUE(rejected(Closes("v", "v2", "v = 1; "), "not a test"));
}

TEST(Products, OfAClampAreKnownInEachArm) {
  std::string Old = "if (n > 0) s = select(n > 0, n - 1, c) * m;";
  EXPECT_TRUE(accepted(prove(Old, "if (n > 0) s = (n - 1) * m;")));
  EXPECT_TRUE(rejected(prove(Old, "if (n > 0) s = c * m;")));
}

} // namespace
} // namespace loopcert::test
