#include "tool/engine/CutPoints.h"

namespace loopcert {
namespace {

struct Written {
  Path Place;
  Origin::Kind What;
  unsigned Copies = 0;
};
/// By the offset at which each statement starts.
using Statements = std::map<unsigned, Written>;

} // namespace

static void collect(const StmtRef &S, Path &Here, bool OrStandIns,
                    Statements &Found) {
  bool StandsIn = OrStandIns && S->Source.For;
  const Origin *From = StandsIn ? S->Source.For : S->Source.From;
  if ((StandsIn || S->Kind == StmtKind::Seq) && From && From->Exact &&
      From->What >= Origin::Kind::Expression)
    ++Found.try_emplace(From->Begin, Written{Here, From->What})
          .first->second.Copies;
  Here.push_back(0);
  for (const StmtRef &Kid : S->Kids) {
    collect(Kid, Here, OrStandIns, Found);
    ++Here.back();
  }
  Here.pop_back();
}

static Statements statementsOf(const StmtRef &Root, bool OrStandIns = false) {
  Statements Found;
  Path Here;
  collect(Root, Here, OrStandIns, Found);
  return Found;
}

/// The first statement from \p Begin to \p End that the edits left in place.
static std::optional<CutPoint> cutAtKeptText(const Statements &Old,
                                             const Statements &New,
                                             unsigned Begin, unsigned End,
                                             const OffsetMap &ToNew) {
  for (auto It = Old.lower_bound(Begin); It != Old.end() && It->first < End;
       ++It) {
    const auto &[Offset, Statement] = *It;
    auto Twin = New.find(ToNew(Offset));
    bool Replaced = ToNew(Offset + 1) <= ToNew(Offset);
    if (!Replaced && Twin != New.end() && Statement.Copies == 1 &&
        Twin->second.Copies == 1 && Twin->second.What == Statement.What)
      return CutPoint{Statement.Place, Twin->second.Place};
  }
  return std::nullopt;
}

/// The start of what stands for \p Loop, unless one edit holds it and \p
/// Before.
static std::optional<CutPoint>
cutAtLoop(const Statements &Slots, const Statements &New, const Origin &Before,
          const Origin &Loop, const OffsetMap &ToNew) {
  auto Slot = Slots.find(Loop.Begin);
  auto First = New.lower_bound(ToNew(Loop.Begin));
  if (Slot == Slots.end() || First == New.end() ||
      First->first >= ToNew(Loop.End) ||
      ToNew(Loop.Begin) <= ToNew(Before.End - 1))
    return std::nullopt;
  return CutPoint{Slot->second.Place, First->second.Place};
}

std::vector<CutPoint> findCutPoints(const StmtRef &Final,
                                    const StmtRef &Emitted,
                                    llvm::ArrayRef<const Origin *> Rewritten,
                                    const OffsetMap &ToNew) {
  Statements Old = statementsOf(Final), New = statementsOf(Emitted);
  Statements Slots = statementsOf(Final, /*OrStandIns=*/true);
  std::vector<CutPoint> CutPoints;
  for (auto [Index, Loop] : llvm::enumerate(Rewritten)) {
    const Origin *Next =
        Index + 1 < Rewritten.size() ? Rewritten[Index + 1] : nullptr;
    std::optional<CutPoint> Found =
        cutAtKeptText(Old, New, Loop->End, Next ? Next->Begin : ~0U, ToNew);
    if (!Found && Next)
      Found = cutAtLoop(Slots, New, *Loop, *Next, ToNew);
    if (Found)
      CutPoints.push_back(std::move(*Found));
  }
  return CutPoints;
}

} // namespace loopcert
