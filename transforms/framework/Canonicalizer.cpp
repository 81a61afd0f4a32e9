#include "transforms/framework/Canonicalizer.h"

#include "semantics/nests/Model.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Size.h"

namespace loopcert::transforms {

/// Each step is a proof of the whole nest.
static constexpr unsigned MaxSteps = 14, MaxNestSize = 700;

static std::optional<Proposal> proposalOf(Draft &Chain, const Pass &P) {
  std::vector<Path> Places = {Path()};
  if (P.Visits != Pass::Input::Nest)
    Places = rewritableLoops(Chain.current());
  for (const Path &Place : llvm::reverse(Places)) {
    Answer Offered = Chain.ask(P, Place);
    if (Offered.Proposals.empty())
      continue;

    const Proposal &First = Offered.Proposals.front();
    if ((P.Visits == Pass::Input::Nest && !P.MustPay) ||
        Chain.state()
            .Cost
            .whyNotPay(Chain.estimate(Chain.current()),
                       Chain.estimate(applied(Chain.current(), First)),
                       P.MustPay ? Margin::Chain : Margin::None)
            .empty())
      return First;
  }
  return std::nullopt;
}

std::optional<CanonicalNest> canonicalize(const Draft &Start, Phase Passes) {
  FunctionState &State = Start.state();
  if (State.Cost.limits().IsForPeople ||
      sizeOf(Start.current()) > MaxNestSize ||
      !whyNotCopy(Start.current()).empty())
    return std::nullopt;
  CanonicalNest Result{Start};
  Draft &Chain = Result.Chain;
  bool IsPlain = false, Matters = false;
  // After each step the first passes get another turn.
  auto Advances = [&](const Pass *P) {
    bool Inlines = P->ProvedBy == Witness::Rule::Inlining;
    if (!State.Checks.runs(*P) || !(IsPlain || Inlines || P->OnlyPrepares) ||
        (P->Visits != Pass::Input::Nest && !Matters))
      return false;
    std::optional<Proposal> Change = proposalOf(Chain, *P);
    if (!Change)
      return false;
    Chain.takeOnCredit(*P, *Change);
    IsPlain = !Inlines;
    Matters |= !P->OnlyPrepares || !Change->Message.empty();
    Result.EndsChain |= Change->EndsChain;
    return true;
  };
  while (llvm::any_of(Passes, Advances) && !Result.EndsChain)
    if (Chain.steps() > MaxSteps || sizeOf(Chain.current()) > MaxNestSize)
      return std::nullopt;
  return IsPlain && Matters ? std::optional(Result) : std::nullopt;
}

} // namespace loopcert::transforms
