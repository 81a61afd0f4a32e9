#include "tool/certificate/Barriers.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Text.h"

namespace loopcert {

StmtRef withBarriersOf(const StmtRef &Old, const StmtRef &Parsed,
                       const Function &F) {
  if (Old->Kind != StmtKind::Seq || Parsed->Kind != StmtKind::Seq ||
      !hasBarrier(Old))
    return Parsed;
  std::vector<StmtRef> Kids = Parsed->Kids;
  auto Rest = Kids.begin();
  for (const StmtRef &Kid : Old->Kids) {
    if (!hasBarrier(Kid))
      continue;
    std::string Text = toText(Kid, F);
    auto Same = std::find_if(Rest, Kids.end(), [&](const StmtRef &Other) {
      return toText(Other, F) == Text;
    });
    if (Same == Kids.end())
      continue;
    *Same = Kid;
    Rest = std::next(Same);
  }
  return withKids(Old->Barrier ? Old : Parsed, std::move(Kids));
}

} // namespace loopcert
