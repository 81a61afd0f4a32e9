#include "transforms/tidy/Fold.h"

#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Walk.h"
#include "transforms/rewrite/DeadCode.h"
#include "transforms/analysis/Effects.h"
#include "transforms/rewrite/ConstantFolder.h"
#include "transforms/analysis/HiddenUses.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

static std::map<VarId, unsigned> countAssignments(const StmtRef &Root) {
  std::map<VarId, unsigned> Counts;
  forEachStmt(Root, [&](const StmtRef &S) {
    if (S->Var && S->Kind != StmtKind::Unset)
      ++Counts[*S->Var];
  });
  return Counts;
}

FollowUp::FollowUp(Workshop &Shop)
    : Shop(Shop), Written(Shop.Proof.function()),
      WrittenReads(readVariables(Written.Body)),
      WrittenAssignments(countAssignments(Written.Body)) {}

void FollowUp::watch(const Origin *Loop, const std::set<VarId> &Variables) {
  for (VarId Var : Variables)
    if (Loop && !isTemporary(Shop.Proof.function().Vars[Var]))
      Watched[Var].emplace(Loop->Begin, Loop);
}

static std::set<VarId> mentionedIn(const StmtRef &S) {
  std::set<VarId> Mentioned = readVariables(S);
  Mentioned.merge(assignedVariables(S));
  return Mentioned;
}

bool FollowUp::mentionsWatched(const StmtRef &S) const {
  return llvm::any_of(mentionedIn(S),
                      [&](VarId Var) { return Watched.contains(Var); });
}

/// The nearest rewritten loop before \p S that bears on it, or else the next.
const Origin *FollowUp::causeOf(const StmtRef &S) const {
  unsigned Offset = slotOf(S) ? slotOf(S)->Begin : 0;
  for (VarId Var : mentionedIn(S)) {
    auto Found = Watched.find(Var);
    if (Found == Watched.end())
      continue;
    auto After = Found->second.upper_bound(Offset);
    return (After == Found->second.begin() ? After : std::prev(After))->second;
  }
  return nullptr;
}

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

/// The context that \p S had before any rewrite; null if it is new.
const Context *FollowUp::writtenContext(const StmtRef &S) {
  if (!WrittenFacts) {
    Path Top;
    findPlaces(Written.Body, Top, WrittenPlaces);
    WrittenFacts.emplace(Written);
  }
  auto Place = WrittenPlaces.find(S->Source.From);
  if (Place == WrittenPlaces.end())
    return nullptr;
  auto [Entry, IsNew] = WrittenContexts.try_emplace(Place->first);
  if (IsNew)
    Entry->second = WrittenFacts->contextAt(Place->second);
  return &Entry->second;
}

std::set<VarId> FollowUp::newConstants(const StmtRef &S,
                                       const Context &Around) {
  std::set<VarId> New;
  const Context *Before = writtenContext(S);
  Constants Old = Before ? constantsOf(*Before) : Constants();
  for (const auto &[Var, Value] : constantsOf(Around))
    if (Before && Watched.contains(Var) && !Old.contains(Var) &&
        Written.Vars.size() > Var && Written.Vars[Var].Ty.isInt())
      New.insert(Var);
  return New;
}

/// Tests and loops are left as they are, so what \p Reader reads must stay.
void FollowUp::blockReadsIn(const StmtRef &Reader, const Path &Place,
                            const StmtRef &S) {
  if (!mentionsWatched(Reader))
    return;
  std::set<VarId> Read = readVariables(Reader);
  for (VarId Var : newConstants(S, Shop.Proof.facts().contextAt(Place)))
    if (Read.contains(Var))
      Blocked.insert(Var);
}

/// A guard that a pass made, and of whose arms nothing is left.
static bool isEmptyGuard(const StmtRef &S) {
  return S->Kind == StmtKind::If && llvm::all_of(S->Kids, isBlank) &&
         !matchKeepInUse(S) && !hasEffectText(S->Args[0]);
}

static bool isSimple(const StmtRef &S) {
  using Kind = Origin::Kind;
  return (S->Kind == StmtKind::Assign || isDeclaration(S) || isEmptyGuard(S) ||
          isWritten(S, Kind::Expression) || isWritten(S, Kind::Return)) &&
         !contains(S, StmtKind::Block) && !contains(S, StmtKind::Label);
}

void FollowUp::gather(const StmtRef &S, Path &Place, bool InText,
                      bool IsRewritten) {
  const Origin *From = S->Source.From;
  if (isSimple(S) && (!InText || isReplaceable(S))) {
    if (mentionsWatched(S))
      Statements.push_back({S, Place, IsRewritten});
    return;
  }
  IsRewritten |= S->Source.For != nullptr;
  if (std::optional<Branch> Parts = From ? matchBranch(S) : std::nullopt;
      Parts && !IsRewritten)
    blockReadsIn(makeIf(Parts->Condition, makeSeq(Parts->Effects), makeSkip()),
                 Place, S);
  else if (From && !IsRewritten && (matchLoop(S) || matchSwitch(S)))
    blockReadsIn(S, Place, S);
  if (isSealedInText(S) || matchKeepInUse(S) || (From && !From->Frozen.empty()))
    return;
  bool KidsInText = childrenAreInText(S, InText);
  for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
    Place.push_back(Index);
    gather(Kid, Place, KidsInText, IsRewritten);
    if (IsRewritten && isDeclaration(Kid) && !Statements.empty() &&
        Statements.back().Place == Place &&
        !isWritten(S, Origin::Kind::CaseArm))
      Statements.back().Scope = llvm::ArrayRef(S->Kids).drop_front(Index + 1);
    Place.pop_back();
  }
}

StmtRef FollowUp::propagate(const Statement &S, const Context &Around) {
  std::set<VarId> New = newConstants(S.Node, Around);
  std::erase_if(New, [&](VarId Var) { return Blocked.contains(Var); });
  if (S.IsRewritten || New.empty())
    return S.Node;
  Folder Values(Shop.Proof.function(), {New, New}, constantsOf(Around));
  StmtRef Folded = Values.fold(S.Node);
  Blocked.insert(Values.stillRead().begin(), Values.stillRead().end());
  return Folded;
}

static bool uses(const StmtRef &S, VarId Var) {
  return (S->Var == Var && S->Kind != StmtKind::Unset) ||
         llvm::any_of(S->Args,
                      [&](const ExprRef &Arg) {
                        return readVariables(Arg).contains(Var);
                      }) ||
         llvm::any_of(S->Kids,
                      [&](const StmtRef &Kid) { return uses(Kid, Var); });
}

StmtRef FollowUp::removeIfDead(const Statement &Found, const Context &Around) {
  const StmtRef &S = Found.Node;
  const Function &F = Shop.Proof.function();
  auto IsTemporary = [&](VarId Var) { return isTemporary(F.Vars[Var]); };
  auto IsOpen = [&](VarId Var) {
    bool WasUnused = Var < Written.Vars.size() && !WrittenReads.contains(Var) &&
                     Assignments[Var] >= WrittenAssignments[Var];
    return Watched.contains(Var) && !Shop.Pinned.contains(Var) && !WasUnused;
  };
  auto IsDead = [&](VarId Var) {
    return IsOpen(Var) && !Around.Outputs.contains(Var);
  };
  if (isDeclaration(S)) {
    std::map<VarId, unsigned> Own = countAssignments(S);
    auto IsUsed = [&](VarId Var) {
      if (!Found.Scope)
        return Reads[Var] > 0 || Assignments[Var] != Own[Var];
      return readVariables(S).contains(Var) ||
             llvm::any_of(*Found.Scope,
                          [&](const StmtRef &Next) { return uses(Next, Var); });
    };
    return withoutDeclarators(S, [&](VarId Var) {
      return IsTemporary(Var) ||
             ((Own[Var] == 0 ? IsOpen(Var) : IsDead(Var)) && !IsUsed(Var));
    });
  }
  std::set<VarId> Assigned = assignedVariables(S);
  std::erase_if(Assigned, IsTemporary);
  if (!onlyAssigns(S) || Assigned.empty() || !llvm::all_of(Assigned, IsDead))
    return S;
  const Context *Before = writtenContext(S);
  bool IsOurs = !Before || llvm::any_of(Assigned, [&](VarId Var) {
    return Before->Outputs.contains(Var) || Reads[Var] == 0;
  });
  return IsOurs ? removed(S) : S;
}

StmtRef FollowUp::tidy(const Statement &S, const Context &Around) {
  if (isEmptyGuard(S.Node))
    return removed(S.Node);
  StmtRef Result = removeIfDead(S, Around);
  return Result != S.Node ? Result : propagate(S, Around);
}

std::vector<FollowUp::Tidied> FollowUp::nextRound() {
  if (Watched.empty())
    return {};
  const StmtRef &Body = Shop.Proof.function().Body;
  Statements.clear();
  Reads.clear();
  Assignments = countAssignments(Body);
  Blocked.clear();
  forEachExpr(Body,
              [&](const ExprRef &E) { Reads[E->Var] += E->Kind == Op::Var; });
  Path Top;
  gather(Body, Top, false, false);

  // The first sweep finds the rest of Blocked.
  std::vector<Context> Contexts;
  for (const Statement &S : Statements)
    propagate(S, Contexts.emplace_back(Shop.Proof.facts().contextAt(S.Place)));

  std::vector<Tidied> Round;
  for (auto [S, Around] : llvm::zip(Statements, Contexts)) {
    StmtRef Result = tidy(S, Around);
    if (Result == S.Node)
      continue;
    Site Place = llvm::cantFail(Shop.Proof.open(S.Place));
    if (Place.advance({"fold", Result, {}}).Proved)
      Round.push_back({std::move(Place), causeOf(S.Node)});
  }
  for (const Tidied &Step : Round)
    watch(Step.Cause, Step.Proved.context().Mentioned);
  return Round;
}

} // namespace loopcert
