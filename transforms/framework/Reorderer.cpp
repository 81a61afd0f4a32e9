#include "transforms/framework/Reorderer.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/References.h"
#include "semantics/nests/Rules.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Tuner.h"
#include "transforms/framework/Witnesses.h"
#include "transforms/syntax/Size.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// Dependence tests for one nest.
static constexpr unsigned MaxAttempts = 24;

StmtRef planned(const StmtRef &Nest) {
  return changeNotes(
      Nest, [](LoopNote &Note) { Note.IsPlanned = Note.Sealed = true; });
}

Reorderer::Reorderer(Draft &Chain, Phase Tune) : Chain(Chain), Tune(Tune) {
  std::vector<NestAccess> All = accessesOf(Chain.current());
  llvm::erase_if(All, [](const NestAccess &Cell) {
    return Cell.Base->Kind != Op::Var && Cell.Base->Kind != Op::Addr;
  });
  for (const NestAccess &Store : All)
    for (const NestAccess &Other : All) {
      if (!Store.Writes || sameExpr(Store.Base, Other.Base))
        continue;
      auto Ground = nests::basesApart(Chain.context(), Store.Base, Other.Base);
      if (Ground && Chain.state().Proof.allowed().contains(*Ground))
        Assumes.insert(*Ground);
    }
  // Types tell `errno` from the arrays.
  forEachStmt(Chain.current(), [&](const StmtRef &S) {
    if (setsErrno(effectOf(*S)) &&
        Chain.state().Proof.allowed().contains(assumption::StrictAliasing))
      Assumes.insert(assumption::StrictAliasing);
  });
  Chain.replace(markInstances(Chain.current()));
}

std::string Reorderer::whyNotTry(const Proposal &Change) const {
  StmtRef Old = stmtAt(Chain.current(), *Change.Place);
  if (!Change.Needs.empty() && !Insists &&
      !Chain.state().Checks.isEnabled(Change.Needs))
    return "it would need " + Change.Needs.str() + ", which is not enabled";
  for (const StmtRef &Loop : loopsOf(Old)) {
    const Origin *Written = Loop->Source.From;
    if (Written && !Written->Frozen.empty())
      return Written->Frozen;
    if (Written && !Written->Editable)
      return "a loop of the nest comes from a macro";
  }
  bool HoldsSealed = false;
  forEachStmt(Old, [&](const StmtRef &S) { HoldsSealed |= isSealedInText(S); });
  if (HoldsSealed)
    return "an earlier run optimized a loop in it";
  if (Attempts >= MaxAttempts ||
      sizeOf(Chain.current()) + sizeOf(Change.Result) > Limits::TotalSize)
    return "the nest is too large";
  return whyNotCopy(Old);
}

bool Reorderer::take(const Pass &P, const Proposal &Change) {
  ++Attempts;
  Proposal Next = Change;
  Next.Assumes.insert(Assumes.begin(), Assumes.end());
  auto Prove = [&] {
    return Chain.take(P.Check.Name, P.ProvedBy,
                      planned(applied(Chain.current(), Next)), Next);
  };
  Verdict Outcome = Prove();
  // An inner bound that has moved out is safe once the outer loop would run.
  std::optional<ForLoop> Outer =
      asForLoop(stmtAt(Chain.current(), *Next.Place));
  if (Outcome.Reason == RiskyControl && Outer && Outer->Start) {
    SizesMayHelp = true;
    ExprRef Enters =
        substitute(Outer->Shape.Condition, {{Outer->var(), Outer->Start}});
    Next.Result = makeGuard(Enters, Next.Result);
    if (isMovable(Enters, Chain.state().Proof.function()))
      Outcome = Prove();
  }
  if (Outcome.Proved) {
    Chain.replace(markInstances(Chain.current()));
    return true;
  }
  SizesMayHelp |= !Outcome.Reason.starts_with(BrokenDependence);
  Chain.decline({Next.Loop, P.Check.Name.str(), Outcome.Reason});
  return false;
}

bool Reorderer::takeBest(const Pass &P, std::vector<Proposal> Proposals) {
  FunctionState &State = Chain.state();
  llvm::erase_if(Proposals, [&](const Proposal &Change) {
    std::string Why = whyNotTry(Change);
    Chain.decline({Change.Loop, P.Check.Name.str(), Why});
    return !Why.empty();
  });
  if (Proposals.empty() || Insists)
    return llvm::any_of(Proposals, [&](auto &Next) { return take(P, Next); });

  // All are judged on the outermost statement that one of them replaces.
  Path Where = *llvm::min_element(Proposals, [](auto &A, auto &B) {
                  return A.Place->size() < B.Place->size();
                })->Place;
  Estimate Before = estimateOnceTuned(Chain, Chain.current(), Where, Tune);
  std::multimap<double, const Proposal *, std::greater<>> ByGain;
  for (const Proposal &Change : Proposals) {
    Estimate After =
        estimateOnceTuned(Chain, applied(Chain.current(), Change), Where, Tune);
    std::string Why = State.Cost.whyNotPay(
        Before, After,
        State.Checks.isOnly(P.Check.Name) ? Margin::Step : Margin::Reordering);
    if (Why.empty())
      ByGain.emplace(gainOf(Before, After), &Change);
    else
      Chain.decline({Change.Loop, P.Check.Name.str(), Why, true});
  }
  return llvm::any_of(llvm::make_second_range(ByGain),
                      [&](const Proposal *Next) { return take(P, *Next); });
}

/// Offers each `for` loop once, also those that the pass makes.
void Reorderer::visitLoops(const Pass &P) {
  std::string Check = P.Check.Name.str();
  while (true) {
    std::vector<Path> Places = loopPaths(Chain.current());
    auto Next = llvm::find_if(Places, [&](const Path &Place) {
      std::optional<ForLoop> Loop = asForLoop(stmtAt(Chain.current(), Place));
      return Loop && !noteOf(Loop->Shape).Seen.contains(Check);
    });
    if (Next == Places.end())
      return;
    Path Node = *Next;
    Node.insert(Node.end(), {1, 0});
    StmtRef Seen = withNote(stmtAt(Chain.current(), Node),
                            [&](LoopNote &Note) { Note.Seen.insert(Check); });
    Chain.replace(replaceAt(Chain.current(), {{Node, Seen}}));
    takeBest(P, Chain.ask(P, *Next).Proposals);
  }
}

/// Takes one proposal for two adjacent loops of the list or the loop's body at
/// \p Place.
bool Reorderer::visitPairs(const Pass &P, const Path &Place) {
  StmtRef Parent = stmtAt(Chain.current(), Place);
  std::optional<ForLoop> Outer = asForLoop(Parent);
  std::vector<StmtRef> List = Outer ? Outer->body() : statementsOf(Parent);
  for (size_t Index = 0; Index + 1 < List.size(); ++Index) {
    if (!matchLoop(List[Index]) || !matchLoop(List[Index + 1]))
      continue;
    StmtRef Pair = makeSeq({List[Index], List[Index + 1]});
    std::vector<Proposal> Proposals = Chain.askAbout(P, Pair, Place).Proposals;
    for (Proposal &Change : Proposals) {
      std::vector<StmtRef> Shorter = List;
      Shorter[Index] = Change.Result;
      Shorter.erase(Shorter.begin() + Index + 1);
      Change.Result = Outer ? Outer->around(Shorter) : sequence(Shorter);
    }
    if (takeBest(P, std::move(Proposals)))
      return true;
  }
  return false;
}

void Reorderer::run(const Pass &P, bool IsInsisted) {
  Insists = IsInsisted;
  if (P.Visits != Pass::Input::LoopPairs)
    return visitLoops(P);
  while (!matchLoop(Chain.current()) && visitPairs(P, {}))
    continue;
  // A step keeps the places of the loops before those that it joins.
  std::vector<Path> Loops = loopPaths(Chain.current());
  for (size_t Index = 0; Index < Loops.size();)
    if (visitPairs(P, Loops[Index]))
      Loops = loopPaths(Chain.current());
    else
      ++Index;
}

} // namespace loopcert::transforms
