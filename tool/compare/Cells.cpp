#include "tool/compare/Cells.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

/// \p E over the variables of \p New that have the same position as parameters
/// or else the same name; null if one has no such twin.
static ExprRef translate(const ExprRef &E, const Function &Old,
                         const Function &New) {
  if (E->Kind == Op::Var) {
    if (E->Var < Old.ParamCount)
      return E;
    auto Twin = llvm::find_if(New.Vars, [&](const Variable &V) {
      return V.Name == Old.Vars[E->Var].Name && V.Ty == E->Ty;
    });
    return Twin == New.Vars.end() ? nullptr
                                  : makeVar(New, Twin - New.Vars.begin());
  }
  std::vector<ExprRef> Args;
  for (const ExprRef &Arg : E->Args)
    if (!Args.emplace_back(translate(Arg, Old, New)))
      return nullptr;
  return withArgs(E, std::move(Args));
}

/// For each `v = *p` before \p Loop, which assigns v again, a claim that v is
/// *p.
static std::vector<CellClaim> loadedBefore(const Function &F,
                                           const StmtRef &Loop) {
  std::set<VarId> Assigned = assignedVariables(Loop);
  std::vector<CellClaim> Claims;
  bool Reached = false;
  forEachStmt(F.Body, [&](const StmtRef &S) {
    Reached |= S == Loop;
    if (Reached || S->Kind != StmtKind::Assign || !Assigned.contains(*S->Var))
      return;
    std::erase_if(Claims, [&](const CellClaim &C) { return C.Var == S->Var; });
    if (const Expr &Value = *S->Args[0]; Value.Kind == Op::Load)
      Claims.push_back({*S->Var, Value.Args[0], Value.Mem});
  });
  return Claims;
}

static bool storesVariable(const StmtRef &Root, const CellClaim &Claim) {
  bool Found = false;
  forEachStmt(Root, [&](const StmtRef &S) {
    Found |= S->Kind == StmtKind::Store &&
             sameExpr(S->Args[0], Claim.Address) &&
             readVariables(S->Args[1]).contains(Claim.Var);
  });
  return Found;
}

static std::vector<ExprRef> loadsOf(const StmtRef &Root) {
  std::vector<ExprRef> Loads;
  forEachExpr(Root, [&](const ExprRef &E) {
    if (E->Kind == Op::Load)
      Loads.push_back(E);
  });
  return Loads;
}

std::vector<std::vector<CellClaim>> guessCells(const Function &Old,
                                               const StmtRef &OldLoop,
                                               const Function &New,
                                               const StmtRef &NewLoop) {
  std::vector<CellClaim> Loaded = loadedBefore(New, NewLoop), Promoted;
  // A cell that is kept in a variable: loaded before, and stored in or after.
  for (CellClaim Claim : Loaded)
    if (storesVariable(New.Body, Claim)) {
      Claim.Deferred = !storesVariable(NewLoop, Claim);
      Promoted.push_back(std::move(Claim));
    }
  std::vector<std::vector<CellClaim>> Guesses = {Promoted};
  if (!Promoted.empty())
    Guesses.emplace_back();

  // A value that is carried to the next iteration in place of a load.
  std::vector<ExprRef> Kept = loadsOf(NewLoop);
  std::vector<CellClaim> Carried = Promoted;
  for (const ExprRef &Load : loadsOf(OldLoop)) {
    ExprRef Twin = translate(Load, Old, New);
    if (!Twin || llvm::any_of(Kept, [&](auto &E) { return sameExpr(E, Twin); }))
      continue;
    Kept.push_back(Twin);
    auto Holder = llvm::find_if(Loaded, [&](const CellClaim &Claim) {
      return New.Vars[Claim.Var].Ty == Twin->Ty &&
             !std::ranges::count(Carried, Claim.Var, &CellClaim::Var);
    });
    if (Holder != Loaded.end())
      Carried.push_back({Holder->Var, Twin->Args[0], Twin->Mem});
  }
  if (Carried.size() > Promoted.size())
    Guesses.insert(Guesses.end() - !Promoted.empty(), std::move(Carried));
  return Guesses;
}

} // namespace loopcert
