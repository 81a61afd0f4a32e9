#include "transforms/framework/Payoff.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Origin.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// The outermost statements that stand in place of written loops, in order.
static void findRewritten(const StmtRef &S, const History &Past,
                          std::vector<StmtRef> &Found) {
  if (StmtRef Old =
          S->Source.For ? Past.writtenStatement(S->Source.For) : nullptr;
      Old && matchLoop(Old))
    return Found.push_back(S);
  for (const StmtRef &Kid : S->Kids)
    findRewritten(Kid, Past, Found);
}

std::vector<const Origin *>
nestsThatDoNotPay(FunctionState &State, const std::set<const Origin *> &Loops) {
  const Function &F = State.Proof.function();
  std::vector<StmtRef> Rewritten;
  findRewritten(F.Body, State.Past, Rewritten);
  auto WrittenFor = [&](const StmtRef &New) {
    return State.Past.writtenStatement(New->Source.For);
  };
  auto ChainsOf = [&](const StmtRef &New) {
    return State.Said.outcomeOf(matchLoop(WrittenFor(New))->Written).Chains;
  };
  // Loops that were fused share a chain, and are judged together.
  auto AreApart = [&](const StmtRef &First, const StmtRef &Second) {
    return llvm::none_of(ChainsOf(First), [&](ChainNumber Chain) {
      return llvm::is_contained(ChainsOf(Second), Chain);
    });
  };

  std::vector<const Origin *> Losers;
  for (llvm::ArrayRef Rest(Rewritten); !Rest.empty();) {
    const StmtRef *Last =
        std::adjacent_find(Rest.begin(), Rest.end(), AreApart);
    llvm::ArrayRef<StmtRef> Nest = Rest.take_front(Last - Rest.begin() + 1);
    Rest = Rest.drop_front(Nest.size());
    if (llvm::none_of(Loops, [&](const Origin *Loop) {
          return Loop && Nest.front()->Source.For->Begin <= Loop->Begin &&
                 Loop->End <= Nest.back()->Source.For->End;
        }))
      continue;
    std::vector<StmtRef> Old;
    llvm::transform(Nest, std::back_inserter(Old), WrittenFor);
    Context Around = *State.Past.writtenContext(Nest.front()->Source.For);
    for (const StmtRef &Part : llvm::drop_begin(Nest)) {
      Context Later = *State.Past.writtenContext(Part->Source.For);
      Around.Inputs.merge(Later.Inputs);
      Around.Outputs.merge(Later.Outputs);
    }
    Premise None;
    Surroundings Ctx{F, Around, None, State.Proof.allowed()};
    if (!State.Cost
             .whyNotPay(State.Cost.estimate(makeSeq(Old), Ctx),
                        State.Cost.estimate(makeSeq(Nest.vec()), Ctx),
                        State.Checks.hasOnlyOne() ? Margin::Asked
                                                  : Margin::Chain)
             .empty())
      for (const StmtRef &Part : Nest)
        Losers.push_back(Part->Source.For);
  }
  return Losers;
}

} // namespace loopcert::transforms
