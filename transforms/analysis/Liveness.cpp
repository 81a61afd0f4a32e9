#include "transforms/analysis/Liveness.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/syntax/Edit.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert::transforms {

namespace {
using VarSet = std::set<VarId>;

class BackwardWalk {
public:
  BackwardWalk(const StmtRef &Root, const VarSet &Outputs, LiveVisitor Visit)
      : Outside(Outputs), Visit(Visit) {
    if (contains(Root, StmtKind::Label))
      Outside.merge(readVariables(Root));
  }

  /// Turns \p Live from what is live after \p S into what is live before it.
  StmtRef walk(const StmtRef &S, VarSet &Live, bool InText) {
    if (StmtRef New = Visit ? Visit(S, Live, InText) : nullptr) {
      llvm::SaveAndRestore Quiet(Visit, LiveVisitor());
      return walk(New, Live, InText);
    }
    StmtRef Result =
        withKids(S, walkKids(*S, Live, childrenAreInText(S, InText)));
    if (S->Kind == StmtKind::Return)
      Live.clear();
    if (S->Kind == StmtKind::Exit || S->Kind == StmtKind::Goto)
      Live = S->Kind == StmtKind::Exit && S->Depth < Exits.size()
                 ? Exits[Exits.size() - 1 - S->Depth]
                 : Outside;
    if (S->Var)
      Live.erase(*S->Var);
    for (const ExprRef &Arg : S->Args)
      Live.merge(readVariables(Arg));
    return Result;
  }

private:
  std::vector<StmtRef> walkKids(const Stmt &S, VarSet &Live, bool InText) {
    std::vector<StmtRef> Kids = S.Kids;
    if (S.Kind == StmtKind::If) {
      VarSet Other = Live;
      Kids = {walk(Kids[0], Live, InText), walk(Kids[1], Other, InText)};
      Live.merge(Other);
      return Kids;
    }
    if (S.Kind == StmtKind::Loop) {
      // What one iteration needs is all that any number of iterations need.
      Live.clear();
      llvm::SaveAndRestore Quiet(Visit, LiveVisitor());
      walk(Kids[0], Live, InText);
      if (!Quiet.get())
        return Kids;
    }
    if (S.Kind == StmtKind::Block)
      Exits.push_back(Live);
    VarSet AtLabels = S.Kind == StmtKind::Switch ? Live : VarSet();
    for (StmtRef &Kid : llvm::reverse(Kids)) {
      Kid = walk(Kid, Live, InText);
      if (S.Kind == StmtKind::Switch)
        AtLabels.insert(Live.begin(), Live.end());
    }
    Live.merge(AtLabels);
    if (S.Kind == StmtKind::Block)
      Exits.pop_back();
    return Kids;
  }

  VarSet Outside;
  LiveVisitor Visit;
  std::vector<VarSet> Exits;
};
} // namespace

StmtRef visitBackwards(const StmtRef &Root, const VarSet &Outputs,
                       LiveVisitor Visit) {
  VarSet Live = Outputs;
  return BackwardWalk(Root, Outputs, Visit).walk(Root, Live, false);
}

/// Follows the assignments that \p S makes on every path to its end.
static void trackSet(const StmtRef &S, VarSet &Set) {
  if (S->Kind == StmtKind::Seq) {
    for (const StmtRef &Kid : S->Kids)
      trackSet(Kid, Set);
  } else if (S->Var && S->Kind != StmtKind::Unset) {
    Set.insert(*S->Var);
  } else {
    forEachStmt(S, [&](const StmtRef &Part) {
      if (Part->Kind == StmtKind::Unset)
        Set.erase(*Part->Var);
    });
  }
}

static VarSet setAt(const Context &Around, const StmtRef &Root,
                    const Path &Place) {
  VarSet Set;
  if (contains(Root, StmtKind::Label))
    return Set;
  for (const auto &[Var, Facts] : Around.Inputs)
    if (Facts.IsSet)
      Set.insert(Var);
  StmtRef Here = Root;
  for (unsigned Index : Place) {
    if (Here->Kind != StmtKind::Seq)
      trackSet(Here, Set);
    for (unsigned Before = 0; Here->Kind == StmtKind::Seq && Before < Index;
         ++Before)
      trackSet(Here->Kids[Before], Set);
    Here = Here->Kids[Index];
  }
  return Set;
}

Context contextWithin(const Context &Around, const StmtRef &Root,
                      const Path &Place) {
  if (Place.empty())
    return Around;
  StmtRef Inner = stmtAt(Root, Place);
  Context Result{.FirstFresh = Around.FirstFresh, .Private = Around.Private};
  Result.Mentioned = readVariables(Inner);
  Result.Mentioned.merge(assignedVariables(Inner));
  Result.EnteredByGoto = contains(Inner, StmtKind::Label);

  VarSet Live;
  visitBackwards(Root, Around.Outputs,
                 [&](const StmtRef &S, const VarSet &LiveAfter, bool) {
                   if (S == Inner)
                     Live.insert(LiveAfter.begin(), LiveAfter.end());
                   return StmtRef();
                 });
  // Nothing is live after a Return; where other jumps lead is not followed.
  bool Leaves = leavesByExitOrGoto(Inner);
  for (VarId Var : Result.Mentioned)
    if (Live.contains(Var) || Leaves)
      Result.Outputs.insert(Var);

  Live = Result.Outputs;
  BackwardWalk(Inner, Result.Outputs, {}).walk(Inner, Live, false);
  VarSet Assigned = assignedVariables(Root), Set = setAt(Around, Root, Place);
  for (VarId Var : Live) {
    auto Outer = Around.Inputs.find(Var);
    bool IsSame = Outer != Around.Inputs.end() && !Assigned.contains(Var);
    Result.Inputs[Var] = IsSame ? Outer->second : Input{Set.contains(Var)};
  }
  return Result;
}

} // namespace loopcert::transforms
