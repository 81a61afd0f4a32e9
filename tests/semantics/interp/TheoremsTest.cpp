// The paper's results on behaviours and on the two semantics, as properties of
// random programs. docs/paper.md says which test is which.

#include "RandomCminor.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

/// Checks a property of random programs, among them every kind of behaviour.
void forAllPrograms(
    llvm::function_ref<void(const Function &, Bench &)> Property) {
  Census Met;
  for (uint64_t Seed = 1; Seed <= 400 && !testing::Test::HasFailure(); ++Seed) {
    Function F = randomProgram(Seed);
    SCOPED_TRACE("seed " + std::to_string(Seed) + "\n" + toText(F));
    Bench B(Seed);
    Met.add(B.smallStep(F));
    Property(F, B);
  }
  Met.expectEveryKind();
}

/// \p F with each expression of the kind \p From turned into \p To.
Function withOperator(Function F, Op From, Op To) {
  std::function<ExprRef(const ExprRef &)> InExpr = [&](const ExprRef &E) {
    Expr New = *E;
    std::ranges::transform(New.Args, New.Args.begin(), InExpr);
    New.Kind = E->Kind == From ? To : E->Kind;
    return make(std::move(New));
  };
  std::function<StmtRef(const StmtRef &)> InStmt = [&](const StmtRef &S) {
    Stmt New = *S;
    std::ranges::transform(New.Args, New.Args.begin(), InExpr);
    std::ranges::transform(New.Kids, New.Kids.begin(), InStmt);
    return make(std::move(New));
  };
  F.Body = InStmt(F.Body);
  return F;
}

/// For relatives of a program that are, by turns, equivalent to it, better
/// defined, less defined and different.
void forAllPairs(
    llvm::function_ref<void(const Behaviours &, const Behaviours &)> Property) {
  unsigned Preserving = 0, Other = 0;
  forAllPrograms([&](const Function &F, Bench &B) {
    Behaviours Old = B.behaviours(F);
    if (!allComplete(Old))
      return;
    for (auto [From, To] : {std::pair(Op::Div, Op::BitAnd),
                            {Op::BitAnd, Op::Rem},
                            {Op::Lt, Op::Le}}) {
      Behaviours New = B.behaviours(withOperator(F, From, To));
      if (!allComplete(New))
        continue;
      ++(forwardPreserves(Old, New) ? Preserving : Other);
      Property(Old, New);
    }
  });
  EXPECT_GT(Preserving, 50U);
  EXPECT_GT(Other, 50U);
}

TEST(PartialRuns, TheEmptyTraceIsOne) {
  forAllPrograms([](const Function &F, Bench &B) {
    for (const Behaviour &Run : {B.smallStep(F, 0), B.bigStep(F, 0)}) {
      EXPECT_EQ(Run.Kind, Behaviour::Partial);
      EXPECT_FALSE(Run.Events.at(0));
    }
  });
}

/// Steps until there are \p Count events, or for a long time.
Trace stepUntil(const Function &F, Bench &B, size_t Count) {
  Machine M = B.machine(F);
  SmallStep Steps(M, *F.Body);
  while (M.Emitted.size() < Count && M.spendFuel() && Steps.step()) {
  }
  return {M.Emitted};
}

TEST(PartialRuns, AreClosedUnderPrefixes) {
  forAllPrograms([](const Function &F, Bench &B) {
    Behaviour Whole = B.bigStep(F, Bench::Fuel / 8);
    for (size_t Count = 1; Count < 6 && Whole.Events.at(Count - 1); ++Count)
      EXPECT_TRUE(stepUntil(F, B, Count) == Whole.Events.take(Count));
  });
}

TEST(PartialRuns, EachExtendsToABehaviour) {
  forAllPrograms([](const Function &F, Bench &B) {
    Behaviour Whole = B.smallStep(F, 4 * Bench::Fuel);
    for (uint64_t Fuel : {3, 10, 30, 100}) {
      Behaviour Start = B.bigStep(F, Fuel);
      EXPECT_TRUE(Start.Kind == Behaviour::Partial
                      ? Whole.hasPartialRun(Start.Events)
                      : Start == Whole);
    }
  });
}

/// The events of many more steps than it took to find a repeated state.
Trace keepStepping(const Function &F, Bench &B) {
  Machine M = B.machine(F);
  SmallStep Steps(M, *F.Body);
  for (uint64_t Step = 0; Step < 2 * Bench::Fuel; ++Step) {
    Steps.step();
    if (!M.Emitted.empty() && !M.Emitted.back().Returns)
      break;
  }
  return {M.Emitted};
}

TEST(PartialRuns, AreCompact) {
  forAllPrograms([](const Function &F, Bench &B) {
    Behaviour Run = B.smallStep(F);
    if (!Run.reacts())
      return;
    Trace Long = keepStepping(F, B);
    EXPECT_GT(Long.Prefix.size(),
              Run.Events.Prefix.size() + Run.Events.Cycle.size());
    EXPECT_TRUE(Run.hasPartialRun(Long));
  });
}

TEST(Divergence, AFiniteTraceIsAllThatIsEverEmitted) {
  forAllPrograms([](const Function &F, Bench &B) {
    Behaviour Run = B.smallStep(F);
    EXPECT_TRUE(!Run.divergesSilently() || keepStepping(F, B) == Run.Events);
  });
}

TEST(GoingWrong, IsAPartialRunThatNothingExtends) {
  forAllPrograms([](const Function &F, Bench &B) {
    Behaviour Run = B.smallStep(F);
    if (Run.Kind != Behaviour::GoesWrong)
      return;
    Machine M = B.machine(F, 10 * Bench::Fuel);
    EXPECT_EQ(BigStep(M).execute(*F.Body).Kind, Outcome::Partial);
    EXPECT_GT(M.Fuel, 0U);
    EXPECT_TRUE(M.Emitted == Run.Events.Prefix);
  });
}

TEST(SmallStepSemantics, AStepEmitsAtMostOneEvent) {
  forAllPrograms([](const Function &F, Bench &B) {
    Machine M = B.machine(F, 500);
    SmallStep Steps(M, *F.Body);
    for (size_t Before = 0; M.spendFuel() && Steps.step();
         Before = M.Emitted.size())
      ASSERT_LE(M.Emitted.size(), Before + 1);
  });
}

TEST(BigStepSemantics, IsSoundAndComplete) {
  forAllPrograms([](const Function &F, Bench &B) {
    Behaviour Small = B.smallStep(F), Big = B.bigStep(F);
    EXPECT_TRUE(consistent(Small, Big));
    // With more fuel, each finds what the other found.
    EXPECT_TRUE(Small.Kind == Behaviour::Partial ||
                B.bigStep(F, 200 * Bench::Fuel) == Small);
    EXPECT_TRUE(Big.Kind == Behaviour::Partial ||
                B.smallStep(F, 200 * Bench::Fuel) == Big);
  });
}

TEST(BigStepSemantics, IsEquivalentToSmallStep) {
  forAllPrograms([](const Function &F, Bench &B) {
    Behaviours Small = B.behaviours(F), Big = B.behaviours(F, true);
    EXPECT_TRUE(!allComplete(Small) || !allComplete(Big) ||
                equivalent(Small, Big));
  });
}

TEST(BothSemantics, AreDeterminate) {
  forAllPrograms([](const Function &F, Bench &B) {
    EXPECT_TRUE(isDeterminate(B.behaviours(F)));
    EXPECT_TRUE(isDeterminate(B.behaviours(F, true)));
  });
}

TEST(BothSemantics, AreReceptive) {
  forAllPrograms([](const Function &F, Bench &B) {
    Behaviour Seen = B.smallStep(F, Bench::Fuel / 8);
    for (bool Big : {false, true})
      EXPECT_TRUE(isReceptive(Seen, 3, 99, [&](std::vector<uint64_t> Script) {
        B.Input.Script = std::move(Script);
        return Big ? B.bigStep(F, Bench::Fuel / 4)
                   : B.smallStep(F, Bench::Fuel / 4);
      }));
  });
}

/// The three implications that make up forward preservation.
bool preservesEachJudgment(const Behaviours &Old, const Behaviours &New) {
  return std::ranges::all_of(Old, [&](const Behaviour &Was) {
    return std::ranges::any_of(New, [&](const Behaviour &Is) {
      if (Was.Kind == Behaviour::GoesWrong)
        return Is.hasPartialRun(Was.Events);
      return Is.Kind == Was.Kind && !firstDifference(Is.Events, Was.Events) &&
             (!Was.Final || !firstDeparture(*Is.Final, *Was.Final));
    });
  });
}

TEST(Preservation, ForwardIsTheThreeImplications) {
  forAllPairs([](const Behaviours &Old, const Behaviours &New) {
    EXPECT_EQ(forwardPreserves(Old, New), preservesEachJudgment(Old, New));
  });
}

TEST(Preservation, ForwardImpliesBackward) {
  forAllPairs([](const Behaviours &Old, const Behaviours &New) {
    EXPECT_TRUE(!forwardPreserves(Old, New) || backwardPreserves(Old, New));
  });
}

TEST(Preservation, ForwardBothWaysIsEquivalence) {
  forAllPairs([](const Behaviours &Old, const Behaviours &New) {
    EXPECT_EQ(forwardPreserves(Old, New) && forwardPreserves(New, Old),
              equivalent(Old, New));
  });
}

TEST(Preservation, IsTransitive) {
  unsigned StrictChains = 0;
  forAllPrograms([&](const Function &F, Bench &B) {
    // Going wrong at once is refined by anything.
    Function Worst = programWith("a = 1 / 0;");
    Behaviours Low = B.behaviours(Worst);
    Behaviours Middle = B.behaviours(withOperator(F, Op::BitAnd, Op::Rem));
    Behaviours High = B.behaviours(F);
    Behaviours Top = B.behaviours(withOperator(F, Op::Div, Op::BitAnd));
    for (auto Preserves : {forwardPreserves, backwardPreserves}) {
      EXPECT_TRUE(Preserves(Low, Top));
      if (Preserves(Middle, High) && Preserves(High, Top)) {
        EXPECT_TRUE(Preserves(Middle, Top));
        StrictChains += !equivalent(Middle, Top);
      }
    }
  });
  EXPECT_GT(StrictChains, 10U);
}

TEST(RandomPrograms, SurviveTheTextForm) {
  forAllPrograms([](const Function &F, Bench &) {
    EXPECT_TRUE(
        sameStmt(llvm::cantFail(parseFunction(toText(F))).Body, F.Body));
  });
}

} // namespace
} // namespace loopcert::test
