#include "tool/engine/Meetings.h"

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

static void collect(const StmtRef &S, Path &Here, Statements &Found) {
  const Origin *From = S->Source.From;
  if (S->Kind == StmtKind::Seq && From && From->Exact &&
      From->What >= Origin::Kind::Expression)
    ++Found.try_emplace(From->Begin, Written{Here, From->What})
          .first->second.Copies;
  Here.push_back(0);
  for (const StmtRef &Kid : S->Kids) {
    collect(Kid, Here, Found);
    ++Here.back();
  }
  Here.pop_back();
}

static Statements statementsOf(const StmtRef &Root) {
  Statements Found;
  Path Here;
  collect(Root, Here, Found);
  return Found;
}

std::vector<Meeting> findMeetings(const StmtRef &Final, const StmtRef &Emitted,
                                  llvm::ArrayRef<const Origin *> Rewritten,
                                  const OffsetMap &ToNew) {
  Statements Old = statementsOf(Final), New = statementsOf(Emitted);
  std::vector<Meeting> Meetings;
  for (auto [Index, Loop] : llvm::enumerate(Rewritten)) {
    unsigned Limit =
        Index + 1 < Rewritten.size() ? Rewritten[Index + 1]->Begin : ~0U;
    for (auto It = Old.lower_bound(Loop->End);
         It != Old.end() && It->first < Limit; ++It) {
      const auto &[Offset, Statement] = *It;
      auto Twin = New.find(ToNew(Offset));
      bool Replaced = ToNew(Offset + 1) <= ToNew(Offset);
      if (!Replaced && Twin != New.end() && Statement.Copies == 1 &&
          Twin->second.Copies == 1 && Twin->second.What == Statement.What) {
        Meetings.push_back({Statement.Place, Twin->second.Place});
        break;
      }
    }
  }
  return Meetings;
}

} // namespace loopcert
