#include "transforms/framework/Pass.h"

#include "semantics/cminor/Walk.h"
#include "transforms/syntax/FoldExpr.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

void RunTimeTest::append(const RunTimeTest &More) {
  Given.append(More.Given);
  llvm::append_range(Gaps, More.Gaps);
  IsGuess |= More.IsGuess;
  if (More.Scan.Code)
    Scan = More.Scan;
}

std::optional<VariableBound> matchBound(const ExprRef &Test) {
  if (!llvm::is_contained({Op::Ge, Op::Gt, Op::Lt, Op::Eq}, Test->Kind))
    return std::nullopt;
  ExprRef Read = Test->Args[0];
  while (Read->Kind == Op::Cast && Read->Args[0]->Ty.isInt() &&
         !nests::mayWrap(*Read))
    Read = Read->Args[0];
  std::optional<llvm::APInt> Bits = evaluate(Test->Args[1], {});
  if (Read->Kind != Op::Var || !Bits || Bits->isNegative() || !Bits->isIntN(63))
    return std::nullopt;
  auto Value = int64_t(Bits->getZExtValue());
  if (Test->Kind == Op::Lt)
    return VariableBound{Read->Var, {}, Value};
  return VariableBound{Read->Var, Value + (Test->Kind == Op::Gt),
                       Test->Kind == Op::Eq ? std::optional(Value + 1)
                                            : std::nullopt};
}

static bool implies(const ExprRef &Strong, const ExprRef &Weak) {
  std::optional<VariableBound> A = matchBound(Strong), B = matchBound(Weak);
  if (!A || !B || A->Var != B->Var)
    return sameExpr(Strong, Weak);
  return (!B->Least || (A->Least && *A->Least >= *B->Least)) &&
         (!B->Limit || (A->Limit && *A->Limit <= *B->Limit));
}

ExprRef RunTimeTest::condition(const Function &F) const {
  std::vector<ExprRef> Parts;
  for (const ExprRef &Next : llvm::concat<const ExprRef>(Given.Holds, Gaps)) {
    if (Given.defines(*Next) || llvm::any_of(Parts, [&](const ExprRef &Old) {
          return implies(Old, Next);
        }))
      continue;
    llvm::erase_if(Parts,
                   [&](const ExprRef &Old) { return implies(Next, Old); });
    Parts.push_back(Next);
  }
  // The bounds keep the other parts from overflowing.
  std::vector<ExprRef> Ordered;
  for (bool IsBound : {true, false})
    llvm::copy_if(Parts, std::back_inserter(Ordered), [&](const ExprRef &Part) {
      return matchBound(Part).has_value() == IsBound;
    });
  return conjunctionOf(Ordered, F);
}

void Answer::add(Proposal Another) {
  if (llvm::none_of(Proposals, [&](const Proposal &Earlier) {
        return sameStmt(Earlier.Result, Another.Result);
      }))
    Proposals.push_back(std::move(Another));
}

void Answer::add(llvm::Expected<Proposal> Another) {
  if (Another)
    return add(std::move(*Another));
  std::string Why = llvm::toString(Another.takeError());
  if (Reason.empty())
    Reason = std::move(Why);
}

PassContext PassContext::within(const Context &Other) const {
  return {{F, Other, Given, Allowed},
          Nest,
          AroundNest,
          Place,
          Ranges,
          Tested,
          Language,
          Cost,
          Variables,
          Origins,
          Pinned,
          Past};
}

} // namespace loopcert::transforms
