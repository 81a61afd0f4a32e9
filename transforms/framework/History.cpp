#include "transforms/framework/History.h"

#include "semantics/cminor/Walk.h"
#include "transforms/syntax/Provenance.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static void findPlaces(const StmtRef &S, Path &Place,
                       std::map<const Origin *, Path> &Places) {
  if (S->Kind == StmtKind::Seq && S->Source.From)
    Places.emplace(S->Source.From, Place);
  for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
    Place.push_back(Index);
    findPlaces(Kid, Place, Places);
    Place.pop_back();
  }
}

const Path *History::placeOf(const Origin *Text) const {
  if (!WrittenFacts) {
    Path Top;
    findPlaces(Written.Body, Top, WrittenPlaces);
    WrittenFacts.emplace(Written);
  }
  auto Found = WrittenPlaces.find(Text);
  return Found == WrittenPlaces.end() ? nullptr : &Found->second;
}

StmtRef History::writtenStatement(const Origin *Text) const {
  const Path *Place = placeOf(Text);
  return Place ? stmtAt(Written.Body, *Place) : nullptr;
}

const Context *History::writtenContext(const Origin *Text) const {
  const Path *Place = placeOf(Text);
  if (!Place)
    return nullptr;
  auto [Entry, IsNew] = WrittenContexts.try_emplace(Text);
  if (IsNew)
    Entry->second = WrittenFacts->contextAt(*Place);
  return &Entry->second;
}

void History::watch(const Origin *Loop, const std::set<VarId> &Variables) {
  for (VarId Var : Variables)
    if (Loop && !isTemporary(Proof.function().Vars[Var]))
      Watched[Var].emplace(Loop->Begin, Loop);
}

const Origin *History::nearestCause(VarId Var, unsigned Offset) const {
  const std::map<unsigned, const Origin *> &Causes = Watched.at(Var);
  auto After = Causes.upper_bound(Offset);
  return (After == Causes.begin() ? After : std::prev(After))->second;
}

} // namespace loopcert::transforms
