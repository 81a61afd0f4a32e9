#include "tool/compare/Rename.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

#include <map>
#include <set>

namespace loopcert {

/// The local objects of \p F whose names \p Other does not use.
static std::vector<ObjectRef> localsOnlyIn(const Function &F,
                                           const Function &Other) {
  std::set<std::string> Seen;
  forEachExpr(Other.Body, [&](const ExprRef &E) {
    if (E->Kind == Op::Addr)
      Seen.insert(E->Obj->Name);
  });
  std::vector<ObjectRef> Locals;
  forEachExpr(F.Body, [&](const ExprRef &E) {
    if (E->Kind == Op::Addr && E->Obj->Kind == Object::Local &&
        Seen.insert(E->Obj->Name).second)
      Locals.push_back(E->Obj);
  });
  return Locals;
}

Function adoptLocalNames(const Function &Old, Function New) {
  std::vector<ObjectRef> Free = localsOnlyIn(Old, New);
  std::map<std::string, std::string> Renamed;
  for (const ObjectRef &Local : localsOnlyIn(New, Old)) {
    auto Twin = llvm::find_if(Free, [&](const ObjectRef &Obj) {
      return Obj->Size == Local->Size && Obj->Declared == Local->Declared;
    });
    if (Twin == Free.end())
      continue;
    Renamed[Local->Name] = (*Twin)->Name;
    Free.erase(Twin);
  }
  New.Body = mapExprs(New.Body, [&](const ExprRef &E) {
    auto Found = E->Obj ? Renamed.find(E->Obj->Name) : Renamed.end();
    if (Found == Renamed.end())
      return E;
    // Locals that share a name may differ in all else.
    auto Copy = std::make_shared<Object>(*E->Obj);
    Copy->Name = Found->second;
    return makeAddr(E->Ty, Copy);
  });
  return New;
}

} // namespace loopcert
