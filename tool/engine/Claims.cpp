#include "tool/engine/Claims.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

LoopReport describeLoop(const LoweredFunction &F, const WrittenLoop &Loop) {
  const Origin &Where = *Loop.Where;
  return {.Function = F.Code.Name,
          .Line = Where.Line,
          .Column = Where.Column,
          .Begin = Where.Begin,
          .End = Where.End,
          .Status = Loop.Unsupported.empty() ? LoopStatus::Unchanged
                                             : LoopStatus::Unsupported,
          .Reason = Loop.Unsupported};
}

void claimRewrite(LoopReport &Loop, const FunctionEvidence &Evidence,
                  const LoweredFunction &Original,
                  const LoweredFunction &Emitted) {
  Assumptions Assumed = Original.Assumes;
  Assumed.insert(Emitted.Assumes.begin(), Emitted.Assumes.end());
  if (llvm::any_of(Original.Code.Vars, std::mem_fn(&Variable::Passed)))
    Assumed.insert(assumption::Callers);
  auto Claim = [&](const WitnessText &How, llvm::StringRef Kind,
                   const std::string &Detail) {
    Assumed.insert(How.Assumes.begin(), How.Assumes.end());
    Loop.Checks.push_back({Kind.str(), "proved", Detail});
  };
  for (ChainIndex At : Loop.Chains)
    for (const StepText &S : Evidence.Rounds[At.Round].Chains[At.Chain].Steps)
      Claim(S.How, ruleNames()[static_cast<size_t>(S.How.By)], S.Pass);
  Claim(Evidence.Link, EmittedTextCheck, "");
  Loop.Status = LoopStatus::Rewritten;
  Loop.Reason.clear();
  Loop.Assumptions.assign(Assumed.begin(), Assumed.end());
}

} // namespace loopcert
