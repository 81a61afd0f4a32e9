#include "semantics/proof/Roots.h"

#include "semantics/cminor/Walk.h"

namespace loopcert {

const Expr &baseOf(const Expr &Pointer) {
  bool Moves = Pointer.Kind == Op::PtrAdd ||
               (Pointer.Kind == Op::Cast && Pointer.Args[0]->Ty.isPtr());
  return Moves && Pointer.Ty.isPtr() ? baseOf(*Pointer.Args[0]) : Pointer;
}

static void findExposed(const Expr &E, bool IsAccessed,
                        std::set<std::string> &Exposed) {
  if (E.Kind == Op::Addr && !IsAccessed)
    Exposed.insert(E.Obj->Name);
  bool AccessesFirst = E.Kind == Op::Load || (IsAccessed && &baseOf(E) != &E);
  for (size_t I = 0; I < E.Args.size(); ++I)
    findExposed(*E.Args[I], I == 0 && AccessesFirst, Exposed);
}

std::set<std::string> exposedObjects(const StmtRef &S) {
  std::set<std::string> Exposed;
  forEachStmt(S, [&](const StmtRef &Part) {
    bool AccessesFirst =
        Part->Kind == StmtKind::Store || Part->Kind == StmtKind::Fresh;
    for (size_t I = 0; I < Part->Args.size(); ++I)
      findExposed(*Part->Args[I], I == 0 && AccessesFirst, Exposed);
  });
  return Exposed;
}

std::vector<Root> findRoots(const Function &F, bool HasHiddenCode) {
  // Where each variable gets a pointer from, other than itself; null for a
  // call.
  std::vector<std::vector<const Expr *>> Sources(F.Vars.size());
  forEachStmt(F.Body, [&](const StmtRef &S) {
    if (!S->Var || S->Kind == StmtKind::Unset || !F.Vars[*S->Var].Ty.isPtr())
      return;
    const Expr *Base =
        S->Kind == StmtKind::Assign ? &baseOf(*S->Args[0]) : nullptr;
    if (!Base || Base->Kind != Op::Var || Base->Var != *S->Var)
      Sources[*S->Var].push_back(Base);
  });

  // Empty until some source is seen.
  std::vector<std::optional<Root>> Found(F.Vars.size());
  for (VarId V = 0; V < F.Vars.size(); ++V) {
    bool IsParameter = V < F.ParamCount;
    if (F.Vars[V].Restrict && Sources[V].size() == (IsParameter ? 0 : 1)) {
      Found[V] = Root{Root::Restrict, V};
      Sources[V].clear();
    } else if (HasHiddenCode || F.Vars[V].Restrict) {
      Found[V] = Root{};
    } else if (IsParameter) {
      Found[V] =
          Root{.Kind = Root::Parameter, .Var = V, .Passed = F.Vars[V].Passed};
    }
  }
  for (bool Changed = true; Changed;) {
    Changed = false;
    for (VarId V = 0; V < F.Vars.size(); ++V)
      for (const Expr *Base : Sources[V]) {
        std::optional<Root> From = Root{};
        if (Base && Base->Kind == Op::Var)
          From = Found[Base->Var];
        else if (Base && Base->Kind == Op::Addr)
          From = Root{.Kind = Root::Named, .Obj = Base->Obj};
        if (!From || (Found[V] && (Found[V]->Kind == Root::Unknown ||
                                   sameRoot(*Found[V], *From))))
          continue;
        Found[V] = Found[V] ? Root{} : *From;
        Changed = true;
      }
  }

  std::vector<Root> Roots;
  Roots.reserve(Found.size());
  for (const std::optional<Root> &From : Found)
    Roots.push_back(From.value_or(Root{}));
  return Roots;
}

} // namespace loopcert
