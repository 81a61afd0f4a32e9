// The paper's lemmas on indep, noexit and silent, and its three loop
// transformations in the form that it gives them.

#include "RandomCminor.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Text.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

constexpr Allow NoJumps{.Jumps = false};

/// \p Property says whether its premise held, which must happen often.
void forAllSeeds(llvm::function_ref<bool(RandomCminor &, Bench &)> Property) {
  unsigned Held = 0;
  for (uint64_t Seed = 1; Seed <= 400 && !testing::Test::HasFailure(); ++Seed) {
    SCOPED_TRACE("seed " + std::to_string(Seed));
    RandomCminor Random(Seed);
    Bench B(Seed);
    Held += Property(Random, B);
  }
  EXPECT_GT(Held, 40U);
}

/// Of a program `return e;`.
ExprRef returned(const std::string &Expression) {
  return programWith("return " + Expression + ";").Body->Args[0];
}

std::string repeated(unsigned Times, const std::string &Statement) {
  std::string Text = "{";
  for (unsigned I = 0; I < Times; ++I)
    Text += Statement;
  return Text + "}";
}

/// False if a run was out of fuel.
bool expectPreserved(Bench &B, const std::string &Before,
                     const std::string &After, Census &Met) {
  Behaviours Old = B.behaviours(programWith(Before), true),
             New = B.behaviours(programWith(After), true);
  if (!allComplete(Old) || !allComplete(New))
    return false;
  Met.add(Old[0]);
  EXPECT_TRUE(forwardPreserves(Old, New)) << Before << "\n" << After;
  EXPECT_TRUE(backwardPreserves(Old, New)) << Before << "\n" << After;
  return true;
}

TEST(Indep, KeepsTheValueOfTheExpression) {
  forAllSeeds([](RandomCminor &Random, Bench &B) {
    ExprRef E = returned(Random.expression());
    Function F = programWith(Random.statement(1));
    Machine M = B.machine(F);
    std::optional<Value> Before = M.evaluate(*E);
    if (!indep(E, F.Body) || BigStep(M).execute(*F.Body).Kind != Outcome::Ok)
      return false;
    EXPECT_TRUE(M.evaluate(*E) == Before);
    return true;
  });
}

TEST(Noexit, LeavesALoopOnlyPartialRuns) {
  forAllSeeds([](RandomCminor &Random, Bench &B) {
    Function F = programWith("loop " + Random.statement(2));
    if (!noexit(F.Body->Kids[0]))
      return false;
    Machine M = B.machine(F, 1000);
    EXPECT_EQ(BigStep(M).execute(*F.Body).Kind, Outcome::Partial);
    return true;
  });
}

TEST(Silent, EmitsNothing) {
  forAllSeeds([](RandomCminor &Random, Bench &B) {
    Function F = programWith(Random.statement(2));
    if (!silent(F.Body))
      return false;
    EXPECT_FALSE(B.bigStep(F).Events.at(0));
    return true;
  });
}

TEST(Unswitching, PreservesBehaviours) {
  Census Met;
  forAllSeeds([&](RandomCminor &Random, Bench &B) {
    std::string Test = Random.expression(1);
    std::string Then = Random.statement(1, NoJumps);
    Then = "{" + Then + "if (a < b) exit 0; }";
    std::string Else = Random.statement(1, NoJumps);
    return indep(returned(Test), programWith("{" + Then + Else + "}").Body) &&
           expectPreserved(
               B, "block loop if (" + Test + ")" + Then + " else " + Else,
               "block if (" + Test + ") loop " + Then + " else loop " + Else,
               Met);
  });
  Met.expectEveryKind();
}

std::string countedLoop(unsigned Trips, const std::string &Body) {
  return "{ n = 0; block loop { if (n < " + std::to_string(Trips) +
         ") skip; else exit 0;" + Body + "n = n + 1; } }";
}

TEST(Unrolling, TheLoopRunsItsBodyExactlyMTimes) {
  forAllSeeds([](RandomCminor &Random, Bench &B) {
    unsigned Trips = Random.Roll.below(5);
    std::string Body = Random.statement(1, {.Calls = false, .Jumps = false});
    Behaviour Run =
        B.bigStep(programWith(countedLoop(Trips, "call(&put, n);" + Body)));
    EXPECT_TRUE(Run.Events.isFinite());
    EXPECT_LE(Run.Events.Prefix.size(), Trips);
    EXPECT_TRUE(!Run.Final || Run.Events.Prefix.size() == Trips);
    return !Run.Final;
  });
}

TEST(Unrolling, MoreCopiesKeepPartialRunsAndDivergence) {
  forAllSeeds([](RandomCminor &Random, Bench &B) {
    std::string Body = Random.statement(2, NoJumps);
    Behaviour Few = B.bigStep(programWith(repeated(2, Body)));
    Behaviour Many = B.bigStep(programWith(repeated(4, Body)));
    EXPECT_TRUE(Few.Kind == Behaviour::Diverges
                    ? Many == Few
                    : Many.hasPartialRun(Few.Events));
    return Few.Kind == Behaviour::Diverges;
  });
}

TEST(Unrolling, PreservesBehaviours) {
  Census Met;
  forAllSeeds([&](RandomCminor &Random, Bench &B) {
    unsigned Trips = Random.Roll.below(5);
    std::string Body = Random.statement(2, NoJumps);
    StmtRef Parsed = programWith(Body).Body;
    return indep(returned("n < 1"), Parsed) && noexit(Parsed) &&
           expectPreserved(
               B, countedLoop(Trips, Body),
               "{ n = 0;" + repeated(Trips, Body + "n = n + 1;") + "}", Met);
  });
  Met.expectEveryKind();
}

TEST(SilentLoops, MayLoseTheirBody) {
  Census Met;
  forAllSeeds([&](RandomCminor &Random, Bench &B) {
    std::string Body = Random.statement(1, {.Calls = Random.Roll.percent(30)});
    StmtRef Parsed = programWith(Body).Body;
    return noexit(Parsed) && silent(Parsed) &&
           expectPreserved(B, "{ call(&put, a); loop " + Body + "}",
                           "{ call(&put, a); loop skip; }", Met);
  });
  EXPECT_GT(Met.Silent, 0U);
  EXPECT_GT(Met.Wrong, 0U);
}

} // namespace
} // namespace loopcert::test
