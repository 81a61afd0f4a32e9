#include "transforms/framework/Pass.h"

#include "semantics/cminor/Walk.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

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
          Language,
          Cost,
          Variables,
          Pinned,
          Past};
}

} // namespace loopcert::transforms
