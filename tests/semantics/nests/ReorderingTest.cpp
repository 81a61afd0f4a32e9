#include "Fixture.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/References.h"

namespace loopcert::test {
namespace {

const std::string I = "for (i = 0; i < n; i = i + 1) ",
                  J = "for (j = 0; j < m; j = j + 1) ";
const std::string Dependence = "a dependence through 'a' fixes the order",
                  LeavesRow =
                      "a subscript of 'a' is not affine, or may leave its row",
                  NoBijection = "an iteration is lost, added or repeated",
                  Differs = "a statement differs from its original",
                  Carries = "'t' carries a value between iterations";

/// `a[Row][Column]` in an `int a[][s]`.
std::string cell(const std::string &Row, const std::string &Column,
                 const std::string &Base = "a") {
  return "i32[ptradd(ptradd(" + Base + ", " + Row + ", s, 4), bounded(" +
         Column + ", s), 4)]";
}

std::string flat(const std::string &Index, const std::string &Base = "a") {
  return "i32[ptradd(" + Base + ", " + Index + ", 4)]";
}

class Reordering : public NestTest {
protected:
  std::map<std::string, CallEffect> Effects;

  /// Which old unit a new unit is, by their order, and the old counters.
  struct Claim {
    size_t Old;
    std::vector<std::string> Counters;
  };

  std::vector<unsigned> unitsOf(const StmtRef &S) {
    nests::Space In(F, Around, Assumes, nests::MaxDepth);
    for (const ExprRef &Condition : Given.Holds)
      nests::assumeOnEntry(In, Condition);
    std::vector<unsigned> Positions;
    if (auto Nest = llvm::expectedToOptional(nests::buildModel(In, S)))
      for (const nests::Unit &Run : Nest->Units)
        Positions.push_back(Run.Position);
    return Positions;
  }

  std::string prove(const std::string &Old, const std::string &New,
                    const std::vector<Claim> &Claims) {
    start(Old);
    forEachExpr(F.Body, [&](const ExprRef &E) {
      if (E->Obj && Effects.contains(E->Obj->Name)) {
        const_cast<Object &>(*E->Obj).Effect = Effects.at(E->Obj->Name);
        Assumes.insert(assumptionAbout(*E->Obj));
      }
    });
    StmtRef Next = llvm::cantFail(parseStmt("{" + New + "}", F));
    std::vector<unsigned> Before = unitsOf(F.Body), After = unitsOf(Next);
    Witness How{.By = Witness::Rule::Reordering, .Assumes = Assumes};
    for (size_t Index = 0; Index < std::min(Claims.size(), After.size());
         ++Index) {
      InstanceMap &Entry = How.Instances.emplace_back();
      Entry.Old = Before.empty() ? 0 : Before.at(Claims[Index].Old);
      Entry.New = After[Index];
      for (const std::string &Counter : Claims[Index].Counters)
        Entry.Counters.push_back(expr(Counter));
    }
    return outcome(proveReordering({F, Around, Given, F.Body, Next, How}));
  }

  std::string swap(const std::string &Body, const std::string &Outer = I,
                   const std::string &Inner = J,
                   const std::vector<std::string> &Counters = {"i", "j"}) {
    std::string Block = "{" + Body + "}";
    return prove(Outer + Inner + Block, Inner + Outer + Block,
                 {{0, Counters}, {1, Counters}, {2, Counters}});
  }
};

TEST_F(Reordering, InterchangeKeepsForwardDependences) {
  EXPECT_EQ(swap(cell("i", "j") + " = " + cell("i - 1", "j - 1") + ";"),
            "proved");
  EXPECT_EQ(swap(cell("i", "j") + " = " + cell("i - 1", "j + 1") + ";"),
            Dependence);
}

TEST_F(Reordering, AReadStaysBeforeALaterWrite) {
  EXPECT_EQ(swap(cell("i", "j") + " = " + cell("i + 1", "j - 1") + ";"),
            Dependence);
}

TEST_F(Reordering, ALoopThatCountsDownReversesItsDependences) {
  std::string Down = "for (j = m; j > 0; j = j - 1) ";
  EXPECT_EQ(
      swap(cell("i", "j") + " = " + cell("i - 1", "j + 1") + ";", I, Down),
      "proved");
  EXPECT_EQ(
      swap(cell("i", "j") + " = " + cell("i - 1", "j - 1") + ";", I, Down),
      Dependence);
}

TEST_F(Reordering, OneCellAndConditionalStoresCount) {
  EXPECT_EQ(swap("i32[a] = i32[a] * 3 + j;"), Dependence);
  EXPECT_EQ(
      swap("if (" + cell("i", "j", "r") + ") " + cell("i", "j") + " = j;"),
      "'a' may overlap 'r'");
  Assumes = {assumption::Restrict};
  EXPECT_EQ(swap("if (" + cell("i", "j", "r") + ") i32[a] = j;"), Dependence);
  EXPECT_EQ(
      swap("if (" + cell("i", "j", "r") + ") " + cell("i", "j") + " = j;"),
      "proved");
}

TEST_F(Reordering, AccessesAreComparedByteByByte) {
  auto Fuse = [&](const std::string &Load) {
    std::string First = flat("i") + " = 1;",
                Second = "i32[ptradd(&g, i, 4)] = i32(" + Load + ");";
    Apart = {{"a", "&g"}};
    return prove(I + First + I + Second, I + "{" + First + Second + "}",
                 {{0, {"i"}}, {1, {"i"}}});
  };
  EXPECT_EQ(Fuse("u8[ptradd(ptradd(a, i, 4), 3, 1)]"), "proved");
  EXPECT_EQ(Fuse("u8[ptradd(ptradd(a, i, 4), 7, 1)]"), Dependence);
  EXPECT_EQ(Fuse("i64[ptradd(a, i, 4)]"), Dependence);
}

TEST_F(Reordering, BasesOverlapUnlessSomethingSaysOtherwise) {
  std::string Copy = cell("i", "j") + " = " + cell("i", "j", "b") + ";";
  EXPECT_EQ(swap(Copy), "'a' may overlap 'b'");
  EXPECT_EQ(swap(cell("i", "j", "&g") + " = " + cell("j", "i", "&h") + ";"),
            "proved");
  EXPECT_EQ(swap("i32[ptr[ptradd(a, i, 8)]] = j;"),
            "a computed pointer may overlap a computed pointer");
  Apart = {{"b", "a"}};
  EXPECT_EQ(swap(Copy), "proved");
  Apart = {{"a", "a"}};
  EXPECT_EQ(swap("i32[a] = j;"), Dependence);
}

TEST_F(Reordering, TagsDoNotLicenseMovingAStore) {
  Assumes = {assumption::StrictAliasing};
  std::string First = "i32[ptradd(a, i, 4), tag \"int\"] = 1;",
              Second = "f32[ptradd(b, i, 4), tag \"float\"] = 1.0;";
  EXPECT_EQ(prove(I + First + I + Second, I + "{" + First + Second + "}",
                  {{0, {"i"}}, {1, {"i"}}}),
            "'a' may overlap 'b'");
}

TEST_F(Reordering, AFlatSubscriptMustStayInItsRow) {
  EXPECT_EQ(swap(flat("i * m + j") + " = j;"), "proved");
  EXPECT_EQ(swap(flat("i * m + m - 1 - j") + " = j;"), "proved");
  EXPECT_EQ(swap("t = i * m; p = ptradd(a, t, 4); " + flat("j", "p") + " = j;"),
            "proved");
  EXPECT_EQ(swap(flat("i * m + j") + " = " + flat("i * m + j + 1") + ";"),
            LeavesRow);
  EXPECT_EQ(swap(flat("i * s + j") + " = j;"), LeavesRow);
  Holds = {"m <= s"};
  EXPECT_EQ(swap(flat("i * s + j") + " = j;"), "proved");
  EXPECT_EQ(swap("i64[ptradd(a, i * s + j, 4)] = 0;"), LeavesRow);
}

TEST_F(Reordering, AStaleDefinitionIsNotUsed) {
  Apart = {{"a", "b"}};
  EXPECT_EQ(swap("t = j; if (i32[b]) t = 0; " + cell("i", "t") + " = j;"),
            LeavesRow);
}

TEST_F(Reordering, ASubscriptThatMayWrapIsUnknown) {
  auto Swap = [&] {
    return swap(flat("u * w + v") + " = i32(u);",
                "for (u = 0; u < z; u = u + 1) ",
                "for (v = 0; v < w; v = v + 1) ", {"u", "v"});
  };
  EXPECT_EQ(Swap(), LeavesRow);
  Holds = {"z < 1000000", "w < 1000000"};
  EXPECT_EQ(Swap(), "proved");
  EXPECT_EQ(swap(cell("i", "i32(u8(j))") + " = j;"), LeavesRow);
}

TEST_F(Reordering, AVariableMayBePrivateButNotCarried) {
  EXPECT_EQ(swap("t = i + j; " + cell("i", "j") + " = t;"), "proved");
  EXPECT_EQ(swap("t = 0; if (" + cell("i", "j") + ") t = 1; " + cell("i", "j") +
                 " = t;"),
            "proved");
  EXPECT_EQ(swap("t = t * 3 + j;"), Carries);
  EXPECT_EQ(
      swap("if (" + cell("i", "j") + ") t = j; " + cell("i", "j") + " = t;"),
      Carries);
  Outputs = {"t"};
  EXPECT_EQ(swap("t = i + j;"), "proved");
  EXPECT_EQ(swap("if (" + cell("i", "j") + ") t = j;"), Carries);
}

TEST_F(Reordering, ACounterThatIsReadLaterEndsAlike) {
  Outputs = {"j"};
  EXPECT_EQ(swap(cell("i", "j") + " = 0;"),
            "'j' is read later, and might differ");
  Holds = {"n > 0"};
  EXPECT_EQ(swap(cell("i", "j") + " = 0;"), "proved");
}

TEST_F(Reordering, ABoundMayNotMoveToWhereItGoesWrong) {
  std::string Body = cell("i", "j") + " = 0;";
  for (std::string Test :
       {"j < m - 1", "j <= m", "j < late", "j < m / s", "j != m"}) {
    std::string Inner = "for (j = 0; " + Test + "; j = j + 1) ";
    EXPECT_EQ(swap(Body, I, Inner), RiskyControl) << Test;
    std::string Old = I + Inner, New = "if (0 < n) " + Inner;
    New += I;
    EXPECT_EQ(prove(Old + Body, New + Body, {{0, {"i", "j"}}}), "proved")
        << Test;
  }
}

TEST_F(Reordering, ATriangleKeepsItsIterations) {
  auto Swap = [&](const std::string &Start) {
    std::string Body = cell("i", "j") + " = 0;";
    return prove(I + "for (j = 0; j < i; j = j + 1) " + Body,
                 "for (j = 0; j < n; j = j + 1) for (i = " + Start +
                     "; i < n; i = i + 1) " + Body,
                 {{0, {"i", "j"}}});
  };
  EXPECT_EQ(Swap("j + 1"), "proved");
  EXPECT_EQ(Swap("j"), NoBijection);
  EXPECT_EQ(Swap("j + 2"), NoBijection);
}

TEST_F(Reordering, DistributionKeepsBackwardDependences) {
  auto Split = [&](const std::string &Read) {
    std::string First = flat("i", "&g") + " = " + flat(Read) + ";",
                Second = flat("i") + " = i;";
    Apart = {{"a", "&g"}};
    return prove(I + "{" + First + Second + "}", I + First + I + Second,
                 {{0, {"i"}}, {1, {"i"}}});
  };
  EXPECT_EQ(Split("i + 1"), "proved");
  EXPECT_EQ(Split("i - 1"), Dependence);
}

class Jamming : public Reordering {
protected:
  std::string jam() {
    Apart = {{"a", "b"}};
    std::string Body = "{ t = 0; " + J + "t = t + " + cell("i", "j", "b") +
                       "; " + flat("i") + " = t; }";
    std::string Lanes = "{ t = 0; " + Second + " = 0; " + J + "{ t = t + " +
                        cell("i", "j", "b") + "; " + Second + " = " + Second +
                        " + " + cell(Row, "j", "b") + "; } " + flat("i") +
                        " = t; " + flat("i + 1") + " = " + Stored + "; }";
    return prove(I + Body,
                 "for (i = 0; " + Test + "; i = i + 2) " + Lanes + Remainder +
                     Body,
                 {{0, {"i"}},
                  {0, {"i + 1"}},
                  {1, {"i", "j"}},
                  {1, {"i + 1", "j"}},
                  {2, {"i"}},
                  {2, {"i + 1"}},
                  {0, {"i"}},
                  {1, {"i", "j"}},
                  {2, {"i"}}});
  }
  std::string Test = "i64(i) + 1 < i64(n)",
              Remainder = "for (; i < n; i = i + 1) ";
  std::string Second = "t2", Stored = "t2", Row = "i + 1";
};

TEST_F(Jamming, IsProved) {
  Outputs = {"i"};
  EXPECT_EQ(jam(), "proved");
}

TEST_F(Jamming, NeedsItsRemainder) {
  Remainder = "for (; i < n - n; i = i + 1) ";
  EXPECT_EQ(jam(), NoBijection);
}

TEST_F(Jamming, MayNotRepeatIterations) {
  Remainder = I;
  EXPECT_EQ(jam(), NoBijection);
}

TEST_F(Jamming, MayNotOverflowInItsTest) {
  Test = "i < n - 1";
  EXPECT_EQ(jam(), RiskyControl);
}

TEST_F(Jamming, NeedsAVariableForEachLane) {
  Second = Stored = "t";
  EXPECT_EQ(jam(), Carries);
}

TEST_F(Jamming, MayNotMixUpItsLanes) {
  Stored = "t";
  EXPECT_EQ(jam(), Carries);
  Stored = "t2";
  Row = "i";
  EXPECT_EQ(jam(), Differs);
}

TEST_F(Jamming, MayNotClobberAnInput) {
  Second = Stored = "s";
  EXPECT_NE(jam(), "proved");
}

TEST_F(Jamming, LeavesTheLastValueInAnOutput) {
  Outputs = {"t"};
  EXPECT_EQ(jam(), "'t' is read later, and might differ");
}

TEST_F(Reordering, ATileCounterMustNotOverflow) {
  std::string Body = cell("i", "j") + " = 0;";
  EXPECT_EQ(prove(I + J + Body,
                  "for (e = 0; e < i64(m); e = e + 32) " + I +
                      "for (j = i32(e); i64(j) < e + 32 && j < m; j = j + 1) " +
                      Body,
                  {{0, {"i", "j"}}}),
            "proved");
  EXPECT_EQ(
      prove(I + J + Body,
            "for (k = 0; k < m; k = k + 32) " + I +
                "for (j = k; j < select(k + 32 < m, k + 32, m); j = j + 1) " +
                Body,
            {{0, {"i", "j"}}}),
      RiskyControl);
}

TEST_F(Reordering, AStatementMayNotChange) {
  std::string Old = I + flat("i") + " = i + s;";
  for (const char *Value : {"i - s", "i + m", "i +% s", "(i + 1) + s"})
    EXPECT_EQ(prove(Old, I + flat("i") + " = " + Value + ";", {{0, {"i"}}}),
              Value == std::string("i + m")
                  ? "'s' carries a value between iterations"
                  : Differs);
  EXPECT_EQ(prove(Old, Old + "i32[a] = 0;", {{0, {"i"}}}),
            "a new statement has no original");
  EXPECT_EQ(prove(Old, Old, {{0, {}}}), Differs);
}

TEST_F(Reordering, ManyRunsMayNotClaimOne) {
  EXPECT_EQ(prove("t = s;", I + "t = s;", {{0, {}}}), NoBijection);
  EXPECT_EQ(prove("t = s;", "for (i = 0; i < 2; i = i + 1) t = s;", {{0, {}}}),
            NoBijection);
}

TEST_F(Reordering, NeedsStaticControl) {
  EXPECT_EQ(swap("call(a);"), "the loop holds a call or a volatile access");
  EXPECT_EQ(swap("if (i32[a]) break;"), "the loop can be left early");
  EXPECT_EQ(swap("if (i32[a]) return;"),
            "the loop holds a return, a goto or a label");
  EXPECT_EQ(swap("if (i32[a]) j = j + 1;"),
            "which iterations run depends on data");
  EXPECT_EQ(swap("j = j - 1;"), "a loop has no counter with a constant step");
  EXPECT_EQ(swap("barrier;"), "another build may have other code in the loop");
  EXPECT_EQ(swap("", I, "for (j = 0; j < i32[a]; j = j + 1) "),
            "a loop's bound is not affine, is in memory, or may wrap");
  EXPECT_EQ(swap("", I, "for (u = 0; u <= z; u = u + 1) "),
            "a loop's bound is not affine, is in memory, or may wrap");
  EXPECT_EQ(
      swap("if (" + cell("i", "j") + ") continue; " + cell("i", "j") + " = 1;"),
      "proved");
}

TEST_F(Reordering, NeedsACounterWithAFirstValue) {
  EXPECT_EQ(swap("", I, "for (j = 1; j < m; j = j * 2) "),
            "a loop has no counter with a constant step");
  EXPECT_EQ(swap("", "for (; late < n; late = late + 1) "),
            "a counter's first value is not known");
}

TEST_F(Reordering, StopsAtItsLimits) {
  std::string Long, Deep;
  for (unsigned Count = 0; Count <= nests::MaxUnits; ++Count)
    Long += "i32[a] = s;";
  EXPECT_EQ(prove(Long, Long, {}), "the nest has too many statements");
  for (unsigned Count = 0; Count <= nests::MaxDepth; ++Count)
    Deep += I;
  EXPECT_EQ(prove(Deep + "{}", Deep + "{}", {}), "the nest is too deep");
}

TEST_F(Reordering, MovesIntegerUpdatesThatCommute) {
  Outputs = {"t"};
  Set = {"t"};
  auto Swaps = [&](const std::string &Update) {
    return swap("k = " + cell("i", "j") + ";" + Update);
  };
  for (const char *Update : {"t = t +% k;", "t = t -% k;", "t = k ^ t;",
                             "t = select(t < k, t, k);", "if (k > t) t = k;"})
    EXPECT_EQ(Swaps(Update), "proved") << Update;
  for (const char *Update :
       {"t = t + k;", "t = k -% t;", "t = t *% 3 +% k;", "t = t +% (t & k);",
        "t = t +% k; t = t ^ i;", "t = t +% 1; i32[&g] = t;",
        "t = i32(i8(t)) +% k;", "t = i32(f32(t) + f32(k));",
        "if (k > t) t = i;", "if (k > t) { t = k; t2 = i; }",
        "t = select(t < k, t, i);", "if (k > t) t = k; if (i < t) t = i;"})
    EXPECT_NE(Swaps(Update), "proved") << Update;
}

TEST_F(Reordering, ProvesNothingOnceItsBudgetIsSpent) {
  start("");
  nests::Space In(F, Around, Assumes, 1);
  EXPECT_TRUE(nests::verdictOf(In, llvm::Error::success()).Proved);
  while (In.Isl.everywhere())
    continue;
  EXPECT_EQ(outcome(nests::verdictOf(In, llvm::Error::success())),
            "the nest is too complex to analyse");
}

TEST_F(Reordering, RowsAreApartOnlyIfSupposedSo) {
  auto Row = [](const std::string &Index, const std::string &Column) {
    return "i32[ptradd(ptr[ptradd(a, " + Index + ", 8)], " + Column + ", 4)]";
  };
  std::string Doubles = Row("i", "j") + " = " + Row("i", "j") + " * 2;";
  EXPECT_NE(swap(Doubles), "proved");
  Apart = {{"ptr[a]", "a"}};
  EXPECT_NE(swap(Doubles), "proved");
  Apart.emplace_back("ptr[a]", "ptr[a]");
  EXPECT_EQ(swap(Doubles), "proved");
  EXPECT_EQ(swap(Row("i", "j") + " = " + Row("i - 1", "j - 1") + ";"),
            "proved");
  EXPECT_EQ(swap(Row("i", "j") + " = " + Row("i - 1", "j + 1") + ";"),
            "a dependence through a row of 'a' fixes the order");
  EXPECT_EQ(swap(Row("i", "j") + " = i32[b];"), "a row of 'a' may overlap 'b'");
}

TEST_F(Reordering, CallsThatMaySetErrnoOtherwiseKeepTheirOrder) {
  std::string Reason =
      " may set errno, which fixes the order; build with -fno-math-errno";
  auto Splits = [&](const std::string &First, const std::string &Second) {
    return prove(I + "{" + First + Second + "}", I + First + I + Second,
                 {{0, {"i"}}, {1, {"i"}}});
  };
  Effects = {{"f", CallEffect::DomainError}, {"f2", CallEffect::RangeError}};
  EXPECT_EQ(swap("t = call(&f, i + j);"), "proved");
  EXPECT_EQ(Splits("t = call(&f, i);", "t2 = call(&f2, i);"), "'f2'" + Reason);
  EXPECT_EQ(Splits("t = call(&f, i);", "t2 = i32[a];"), "'f'" + Reason);
  Effects["f"] = CallEffect::AnyMathError;
  EXPECT_EQ(swap("t = call(&f, i + j);"), "'f'" + Reason);
  EXPECT_EQ(Splits("t = call(&f, i);", "t2 = i;"), "proved");
}

} // namespace
} // namespace loopcert::test
