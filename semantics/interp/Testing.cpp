#include "semantics/interp/Testing.h"

#include "semantics/cminor/Walk.h"
#include "semantics/interp/BigStep.h"
#include "semantics/interp/Explain.h"
#include "semantics/interp/SmallStep.h"

namespace loopcert {
namespace {

using namespace interp;

/// Later runs use the big-step interpreter only to confirm a difference.
constexpr unsigned RunsInBothInterpreters = 8;
/// A rewrite may take more steps than the original.
constexpr uint64_t ExtraFuel = 4;

/// The first runs are tame, so that they are conclusive and a counterexample
/// is small. Each later one turns up a few things at random.
Style styleOf(unsigned Run, Dice &Roll, const Hints &Code) {
  Style How{.Scale = Run < 64 ? Roll.pick({3U, 5U, 7U, 9U})
                              : Roll.pick({2U, 4U, 6U, 10U, 20U, 40U, 140U})};
  if (Run >= 2) {
    How.OddVariables = Roll.pick({0, 15, 30, 60});
    How.OddMemory = Roll.pick({0, 0, 5, 30});
    How.Aliasing = Roll.pick({0, 0, 50, 100});
    How.NullPointers = Code.TestsPointers ? Roll.pick({0, 25}) : 0;
    How.CallsWrite = Roll.pick({0, 50});
    How.CallsNeverReturn = Roll.pick({0, 0, 0, 20});
  }
  if (Code.RelatesPointers && Run % 2 == 0)
    How.Aliasing = 100;
  return How;
}

struct Side {
  const Function &F;
  const Stmt &Code;
};

class Tester {
public:
  /// \p Whole: the two are the bodies of functions that a person wrote, so a
  /// difference must be one in C, not only in Cminor.
  Tester(Side Old, Side New, const Context &Around, const Hints &Code,
         bool Whole)
      : Old(Old), New(New), Around(Around), Code(Code), Whole(Whole) {}

  /// The two name their local objects differently.
  bool LocalsDiffer = false;

  TestResult run(TestBudget Budget) {
    // Inputs that need more fuel than there is must not eat the whole time.
    unsigned LongRunsLeft = 1 + Budget.Runs / 64;
    while (Result.Runs < Budget.Runs && Result.Counterexample.empty() &&
           !WorkLimit::isReached()) {
      uint64_t Fuel = LongRunsLeft ? Budget.Fuel : Budget.Fuel / 16;
      bool Finished = tryInput(mix(Budget.Seed, Result.Runs), Fuel);
      LongRunsLeft -= !Finished && LongRunsLeft ? 1 : 0;
      ++Result.Runs;
    }
    return Result;
  }

private:
  std::optional<Value> drawInput(World &W, VarId Var, const Input &Known) {
    const Variable &V = Old.F.Vars[Var];
    if (!Known.IsSet && Result.Runs >= 2 && Dice(mix(W.Seed, Var)).percent(20))
      return std::nullopt;
    if (Known.Constant)
      return Known.Constant;
    uint64_t Address = 0;
    if (V.Ty.isPtr() &&
        (Known.From.Kind == Root::Restrict || Known.From.Passed)) {
      Address = W.restrictPointer(Known.From.Var, V.Name);
    } else if (V.Ty.isPtr() && Known.From.Kind == Root::Named) {
      const Block *B = W.blockOf(Known.From.Obj);
      W.Doubted.Unspecified |= !B;
      Address = B ? B->Anchor : 0;
    } else {
      return W.draw(Var, V.Ty, W.How.OddVariables, V.Name);
    }
    return Value(64, Address).trunc(V.Ty.Bits);
  }

  Machine machine(const Side &Of, World &W, uint64_t Fuel) const {
    Machine M(Of.F, W, Start, Fuel);
    M.Outputs = Around.Outputs;
    M.EndReturns = Whole;
    return M;
  }

  /// False if the old code ran out of fuel.
  bool tryInput(uint64_t Seed, uint64_t Fuel) {
    Dice Roll(~Seed);
    World W(Old.F.Target, Code, styleOf(Result.Runs, Roll, Code), Seed);
    if (!Whole)
      W.HasEscaped = [&](const Object &Obj) {
        return !Around.Private.contains(Obj.Name);
      };
    Start.clear();
    for (const auto &[Var, Known] : Around.Inputs)
      if (std::optional<Value> V = drawInput(W, Var, Known))
        Start[Var] = std::move(*V);

    Behaviour Was = runSmallStep(machine(Old, W, Fuel), Old.Code);
    bool Finished = Was.Kind != Behaviour::Partial;
    bool Conclusive = Finished && Was.Kind != Behaviour::GoesWrong;
    // With no event before it stopped, the old code allows anything.
    if (W.Doubted.Unspecified || (!Conclusive && !Was.Events.at(0)))
      return Finished;
    if (Conclusive)
      W.tighten();
    Fuel *= Finished ? ExtraFuel : 1;
    Behaviour Is = runSmallStep(machine(New, W, Fuel), New.Code);
    Result.Conclusive += Conclusive && Is.Kind != Behaviour::Partial ? 1 : 0;
    judge(W, Was, Is, Fuel);
    return Finished && Is.Kind != Behaviour::Partial;
  }

  void judge(World &W, const Behaviour &Was, const Behaviour &Is,
             uint64_t Fuel) {
    bool Doubtful = (Whole && W.Doubted.Invented) ||
                    (LocalsDiffer && W.Doubted.LocalAddress);
    bool Differs = !Doubtful && contradicts(Is, Was);
    if (!Differs && Result.Runs >= RunsInBothInterpreters)
      return;
    if (bigStepAgrees(Old, W, Was, Fuel) && bigStepAgrees(New, W, Is, Fuel) &&
        Differs && !WorkLimit::isReached())
      Result.Counterexample =
          explainDifference(Old.F, W, Start, {"old", Was}, {"new", Is});
  }

  bool bigStepAgrees(const Side &Of, World &W, const Behaviour &Small,
                     uint64_t Fuel) {
    Behaviour Big = runBigStep(machine(Of, W, Fuel), Of.Code);
    if (consistent(Small, Big))
      return true;
    Result.Counterexample =
        "the interpreters disagree\n" + explainDifference(Of.F, W, Start,
                                                          {"small-step", Small},
                                                          {"big-step", Big});
    return false;
  }

  Side Old, New;
  const Context &Around;
  const Hints &Code;
  bool Whole;
  Variables Start;
  TestResult Result;
};

Hints hintsFrom(const StmtRef &Old, const StmtRef &New) {
  Hints Code;
  Code.add(Old);
  Code.add(New);
  return Code;
}

std::set<std::pair<std::string, uint64_t>> localsOf(const Function &F) {
  std::set<std::pair<std::string, uint64_t>> Locals;
  forEachExpr(F.Body, [&](const ExprRef &E) {
    if (E->Kind == Op::Addr && E->Obj->Kind == Object::Local)
      Locals.emplace(E->Obj->Name, E->Obj->Size.value_or(0));
  });
  return Locals;
}

} // namespace

TestResult testRewrite(const Function &F, const Context &Around,
                       const StmtRef &Old, const StmtRef &New,
                       TestBudget Budget) {
  Hints Code = hintsFrom(Old, New);
  return Tester({F, *Old}, {F, *New}, Around, Code, false).run(Budget);
}

TestResult testFunctions(const Function &Old, const Function &New,
                         TestBudget Budget) {
  if (Old.ParamCount != New.ParamCount)
    return {};
  Context Entry;
  for (VarId Var = 0; Var < Old.ParamCount; ++Var) {
    if (Old.Vars[Var].Ty != New.Vars[Var].Ty)
      return {};
    Root From{Old.Vars[Var].Restrict ? Root::Restrict : Root::Parameter, Var};
    Entry.Inputs[Var] = {.IsSet = true, .From = From};
  }
  Hints Code = hintsFrom(Old.Body, New.Body);
  Tester Test({Old, *Old.Body}, {New, *New.Body}, Entry, Code, true);
  Test.LocalsDiffer = localsOf(Old) != localsOf(New);
  return Test.run(Budget);
}

} // namespace loopcert
