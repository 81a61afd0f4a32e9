#include "Fixture.h"

namespace loopcert::test {
namespace {

const std::string Uncovered = "the overlap test does not cover every access",
                  Unsafe = "the run-time test may go wrong";
const std::string Sum =
    "for (i = 0; i < n; i = i + 1) i32[a] = i32[a] + i32[ptradd(b, i, 4)];";

/// That \p SizeA bytes from \p A miss \p SizeB bytes from \p B.
std::string gaps(const std::string &SizeA, const std::string &SizeB,
                 const std::string &A = "u64(a)",
                 const std::string &B = "u64(b)") {
  return "(" + B + ") - (" + A + ") >= " + SizeA + " && (" + A + ") - (" + B +
         ") >= " + SizeB;
}

class Guard : public NestTest {
protected:
  Guard() {
    Apart = {{"a", "b"}};
    Assumes = {assumption::FlatAddresses};
  }
  std::string prove(const std::string &Original, const std::string &Test) {
    start(Original);
    return outcome(proveGuard(F, Around, expr(Test), Given,
                              {Given.Apart.empty() ? nullptr : F.Body},
                              Assumes));
  }
};

TEST_F(Guard, CoversEveryByte) {
  EXPECT_EQ(prove(Sum, gaps("4", "u64(n) * 4")), "proved");
  EXPECT_EQ(prove(Sum, gaps("3", "u64(n) * 4")), Uncovered);
  EXPECT_EQ(prove(Sum, gaps("4", "u64(n) * 4 - 1")), Uncovered);
  EXPECT_EQ(prove(Sum, gaps("4", "u64(n) * 4", "u64(a)", "u64(b) + 4")),
            Uncovered);
  EXPECT_EQ(prove(Sum, gaps("4", "u64(n) * 4 + 4", "u64(a)", "u64(b) - 4")),
            "proved");
}

TEST_F(Guard, NeedsBothGapsBetweenTheSamePoints) {
  EXPECT_EQ(prove(Sum, "u64(b) - u64(a) >= 4"), Uncovered);
  EXPECT_EQ(
      prove(Sum, "(u64(b) + 8) - u64(a) >= 4 && u64(a) - u64(b) >= u64(n) * 4"),
      Uncovered);
  EXPECT_EQ(prove(Sum, "u64(b) - u64(a) >= 4 || u64(a) - u64(b) >= u64(n) * 4"),
            Unsafe);
}

TEST_F(Guard, NeedsFlatAddresses) {
  Assumes = {};
  EXPECT_EQ(prove(Sum, gaps("4", "u64(n) * 4")),
            "an overlap test needs flat addresses");
}

TEST_F(Guard, ASizeMayNotWrap) {
  std::string Matrix =
      "for (i = 0; i < n; i = i + 1) for (j = 0; j < m; j = j + 1) "
      "f64[a] = f64[ptradd(ptradd(b, i, m, 8), bounded(j, m), 8)];";
  std::string Test = gaps("8", "u64(n) * u64(m) * 8");
  EXPECT_EQ(prove(Matrix, Test), Uncovered);
  EXPECT_EQ(prove(Matrix, "n < 1000000 && " + Test), "proved");
  EXPECT_EQ(prove(Sum, gaps("4", "u64(u32(n) * 4)")), Uncovered);
}

TEST_F(Guard, NeverGoesWrong) {
  EXPECT_EQ(prove(Sum, gaps("4", "u64(n * 4)")), Unsafe);
  EXPECT_EQ(prove(Sum, "n + 1 > 0 && " + gaps("4", "u64(n) * 4")), Unsafe);
  EXPECT_EQ(prove(Sum, "late > 0 && " + gaps("4", "u64(n) * 4")), Unsafe);
  EXPECT_EQ(prove(Sum, "i32[a] && " + gaps("4", "u64(n) * 4")), Unsafe);
  EXPECT_EQ(prove(Sum, "n < 9 && n + 1 > 0 && " + gaps("4", "u64(n) * 4")),
            "proved");
}

TEST_F(Guard, TestsEachPremise) {
  Apart = {};
  Holds = {"m <= s"};
  EXPECT_EQ(prove(Sum, "n > 0 && m <= s"), "proved");
  EXPECT_EQ(prove(Sum, "n > 0 || m <= s"),
            "the run-time test leaves out a premise");
}

TEST_F(Guard, FollowsCopiesOfAPointer) {
  std::string Test = gaps("4", "u64(n) * 4"),
              Loop = "for (i = 0; i < n; i = i + 1) ";
  EXPECT_EQ(prove(Loop + "{ p = ptradd(b, i, 4); i32[a] = i32[p]; }", Test),
            "proved");
  EXPECT_EQ(prove(Loop + "{ p = ptradd(b, i, 8); i32[a] = i32[p]; }", Test),
            Uncovered);
  EXPECT_EQ(
      prove("p = b; " + Loop + "{ i32[a] = i32[p]; p = ptradd(p, 8, 1); }",
            Test),
      "an access goes through a computed pointer");
}

TEST_F(Guard, ASizeIsOfTheValuesOnEntry) {
  EXPECT_EQ(prove("n = m; " + Sum, gaps("4", "u64(n) * 4")), Uncovered);
}

TEST_F(Guard, AnyAccessToAnObjectIsWithinIt) {
  Apart = {{"a", "&g"}};
  std::string Lookup =
      "for (i = 0; i < n; i = i + 1) i32[a] = i32[ptradd(&g, i32[a], 4)];";
  EXPECT_EQ(prove(Lookup, gaps("4", "400", "u64(a)", "u64(&g)")), "proved");
  EXPECT_EQ(prove(Lookup, gaps("4", "396", "u64(a)", "u64(&g)")), Uncovered);
}

TEST_F(Guard, FollowsABoundThatIsAProduct) {
  auto Loop = [](const std::string &Bound) {
    return "for (i = 0; i < " + Bound +
           "; i = i + 1) i32[a] = i32[ptradd(b, i, 4)];";
  };
  std::string Small = "n >= 0 && n < 30000 && m >= 0 && m < 30000 && ",
              Size = "u64(n) * u64(m) * 4";
  EXPECT_EQ(prove(Loop("n * m"), Small + gaps("4", Size)), "proved");
  EXPECT_EQ(prove(Loop("n * m"), Small + gaps("4", Size + " - 1")), Uncovered);
  EXPECT_EQ(prove(Loop("n * m + 1"), Small + gaps("4", Size)), Uncovered);
  EXPECT_EQ(prove(Loop("n * n"), Small + gaps("4", Size)), Uncovered);
  EXPECT_EQ(
      prove(Loop("i32(u32(n) * u32(m) - 1)"), Small + gaps("4", Size + " - 4")),
      Uncovered);
}

} // namespace
} // namespace loopcert::test
