#include "semantics/cminor/Predicates.h"

#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSet.h"

namespace loopcert {

template <typename Node> static std::set<VarId> variablesIn(const Node &Root) {
  std::set<VarId> Vars;
  forEachExpr(Root, [&](const ExprRef &E) {
    if (E->Kind == Op::Var)
      Vars.insert(E->Var);
  });
  return Vars;
}

static bool anyStmt(const StmtRef &Root,
                    llvm::function_ref<bool(const Stmt &)> Holds) {
  return Holds(*Root) || llvm::any_of(Root->Kids, [&](const StmtRef &Kid) {
           return anyStmt(Kid, Holds);
         });
}

std::set<VarId> readVariables(const ExprRef &E) { return variablesIn(E); }
std::set<VarId> readVariables(const StmtRef &S) { return variablesIn(S); }

std::set<VarId> assignedVariables(const StmtRef &S) {
  std::set<VarId> Vars;
  forEachStmt(S, [&](const StmtRef &Part) {
    if (Part->Var)
      Vars.insert(*Part->Var);
  });
  return Vars;
}

std::set<VarId> variablesOf(const StmtRef &S) {
  std::set<VarId> Vars = readVariables(S);
  Vars.merge(assignedVariables(S));
  return Vars;
}

std::vector<ExprRef> conjunctsOf(const ExprRef &Test) {
  if (!Test)
    return {};
  if (Test->Kind != Op::And)
    return {Test};
  std::vector<ExprRef> Parts = conjunctsOf(Test->Args[0]);
  llvm::append_range(Parts, conjunctsOf(Test->Args[1]));
  return Parts;
}

bool readsMemory(const ExprRef &E) {
  return E->Kind == Op::Load || llvm::any_of(E->Args, readsMemory);
}

bool writesMemory(const StmtRef &S) {
  return anyStmt(S, [](const Stmt &Part) {
    return Part.Kind == StmtKind::Store || Part.Kind == StmtKind::Fresh ||
           Part.Kind == StmtKind::Call;
  });
}

bool hasBarrier(const StmtRef &S) {
  return anyStmt(S, [](const Stmt &Part) { return Part.Barrier; });
}

bool indep(const ExprRef &E, const StmtRef &S) {
  std::set<VarId> Read = readVariables(E);
  auto Disturbs = [&](const Stmt &Part) {
    return Part.Barrier || (Part.Var && Read.contains(*Part.Var));
  };
  return !anyStmt(S, Disturbs) && !(readsMemory(E) && writesMemory(S));
}

static bool leavesBlocks(const Stmt &S, unsigned Blocks) {
  if (S.Kind == StmtKind::Exit)
    return S.Depth >= Blocks;
  return llvm::any_of(S.Kids, [&](const StmtRef &Kid) {
    return leavesBlocks(*Kid, Blocks + (S.Kind == StmtKind::Block ? 1 : 0));
  });
}

bool noexit(const StmtRef &S) {
  llvm::StringSet<> Labels;
  forEachStmt(S, [&](const StmtRef &Part) {
    if (Part->Kind == StmtKind::Label)
      Labels.insert(Part->Name);
  });
  return !leavesBlocks(*S, 0) && !anyStmt(S, [&](const Stmt &Part) {
    return Part.Barrier || Part.Kind == StmtKind::Return ||
           (Part.Kind == StmtKind::Goto && !Labels.contains(Part.Name));
  });
}

bool silent(const StmtRef &S) {
  return !anyStmt(S, [](const Stmt &Part) {
    return Part.Barrier || Part.Kind == StmtKind::Call;
  });
}

} // namespace loopcert
