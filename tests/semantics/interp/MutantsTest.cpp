// The validator against the interpreters: what it proves of a random change to
// a random program, no run may contradict.

#include "RandomCminor.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Origin.h"
#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"
#include "semantics/cminor/WellFormed.h"
#include "semantics/interp/Testing.h"
#include "semantics/proof/Proof.h"
#include "support/Seeds.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

void collectPlaces(const StmtRef &S, Path &Here, std::vector<Path> &All) {
  All.push_back(Here);
  for (unsigned I = 0; I < S->Kids.size(); ++I) {
    Here.push_back(I);
    collectPlaces(S->Kids[I], Here, All);
    Here.pop_back();
  }
}

/// Makes changes like those of a pass, without asking whether they are legal.
class Mutator {
public:
  explicit Mutator(uint64_t Seed) : Roll(~Seed) {}

  /// A place with a statement of this kind, or else any place.
  Path placeIn(const StmtRef &Root, std::optional<StmtKind> Kind = {}) {
    Path Here;
    std::vector<Path> All, Fitting;
    collectPlaces(Root, Here, All);
    for (const Path &Place : All)
      if (stmtAt(Root, Place)->Kind == Kind)
        Fitting.push_back(Place);
    return Roll.pick(Fitting.empty() ? All : Fitting);
  }

  StmtRef mutate(const StmtRef &Root) {
    Path Place = placeIn(
        Root, Roll.pick({StmtKind::Loop, StmtKind::Loop, StmtKind::Seq,
                         StmtKind::If, StmtKind::Assign, StmtKind::Store,
                         StmtKind::Exit, StmtKind::Call}));
    return replaceAt(Root, {{Place, change(stmtAt(Root, Place))}});
  }

private:
  ExprRef change(const ExprRef &E) {
    if (!E->Args.empty() && Roll.percent(50)) {
      std::vector<ExprRef> Args = E->Args;
      ExprRef &Arg = Args[Roll.below(Args.size())];
      Arg = change(Arg);
      return withArgs(E, std::move(Args));
    }
    Expr New = *E;
    if (E->Args.empty() && E->Ty.isInt())
      return Roll.percent(50) ? makeVar(E->Ty, Roll.below(5))
                              : makeInt(E->Ty, Roll.below(4));
    if (E->Args.size() == 2 && Roll.percent(50))
      New.Kind = Roll.pick({Op::Add, Op::Sub, Op::Mul, Op::Div, Op::BitAnd,
                            Op::Lt, Op::Le, Op::Ne, Op::And, Op::Or});
    else if (E->Args.size() >= 2 && Roll.percent(50))
      std::swap(New.Args.back(), New.Args[New.Args.size() - 2]);
    else if (E->Kind >= Op::Neg && E->Kind <= Op::Shl)
      New.Wraps = !New.Wraps;
    else if (!E->Args.empty())
      return Roll.pick(E->Args);
    return make(std::move(New));
  }

  StmtRef unswitch(const StmtRef &Loop, const Path &Place) {
    StmtRef If = stmtAt(Loop, Place);
    if (If->Kind != StmtKind::If)
      return makeLoop(makeSkip());
    return makeIf(If->Args[0], replaceAt(Loop, {{Place, If->Kids[0]}}),
                  replaceAt(Loop, {{Place, If->Kids[1]}}));
  }

  StmtRef changeLoop(const StmtRef &Loop) {
    if (Roll.percent(40))
      return unswitch(Loop, placeIn(Loop, StmtKind::If));
    if (Roll.percent(25))
      return makeSeq({Loop->Kids[0], Loop});
    Path Place = placeIn(Loop, Roll.pick({StmtKind::Assign, StmtKind::Store}));
    return makeSeq(
        {stmtAt(Loop, Place), replaceAt(Loop, {{Place, makeSkip()}})});
  }

  StmtRef change(const StmtRef &S) {
    if (S->Kind == StmtKind::Loop)
      return changeLoop(S);
    if (S->Kind == StmtKind::Exit)
      return makeExit(Roll.below(S->Depth + 2));
    if (S->Kids.size() >= 2 && Roll.percent(60)) {
      std::vector<StmtRef> Kids = S->Kids;
      size_t At = Roll.below(Kids.size() - 1);
      std::swap(Kids[At], Kids[At + 1]);
      return withKids(S, std::move(Kids));
    }
    if (!S->Args.empty() && Roll.percent(60)) {
      std::vector<ExprRef> Args = S->Args;
      Args.back() = change(Args.back());
      return withArgs(S, std::move(Args));
    }
    if (Roll.percent(30))
      return makeSeq({S, S});
    return S->Kids.empty() ? makeSkip() : Roll.pick(S->Kids);
  }

  Dice Roll;
};

/// Gives each loop an origin, which its copies keep.
StmtRef markLoops(const StmtRef &S, std::deque<Origin> &Origins) {
  Stmt New = *S;
  if (S->Kind == StmtKind::Loop)
    New.Source.From = &Origins.emplace_back();
  for (StmtRef &Kid : New.Kids)
    Kid = markLoops(Kid, Origins);
  return make(std::move(New));
}

Witness pairByOrigin(const StmtRef &Old, const StmtRef &New, unsigned Peeled) {
  Witness How;
  std::vector<StmtRef> Was = loopsOf(Old), Is = loopsOf(New);
  for (unsigned N = 0; N < Is.size(); ++N) {
    LoopPair Pair{.New = N, .Peeled = Peeled, .Silent = !Is[N]->Source.From};
    for (unsigned O = 0; O < Was.size(); ++O)
      if (Was[O]->Source.From == Is[N]->Source.From)
        Pair.Old = O;
    How.Loops.push_back(Pair);
  }
  return How;
}

/// Tries both of the validator's doors: a step at \p Place, and whole
/// functions.
bool isProved(const Function &Old, const Function &New, const Path &Place,
              uint64_t Seed, Solver &Smt) {
  unsigned Peeled = Seed % 5 == 0 ? 1 : 0;
  if (Seed % 3 == 0)
    return proveFunction(Old, New, pairByOrigin(Old.Body, New.Body, Peeled),
                         Smt)
        .Proved;
  FunctionProof Proof(Old, {}, Smt);
  llvm::Expected<Site> Here = Proof.open(Place);
  if (!Here)
    return !llvm::errorToBool(Here.takeError());
  StmtRef Result = stmtAt(New.Body, Place);
  return Here
      ->advance(
          {"mutant", Result, pairByOrigin(Here->original(), Result, Peeled)})
      .Proved;
}

TEST(Validator, ProvesNoMutantThatARunTellsApart) {
  Solver Smt;
  unsigned Proved = 0, Refuted = 0;
  for (auto [Seed, End] = seeds(80); Seed < End; ++Seed) {
    std::deque<Origin> Origins;
    Function Old = programWith(join({"{", RandomCminor(Seed).statement(2),
                                     "call(&put, a, b); return c; }"}));
    Old.Body = markLoops(Old.Body, Origins);
    Mutator Changes(Seed);
    Path Place = Changes.placeIn(Old.Body, StmtKind::Block);
    Function New = Old;
    New.Body =
        replaceAt(Old.Body, {{Place, Changes.mutate(stmtAt(Old.Body, Place))}});
    if (sameStmt(Old.Body, New.Body) ||
        llvm::errorToBool(checkWellFormed(New.Body, New)))
      continue;
    // The validator tries to run a dropped loop to its end, which is slow.
    if (loopsOf(New.Body).size() < loopsOf(Old.Body).size() && Seed % 16 != 0)
      continue;

    std::string Difference =
        testFunctions(Old, New, {.Runs = 100, .Fuel = 4000}).Counterexample;
    bool Accepted = isProved(Old, New, Place, Seed, Smt);
    Proved += Accepted;
    Refuted += !Difference.empty();
    EXPECT_FALSE(Accepted && !Difference.empty())
        << "seed " << Seed << "\n"
        << toText(Old) << toText(New) << Difference;
  }
  std::cout << Proved << " mutants proved, " << Refuted << " refuted\n";
  EXPECT_GT(Proved, 0U);
  EXPECT_GT(Refuted, 0U);
}

} // namespace
} // namespace loopcert::test
