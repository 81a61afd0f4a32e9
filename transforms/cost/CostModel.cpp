#include "transforms/cost/CostModel.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Inlining.h"
#include "transforms/analysis/Calls.h"
#include "transforms/cost/Assembly.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Size.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

namespace loopcert::transforms {

/// A smaller difference is within the error of the estimate.
static constexpr double Tolerance = 1.03;
/// In cycles. The set-up of a loop that hardly runs is estimated no better.
static constexpr double LeastSaving = 1;
/// A step within a vectorized loop of any length leaves it vectorized.
static constexpr double StepSlack = 1.2;

Cycles estimateCycles(const StmtRef &S, const Surroundings &Ctx,
                      const CompilerModel &Compiler, const Processor &Machine) {
  std::optional<Function> Widened;
  StmtRef Whole = S;
  auto IsSmall = [&](const Stmt &Call) {
    return smallCalleeOf(Call, Widened ? *Widened : Ctx.F, Ctx.Around) !=
           nullptr;
  };
  bool HasSmallCallee = false;
  forEachStmt(S,
              [&](const StmtRef &Part) { HasSmallCallee |= IsSmall(*Part); });
  // The work of a small callee counts, whether or not the compiler inlines it.
  if (HasSmallCallee)
    Whole = expandCalls(S, Widened.emplace(Ctx.F), IsSmall,
                        /*KeepsCalls=*/!Compiler.OptimizesLoops);
  Surroundings Inside{Widened ? *Widened : Ctx.F, Ctx.Around, Ctx.Given,
                      Ctx.Allowed};
  cost::Assembly Code = cost::selectInstructions(Whole, Inside, Compiler);
  cost::optimizeLoops(Code);
  cost::vectorize(Code, Machine);
  return cost::countCycles(Code, Machine);
}

double estimateCycles(const Function &F, const Assumptions &Allowed,
                      const CompilerModel &Compiler) {
  Context Around = FunctionFacts(F).contextAt({});
  return estimateCycles(F.Body, {F, Around, Premise(), Allowed}, Compiler, {})
      .Expected;
}

bool CostModel::excludes(llvm::StringRef Check) const {
  return llvm::is_contained(Target.Excluded, Check);
}

bool CostModel::heedsRegister() const {
  return !limits().IsForPeople &&
         llvm::any_of(Target.Compilers, [](const CompilerModel &Compiler) {
           return Compiler.Variables ==
                  CompilerModel::Storage::StackUnlessDeclaredRegister;
         });
}

bool CostModel::vectorizes() const {
  return llvm::any_of(Target.Compilers, [](const CompilerModel &Compiler) {
    return Compiler.Vectorizes != CompilerModel::Vectorizer::None;
  });
}

bool CostModel::transfersWell(bool Copies) const {
  return llvm::any_of(Target.Compilers, [&](const CompilerModel &Compiler) {
    return Copies ? Compiler.Vectorizes == CompilerModel::Vectorizer::Full
                  : Compiler.OptimizesMemory;
  });
}

Estimate CostModel::estimate(const StmtRef &S, const Surroundings &Ctx) const {
  Estimate Result{.Size = sizeOf(S)};
  for (const CompilerModel &Compiler : Target.Compilers)
    Result.Times.push_back(estimateCycles(S, Ctx, Compiler, Target.Machine));
  return Result;
}

double gainOf(const Estimate &Before, const Estimate &After) {
  double Product = 1;
  for (auto [Old, New] : llvm::zip_equal(Before.Times, After.Times))
    Product *= Old.Expected / New.Expected;
  return std::pow(Product, 1.0 / double(Before.Times.size()));
}

double CostModel::leastGain(Margin Needed) const {
  switch (Needed) {
  case Margin::Asked:
  case Margin::None:
    return 1 / Tolerance;
  case Margin::Step:
    return 1.01;
  case Margin::Chain:
    return Target.Margin;
  case Margin::Reordering:
    return Target.Margin + 0.05;
  case Margin::Versioning:
    break;
  }
  return Target.Margin + 0.1;
}

std::string CostModel::whyNotPay(const Estimate &Before, const Estimate &After,
                                 Margin Needed) const {
  if (!limits().MayGrow && After.Size > Before.Size)
    return "it would make the code grow, as it must not" + limits().Source;
  if (limits().IsExhaustive && Needed != Margin::Reordering)
    return "";
  if (!limits().MayGrow && After.Size < Before.Size)
    Needed = Margin::None;
  double Best = 0;
  for (auto [Compiler, Old, New] :
       llvm::zip_equal(Target.Compilers, Before.Times, After.Times)) {
    if (New.Expected > Old.Expected * Tolerance && Needed != Margin::Asked)
      return "it is estimated to run slower under " + Compiler.Name.str();
    // What the compiler vectorizes already is given the benefit of the doubt.
    double ToBeat = Needed >= Margin::Chain ? Old.AtBest
                    : Needed == Margin::Step
                        ? std::min(Old.Expected, Old.AtBest * StepSlack)
                        : Old.Expected;
    if (Needed >= Margin::Chain && !limits().IsForPeople)
      ToBeat -= LeastSaving;
    Best = std::max(Best, ToBeat / New.Expected);
  }
  return Best >= leastGain(Needed) ? "" : "it is estimated to gain too little";
}

} // namespace loopcert::transforms
