#include "transforms/framework/AdjacentLoops.h"

#include "semantics/cminor/LoopShape.h"
#include "transforms/syntax/Edit.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static bool isBareList(const StmtRef &S) { return !slotOf(S) && isList(S); }

bool isGroup(const StmtRef &S) {
  return S->Kids.size() == 2 && matchLoop(S->Kids[0]) &&
         matchLoop(S->Kids[1]) && isBareList(S);
}

/// Looks through what earlier groups have become.
static void spread(const StmtRef &List, Path &Place,
                   std::vector<std::pair<StmtRef, Path>> &Members) {
  for (auto [Index, Kid] : llvm::enumerate(List->Kids)) {
    Place.push_back(Index);
    if (List->Source.From && isBareList(Kid))
      spread(Kid, Place, Members);
    else
      Members.emplace_back(Kid, Place);
    Place.pop_back();
  }
}

StmtRef groupPairs(const StmtRef &List, PairChooser Choose) {
  std::vector<std::pair<StmtRef, Path>> Members;
  Path Top;
  spread(List, Top, Members);
  std::vector<StmtRef> Kids;
  // The last loop among Kids, if only skips follow it.
  std::optional<size_t> Open;
  Path OpenPlace;
  bool Changed = false;
  for (const auto &[Next, Place] : Members) {
    bool IsLoop = matchLoop(Next).has_value();
    if (IsLoop && Open && Choose(Kids[*Open], Next, OpenPlace)) {
      Kids[*Open] = makeSeq({Kids[*Open], Next});
      Open.reset();
      Changed = true;
      continue;
    }
    if (IsLoop) {
      Open = Kids.size();
      OpenPlace = Place;
    } else if (Next->Kind != StmtKind::Skip || Next->Barrier) {
      Open.reset();
    }
    Kids.push_back(Next);
  }
  return Changed ? withKids(List, std::move(Kids)) : List;
}

StmtRef inPlaceOfGroup(const StmtRef &Group, const StmtRef &Result) {
  return makeSeq({inPlaceOf(Group->Kids[0], Result), removed(Group->Kids[1])});
}

} // namespace loopcert::transforms
