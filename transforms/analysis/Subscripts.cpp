#include "transforms/analysis/Subscripts.h"

#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"

namespace loopcert::transforms {

std::set<VarId> subscriptVariables(const StmtRef &Nest) {
  std::set<VarId> Found;
  forEachExpr(Nest, [&](const ExprRef &E) {
    if (E->Kind == Op::Load)
      Found.merge(readVariables(E));
  });
  for (size_t Before = ~size_t(0); Before != Found.size();) {
    Before = Found.size();
    forEachStmt(Nest, [&](const StmtRef &S) {
      if (std::optional<LoopShape> Shape = matchLoop(S);
          Shape && Shape->Condition)
        Found.merge(readVariables(Shape->Condition));
      if (S->Kind == StmtKind::Store ||
          (S->Kind == StmtKind::Assign && Found.contains(*S->Var)))
        Found.merge(readVariables(S->Args[0]));
    });
  }
  return Found;
}

} // namespace loopcert::transforms
