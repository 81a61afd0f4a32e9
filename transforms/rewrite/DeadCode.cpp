#include "transforms/rewrite/DeadCode.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/analysis/Liveness.h"
#include "transforms/rewrite/EmptyCode.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/Tokens.h"
#include "transforms/syntax/Uses.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// Without its last `&x`, x would be lowered as a variable, and the last link
/// would miss its memory.
static bool takesAddress(const Stmt &S) {
  bool Found = false;
  for (const ExprRef &Arg : S.Args)
    forEachExpr(Arg, [&](const ExprRef &E) {
      Found |= E->Kind == Op::Addr && E->Obj->Kind == Object::Local &&
               E->Source.From && textOf(*E->Source.From).starts_with("&");
    });
  return Found;
}

static bool isPure(const StmtRef &S) {
  static const StmtKind Pure[] = {StmtKind::Skip, StmtKind::Assign,
                                  StmtKind::Unset, StmtKind::Seq, StmtKind::If};
  const Origin *From = S->Source.From;
  return llvm::is_contained(Pure, S->Kind) && !S->Barrier &&
         !takesAddress(*S) && !(From && From->Configured) &&
         llvm::all_of(S->Kids, isPure);
}

bool onlyAssigns(const StmtRef &S) {
  return (S->Kind == StmtKind::Assign ||
          isWritten(S, Origin::Kind::Expression)) &&
         isPure(S) && contains(S, StmtKind::Assign);
}

static bool declaresUnused(const StmtRef &Declarator,
                           llvm::function_ref<bool(VarId)> Unused) {
  if (Declarator->Kids.empty() || Declarator->Kids[0]->Kind != StmtKind::Unset)
    return false;
  return isPure(Declarator) &&
         llvm::all_of(assignedVariables(Declarator), Unused);
}

StmtRef withoutDeclarators(const StmtRef &Declaration,
                           llvm::function_ref<bool(VarId)> Unused) {
  const Origin *From = Declaration->Source.From;
  if (!From)
    return declaresUnused(Declaration, Unused) ? removed(Declaration)
                                               : Declaration;
  // It defines a type as well.
  if (textOf(*From).take_until([](char C) { return C == '='; }).contains('{'))
    return Declaration;
  std::vector<StmtRef> Kids = Declaration->Kids;
  bool AllGo = !Kids.empty();
  for (StmtRef &Kid : Kids) {
    bool Goes = declaresUnused(Kid, Unused);
    AllGo &= Goes || (Kid->Kind == StmtKind::Skip && Kid->Source.For);
    if (Goes && isReplaceable(Kid))
      Kid = removed(Kid);
  }
  return AllGo ? removed(Declaration) : withKids(Declaration, std::move(Kids));
}

static bool isFrozen(const StmtRef &S) {
  return S->Source.From && !S->Source.From->Frozen.empty();
}

static StmtRef removeDeadAssignments(const StmtRef &Root,
                                     const PassContext &Ctx) {
  // A hidden use further on needs only the last value.
  std::set<VarId> Outputs = Ctx.Around.Outputs, Kept;
  for (VarId Var : assignedVariables(Root))
    if (Ctx.Pinned.contains(Var))
      (hasHiddenUseIn(Root, Var, Ctx.Pinned) ? Kept : Outputs).insert(Var);
  auto Visit = [&](const StmtRef &S, const std::set<VarId> &Live,
                   bool InText) -> StmtRef {
    if (isFrozen(S) || isDeclaration(S) || matchKeepInUse(S))
      return S;
    if (!onlyAssigns(S) || (InText && !isReplaceable(S)))
      return nullptr;
    // Without a variable of the user's, it is a use such as `(void)x;`.
    bool AssignsNamed = false;
    for (VarId Var : assignedVariables(S)) {
      if (Live.contains(Var) || Kept.contains(Var))
        return S;
      AssignsNamed |= !isTemporary(Ctx.F.Vars[Var]);
    }
    return AssignsNamed ? removed(S) : S;
  };
  return visitBackwards(Root, Outputs, Visit);
}

/// Adds the variables that \p S reads or assigns to \p Used.
static StmtRef removeUnusedDeclarations(const StmtRef &S, bool InText,
                                        const PassContext &Ctx,
                                        std::set<VarId> &Used) {
  for (const ExprRef &Arg : S->Args)
    Used.merge(readVariables(Arg));
  if (S->Var && S->Kind != StmtKind::Unset)
    Used.insert(*S->Var);
  InText = childrenAreInText(S, InText);
  // The scope of a declaration in one arm goes on into the next.
  bool MayRemove = !isWritten(S, Origin::Kind::CaseArm);
  std::vector<StmtRef> Kids = S->Kids;
  std::set<VarId> UsedLater;
  for (StmtRef &Kid : llvm::reverse(Kids)) {
    if (MayRemove && isDeclaration(Kid) && (!InText || isReplaceable(Kid))) {
      std::set<VarId> Read = readVariables(Kid);
      Kid = withoutDeclarators(Kid, [&](VarId Var) {
        return isTemporary(Ctx.F.Vars[Var]) ||
               !(UsedLater.contains(Var) || Read.contains(Var) ||
                 Ctx.Pinned.contains(Var) || Ctx.Around.Outputs.contains(Var));
      });
    }
    Kid = removeUnusedDeclarations(Kid, InText, Ctx, UsedLater);
  }
  Used.merge(UsedLater);
  return isFrozen(S) ? S : withKids(S, std::move(Kids));
}

static bool isUnread(const Stmt &Declarator, const Uses &Later,
                     const PassContext &Ctx) {
  const Stmt *First =
      Declarator.Kids.empty() ? nullptr : Declarator.Kids[0].get();
  if (First && First->Kind == StmtKind::Unset)
    return !Later.Variables.contains(*First->Var) &&
           !Ctx.Pinned.contains(*First->Var);
  return First && First->Kind == StmtKind::Fresh &&
         !Later.Objects.contains(First->Args[0]->Obj->Name);
}

/// Puts \p Use before the first statement from \p Index on that declares
/// nothing, as C89 asks, or else at the end.
static void insertUse(std::vector<StmtRef> &List, size_t Index,
                      const StmtRef &Use) {
  while (isDeclaration(List[Index]) && Index + 1 < List.size() &&
         !isScopeEnd(List[Index + 1]))
    ++Index;
  StmtRef &Next = List[Index];
  if (!slotOf(Next) || isReplaceable(Next))
    Next = inPlaceOf(Next, isDeclaration(Next) ? makeSeq({Next, Use})
                                               : makeSeq({Use, Next}));
}

/// A variable that must stay for the effects on it, but is no longer read, gets
/// a `(void)x;`.
static StmtRef markUnread(const StmtRef &S, const PassContext &Ctx, Uses &All) {
  All.add(S);
  std::vector<StmtRef> Kids = S->Kids;
  Uses Later;
  for (size_t Index = Kids.size(); Index-- > 0;) {
    Kids[Index] = markUnread(Kids[Index], Ctx, Later);
    if (!isWritten(Kids[Index], Origin::Kind::Declaration) || !isList(S))
      continue;
    for (const StmtRef &Declarator : std::vector(Kids[Index]->Kids))
      if (isUnread(*Declarator, Later, Ctx))
        insertUse(Kids, Index, keepInUse(*Declarator, Ctx.F));
  }
  All.add(Later);
  return isFrozen(S) ? S : withKids(S, std::move(Kids));
}

StmtRef removeDeadCode(const StmtRef &S, const PassContext &Ctx) {
  constexpr unsigned MaxSweeps = 8;
  StmtRef Result = S;
  for (unsigned Sweep = 0; Sweep < MaxSweeps; ++Sweep) {
    std::set<VarId> Used;
    StmtRef Next = removeDeadAssignments(Result, Ctx);
    Next = removeSkips(removeUnusedDeclarations(Next, false, Ctx, Used), Ctx.F);
    if (std::exchange(Result, Next) == Next)
      break;
  }
  Uses All;
  return markUnread(Result, Ctx, All);
}

} // namespace loopcert::transforms
