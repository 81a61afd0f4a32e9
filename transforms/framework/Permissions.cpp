#include "transforms/framework/Permissions.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Size.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

std::string whyUntouchable(const StmtRef &Loop, bool InText) {
  if (const Origin *Written = matchLoop(Loop)->Written;
      Written && !Written->Frozen.empty())
    return Written->Frozen;
  if (InText && !isReplaceable(Loop))
    return "the loop is a part of a macro, whose definition is never edited";
  if (nests::depthOf(Loop) > Limits::LoopDepth)
    return "it holds loops nested more than " +
           std::to_string(Limits::LoopDepth) + " deep";
  if (sizeOf(Loop) > Limits::LoopSize)
    return "it has more than " + std::to_string(Limits::LoopSize) +
           " operations";
  if (hasBarrier(Loop))
    return "another build may have other code in it; --single-config allows it";
  return "";
}

const Origin *firstWrittenLoop(const StmtRef &S) {
  for (const StmtRef &Loop : loopsOf(S))
    if (Loop->Source.From)
      return Loop->Source.From;
  return nullptr;
}

static void findRewritable(const StmtRef &S, Path &Place, bool InText,
                           std::vector<Path> &Found) {
  if (std::optional<LoopShape> Shape = matchLoop(S)) {
    if (noteOf(*Shape).Fallback || noteOf(*Shape).IsFinal)
      return;
    if (whyUntouchable(S, InText).empty())
      Found.push_back(Place);
  }
  for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
    if (isSealedInText(Kid) || !contains(Kid, StmtKind::Loop))
      continue;
    Place.push_back(Index);
    findRewritable(Kid, Place, childrenAreInText(S, InText), Found);
    Place.pop_back();
  }
}

std::vector<Path> rewritableLoops(const StmtRef &Root) {
  std::vector<Path> Found;
  Path Place;
  findRewritable(Root, Place, false, Found);
  return Found;
}

CheckFilter::CheckFilter(const PipelineOptions &Options, const CostModel &Cost,
                         llvm::ArrayRef<CheckInfo> Checks)
    : Options(Options), Cost(Cost) {
  auto IsEnabled = [&](const CheckInfo &Check) {
    return isEnabled(Check.Name);
  };
  if (llvm::count_if(Checks, IsEnabled) == 1)
    Only = llvm::find_if(Checks, IsEnabled)->Name;
}

bool CheckFilter::isEnabled(llvm::StringRef Check) const {
  return !Options.IsEnabled || Options.IsEnabled(Check);
}

bool CheckFilter::runs(const Pass &P) const {
  return P.Check.Summary.empty() ||
         (isEnabled(P.Check.Name) && !Cost.excludes(P.Check.Name));
}

std::string CheckFilter::whyForbidden(llvm::StringRef Check,
                                      const StmtRef &S) const {
  if (Options.Forbids)
    for (const Origin *Loop : writtenLoopsIn(S))
      if (std::string Why = Options.Forbids(*Loop, Check); !Why.empty())
        return Why;
  return "";
}

} // namespace loopcert::transforms
