// The search proposes only invariants that it believes in, so these tests hand
// the checker false ones directly.

#include "semantics/proof/Invariant.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

/// The invariant says that a variable counts the iterations.
class CheckingAnInvariant : public testing::Test {
protected:
  CheckingAnInvariant() {
    Claimed.Iterations = T.bounded("laps", 3, Number(0), std::nullopt);
    Claimed.Bound = T.truth(true);
    Claimed.Places = {{Place::Value, NewSide, 0, &Counter}};
    Claimed.At = stateWith(Claimed.Iterations);
  }

  Joint stateWith(Term Value) {
    State Now{.Vars = {{0, {Value, T.truth(true)}}},
              .Mem = T.symbol(Sort::Memory, {}, "memory", 0),
              .Alive = T.truth(true)};
    Joint Both{.Sides = {Now, Now}};
    Both.Given.Path = T.truth(true);
    return Both;
  }

  bool admits(Term Value, bool IsEntry) {
    Joint Arrival = stateWith(Value);
    return !P.findUnproved(Arrival.Given,
                           Claimed.goalsFor(Arrival, IsEntry, P));
  }

  Term iterationsPlus(int64_t Count) {
    return T.add(Claimed.Iterations, T.number(Count));
  }

  Solver Smt;
  Prover P{Smt, Effort::Syntactic, 64, {}, {}};
  Terms &T = P.T;
  Variable Counter{"i", Type::integer(32, true)};
  Invariant Claimed;
};

TEST_F(CheckingAnInvariant, ComparesEachPlace) {
  EXPECT_TRUE(admits(T.number(0), true));
  EXPECT_FALSE(admits(T.number(1), true));
  EXPECT_TRUE(admits(iterationsPlus(1), false));
  EXPECT_FALSE(admits(iterationsPlus(2), false));
}

TEST_F(CheckingAnInvariant, RequiresItsBoundOfTheNextIteration) {
  Claimed.Bound = T.atMost(Claimed.Iterations, T.number(100000));
  EXPECT_TRUE(admits(T.number(0), true));
  EXPECT_FALSE(admits(iterationsPlus(1), false));
}

} // namespace
} // namespace loopcert::test
