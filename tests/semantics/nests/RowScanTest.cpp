#include "Fixture.h"

namespace loopcert::test {
namespace {

const std::string
    Uncovered = "the overlap test does not cover every access",
    Unsafe = "the scan of the rows may go wrong, or does more than test them",
    Changes = "a store may change a table of rows";

std::string row(const std::string &Table, const std::string &Index) {
  return "ptr[ptradd(" + Table + ", " + Index + ", 8)]";
}
std::string cell(const std::string &Table, const std::string &Index = "i") {
  return "i32[ptradd(" + row(Table, Index) + ", j, 4)]";
}
std::string nest(const std::string &Body) {
  return "for (i = 0; i < n; i = i + 1) for (j = 0; j < m; j = j + 1) {" +
         Body + "}";
}

const std::string RowSize = "u64(m) * 4", TableSize = "u64(n) * 8",
                  Sizes = "n >= 1 && m >= 1",
                  Rows = "for (k = 0; k < n; k = k + 1) ",
                  LaterRows = "for (t2 = k + 1; t2 < n; t2 = t2 + 1) ",
                  AllRows = "for (t2 = 0; t2 < n; t2 = t2 + 1) ";

std::string gaps(const std::string &A, const std::string &B,
                 const std::string &SizeB = RowSize) {
  return "u64(" + B + ") - u64(" + A + ") >= " + RowSize + " && u64(" + A +
         ") - u64(" + B + ") >= " + SizeB;
}
/// That the row `a[k]` misses \p Other.
std::string misses(const std::string &Other,
                   const std::string &Size = RowSize) {
  return "t = t & (" + gaps(row("a", "k"), Other, Size) + ");";
}
const std::string OwnTable = misses("a", TableSize);

class RowScans : public NestTest {
protected:
  RowScans() {
    Apart = {{"ptr[a]", "a"}};
    Assumes = {assumption::FlatAddresses};
  }
  std::string prove(const std::string &Body, const std::string &Scan,
                    const std::string &Test = Sizes) {
    start(nest(Body));
    return outcome(proveGuard(
        F, Around, expr(Test), Given, {F.Body}, Assumes,
        {expr("t")->Var, llvm::cantFail(parseStmt("{" + Scan + "}", F))}));
  }
  const std::string Clear = cell("a") + " = 0;";
};

TEST_F(RowScans, CoverEveryRowInUse) {
  EXPECT_EQ(prove(Clear, Rows + OwnTable), "proved");
  EXPECT_EQ(prove(Clear, "for (k = 1; k < n; k = k + 1) " + OwnTable),
            Uncovered);
  EXPECT_EQ(prove(Clear, "for (k = 0; k < n; k = k + 2) " + OwnTable,
                  Sizes + " && n < 99"),
            Uncovered);
  EXPECT_EQ(prove(Clear, Rows + "if (k != s) " + OwnTable), Uncovered);
  EXPECT_EQ(prove(Clear, Rows + misses("a", TableSize + " - 1")), Uncovered);
}

TEST_F(RowScans, CoverEveryPairOfRows) {
  Apart.emplace_back("ptr[a]", "ptr[a]");
  auto With = [&](const std::string &Pairs) {
    return Rows + "{" + OwnTable + Pairs + "}";
  };
  std::string Pair = misses(row("a", "t2"));
  EXPECT_EQ(prove(Clear, With(LaterRows + Pair)), "proved");
  EXPECT_EQ(prove(Clear, With("")), Uncovered);
  EXPECT_EQ(prove(Clear, With("for (t2 = k + 2; t2 < n; t2 = t2 + 1) " + Pair),
                  Sizes + " && n < 99"),
            Uncovered);
  EXPECT_EQ(
      prove(Clear, With(LaterRows + "t = t & (u64(" + row("a", "t2") +
                        ") - u64(" + row("a", "k") + ") >= " + RowSize + ");")),
      Uncovered);

  Apart.back().second = "ptr[b]";
  std::string Copy = cell("a") + " = " + cell("b") + ";",
              OtherTable = misses("b", TableSize);
  EXPECT_EQ(prove(Copy, With(OtherTable + AllRows + misses(row("b", "t2")))),
            "proved");
  EXPECT_EQ(prove(Copy, With(OtherTable + misses(row("b", "k")))), Uncovered);
  EXPECT_EQ(prove(Copy, With(OtherTable + LaterRows + misses(row("b", "t2")))),
            Uncovered);
  EXPECT_EQ(prove(Copy, With(AllRows + misses(row("b", "t2")))), Changes);
}

TEST_F(RowScans, ReadOnlyEntriesThatTheNestIsSureToRead) {
  EXPECT_EQ(prove(Clear, "for (k = 0; k <= n; k = k + 1) " + OwnTable,
                  Sizes + " && n < 99"),
            Unsafe);
  EXPECT_EQ(prove(Clear, Rows + OwnTable, "n >= 1 && m >= 0"), Unsafe);
  EXPECT_EQ(prove("if (i32[b]) " + Clear, Rows + OwnTable), Unsafe);
  EXPECT_EQ(prove("i32[b] = s && " + cell("a") + ";", Rows + OwnTable), Unsafe);
  EXPECT_EQ(prove(cell("a", "2 * i") + " = 0;", Rows + OwnTable), Unsafe);
  EXPECT_EQ(prove("if (i32[b]) break;" + Clear, Rows + OwnTable),
            "the loop can be left early");
  EXPECT_EQ(prove(Clear, Rows + OwnTable + Rows + misses(row("b", "k"))),
            Unsafe);
}

TEST_F(RowScans, EndAndOnlyClearTheirFlag) {
  std::string Scan = Rows + OwnTable;
  for (const std::string &More :
       {std::string("t = 1;"), std::string("unset t;"),
        std::string("i32[b] = 0;"), "t = t | (" + gaps("a", "b") + ");",
        "t = 1 & (" + gaps("a", "b") + ");", std::string("t = t & (n / m);"),
        "t = t & (" + gaps("a", "b", "u64(n + m)") + ");",
        "t = t & (" + gaps("a", "p") + ");",
        "for (k = 0; k <= s; k = k + 1) skip;" + Scan})
    EXPECT_EQ(prove(Clear, Scan + More), Unsafe) << More;
  EXPECT_NE(prove(Clear, Scan + "while (s) skip;"), "proved");
}

TEST_F(RowScans, NeedTablesThatNothingChanges) {
  std::string Scan = Rows + OwnTable;
  EXPECT_EQ(prove(Clear + row("a", "i") + " = b;", Scan), Changes);
  EXPECT_EQ(prove(Clear + "i32[b] = 0;", Scan), Changes);
  EXPECT_EQ(prove(Clear + "i32[ptr[ptr[b]]] = 0;", Scan),
            "an access goes through a computed pointer");
  // A table that is only named counts too.
  Apart = {{"ptr[a]", "b"}};
  start(nest("i32[a] = 0;"));
  EXPECT_EQ(
      outcome(proveGuard(F, Around, expr(Sizes), Given, {F.Body}, Assumes)),
      Changes);
  start(nest("call(&f); u = u64[a];"));
  EXPECT_EQ(
      outcome(proveGuard(F, Around, expr(Sizes), Given, {F.Body}, Assumes)),
      "the loop holds a call or a volatile access");
}

TEST_F(RowScans, NeedAPremiseAboutRows) {
  Apart = {};
  EXPECT_EQ(prove(Clear, Rows + OwnTable), "there are no rows to scan");
}

} // namespace
} // namespace loopcert::test
