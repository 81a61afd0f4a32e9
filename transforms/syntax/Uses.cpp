#include "transforms/syntax/Uses.h"

#include "semantics/cminor/Walk.h"
#include "transforms/syntax/Statements.h"

namespace loopcert {

void Uses::add(const StmtRef &S) {
  ExprRef Kept = matchKeepInUse(S), Target;
  if (S->Kind == StmtKind::Store || S->Kind == StmtKind::Fresh)
    Target = S->Args[0];
  while (Target && Target->Kind == Op::PtrAdd)
    Target = Target->Args[0];
  for (const ExprRef &Arg : Kept ? std::vector{Kept} : S->Args)
    forEachExpr(Arg, [&](const ExprRef &E) {
      // Compilers do not count the read in `x++` or `x += e`.
      bool IsUpdate = !Kept && S->Kind == StmtKind::Assign &&
                      S->Var == E->Var &&
                      !(E->Source.From && E->Source.From->Editable);
      if (E->Kind == Op::Var && !IsUpdate)
        Variables.insert(E->Var);
      // The node is shared in `x += 1`, which is not a use either.
      if (E->Kind == Op::Addr && E != Target)
        Objects.insert(E->Obj->Name);
    });
}

void Uses::add(const Uses &Other) {
  Variables.insert(Other.Variables.begin(), Other.Variables.end());
  Objects.insert(Other.Objects.begin(), Other.Objects.end());
}

} // namespace loopcert
