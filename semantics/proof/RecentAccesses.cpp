#include "semantics/proof/RecentAccesses.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Promise.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Roots.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

/// Looking further back would make a long function take quadratic time.
static constexpr unsigned MaxStatements = 64;

/// It makes no event, and no jump enters it.
static bool isQuiet(const StmtRef &S) {
  bool HasLabel = false;
  forEachStmt(S,
              [&](auto &Part) { HasLabel |= Part->Kind == StmtKind::Label; });
  return !HasLabel && silent(S);
}

static void collect(const ExprRef &E, std::vector<ExprRef> &Found) {
  bool Skips = E->Kind == Op::And || E->Kind == Op::Or || E->Kind == Op::Select;
  for (const ExprRef &Arg : llvm::ArrayRef(E->Args).take_front(Skips ? 1 : ~0U))
    collect(Arg, Found);
  if (E->Kind != Op::Load)
    return;
  const ExprRef &Address = E->Args[0];
  const ObjectRef &Obj = baseOf(*Address).Obj;
  // A store in between may have left a _Bool invalid.
  if (Obj && Obj->Kind == Object::Global && !readsMemory(Address) &&
      readVariables(Address).empty() &&
      !promise::hasPart(E->Mem.Promise, promise::ZeroOrOne))
    Found.push_back(makeLoad(E->Ty, Address, E->Mem));
}

/// Goes back through \p S. False if what comes before it no longer counts.
static bool collect(const StmtRef &S, unsigned &Budget,
                    std::vector<ExprRef> &Found) {
  if (S->Kind == StmtKind::Seq)
    return llvm::all_of(llvm::reverse(S->Kids), [&](const StmtRef &Kid) {
      return collect(Kid, Budget, Found);
    });
  if (Budget-- == 0 || !isQuiet(S))
    return false;
  for (const ExprRef &Arg : S->Args)
    collect(Arg, Found);
  if (S->Kind == StmtKind::Store)
    collect(makeLoad(S->Args[1]->Ty, S->Args[0], S->Mem), Found);
  return true;
}

std::vector<ExprRef> recentAccesses(const StmtRef &Body, const Path &Place) {
  std::vector<ExprRef> Found;
  unsigned Budget = MaxStatements;
  for (Path Here = Place; !Here.empty();) {
    unsigned Index = Here.back();
    Here.pop_back();
    StmtRef Parent = stmtAt(Body, Here);
    // These reach a kid from other kids too.
    if ((Parent->Kind == StmtKind::Loop || Parent->Kind == StmtKind::Switch) &&
        !isQuiet(Parent))
      return Found;
    while (Parent->Kind == StmtKind::Seq && Index-- > 0)
      if (!collect(Parent->Kids[Index], Budget, Found))
        return Found;
    for (const ExprRef &Test : Parent->Args)
      collect(Test, Found);
  }
  return Found;
}

} // namespace loopcert
