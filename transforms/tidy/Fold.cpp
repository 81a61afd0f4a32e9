// Folding, after other passes. A constant that a rewrite created goes into its
// uses, and what the rewrite made dead is removed. A fact that already held in
// the function as written is not acted on, so unrelated code stays.

#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/analysis/HiddenUses.h"
#include "transforms/framework/Pass.h"
#include "transforms/rewrite/ConstantFolder.h"
#include "transforms/rewrite/DeadCode.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static std::map<VarId, unsigned> countAssignments(const StmtRef &Root) {
  std::map<VarId, unsigned> Counts;
  forEachStmt(Root, [&](const StmtRef &S) {
    if (S->Var && S->Kind != StmtKind::Unset)
      ++Counts[*S->Var];
  });
  return Counts;
}

namespace {
class Folder {
public:
  Folder(const StmtRef &Body, const PassContext &Ctx);
  Answer run();

private:
  struct Statement {
    StmtRef Node;
    Path Place;
    /// Lies within code that a pass made.
    bool IsRewritten;
    /// Of a declaration in such code, which may be one of several copies: the
    /// statements in its scope.
    std::optional<llvm::ArrayRef<StmtRef>> Scope;
  };
  void gather(const StmtRef &S, Path &Place, bool InText, bool IsRewritten);
  void blockReadsIn(const StmtRef &Reader, const Path &Place, const StmtRef &S);
  bool mentionsWatched(const StmtRef &S) const;
  std::set<VarId> newConstants(const StmtRef &S, const Context &Around);
  StmtRef propagate(const Statement &S, const Context &Around);
  StmtRef removeIfDead(const Statement &Found, const Context &Around);
  StmtRef tidy(const Statement &S, const Context &Around);
  const Origin *causeOf(const StmtRef &S) const;

  const StmtRef &Body;
  const PassContext &Ctx;
  const History &Past;
  const Function &Written;
  std::set<VarId> WrittenReads;
  std::map<VarId, unsigned> WrittenAssignments, Reads, Assignments;
  std::vector<Statement> Statements;
  /// Variables that stay, because a read of their new constant must.
  std::set<VarId> Blocked;
};
} // namespace

Folder::Folder(const StmtRef &Body, const PassContext &Ctx)
    : Body(Body), Ctx(Ctx), Past(Ctx.Past), Written(Past.written()),
      WrittenReads(readVariables(Written.Body)),
      WrittenAssignments(countAssignments(Written.Body)),
      Assignments(countAssignments(Body)) {
  forEachExpr(Body,
              [&](const ExprRef &E) { Reads[E->Var] += E->Kind == Op::Var; });
}

static std::set<VarId> mentionedIn(const StmtRef &S) {
  std::set<VarId> Mentioned = readVariables(S);
  Mentioned.merge(assignedVariables(S));
  return Mentioned;
}

bool Folder::mentionsWatched(const StmtRef &S) const {
  return llvm::any_of(mentionedIn(S),
                      [&](VarId Var) { return Past.isWatched(Var); });
}

/// The nearest rewritten loop before \p S that bears on it, or else the next.
const Origin *Folder::causeOf(const StmtRef &S) const {
  unsigned Offset = slotOf(S) ? slotOf(S)->Begin : 0;
  for (VarId Var : mentionedIn(S))
    if (Past.isWatched(Var))
      return Past.nearestCause(Var, Offset);
  return nullptr;
}

std::set<VarId> Folder::newConstants(const StmtRef &S, const Context &Around) {
  std::set<VarId> New;
  const Context *Before = Past.writtenContext(S->Source.From);
  Constants Old = Before ? constantsOf(*Before) : Constants();
  for (const auto &[Var, Value] : constantsOf(Around))
    if (Before && Past.isWatched(Var) && !Old.contains(Var) &&
        Written.Vars.size() > Var && Written.Vars[Var].Ty.isInt())
      New.insert(Var);
  return New;
}

/// Tests and loops are left as they are, so what \p Reader reads must stay.
void Folder::blockReadsIn(const StmtRef &Reader, const Path &Place,
                          const StmtRef &S) {
  if (!mentionsWatched(Reader))
    return;
  std::set<VarId> Read = readVariables(Reader);
  for (VarId Var : newConstants(S, Past.presentContext(Place)))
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

void Folder::gather(const StmtRef &S, Path &Place, bool InText,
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

StmtRef Folder::propagate(const Statement &S, const Context &Around) {
  std::set<VarId> New = newConstants(S.Node, Around);
  std::erase_if(New, [&](VarId Var) { return Blocked.contains(Var); });
  if (S.IsRewritten || New.empty())
    return S.Node;
  ConstantFolder Values(Ctx.F, {New, New}, constantsOf(Around));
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

StmtRef Folder::removeIfDead(const Statement &Found, const Context &Around) {
  const StmtRef &S = Found.Node;
  const Function &F = Ctx.F;
  auto IsTemporary = [&](VarId Var) { return isTemporary(F.Vars[Var]); };
  auto IsOpen = [&](VarId Var) {
    bool WasUnused = Var < Written.Vars.size() && !WrittenReads.contains(Var) &&
                     Assignments[Var] >= WrittenAssignments[Var];
    return Past.isWatched(Var) && !Ctx.Pinned.contains(Var) && !WasUnused;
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
  const Context *Before = Past.writtenContext(S->Source.From);
  bool IsOurs = !Before || llvm::any_of(Assigned, [&](VarId Var) {
    return Before->Outputs.contains(Var) || Reads[Var] == 0;
  });
  return IsOurs ? removed(S) : S;
}

StmtRef Folder::tidy(const Statement &S, const Context &Around) {
  if (isEmptyGuard(S.Node))
    return removed(S.Node);
  StmtRef Result = removeIfDead(S, Around);
  return Result != S.Node ? Result : propagate(S, Around);
}

Answer Folder::run() {
  Path Top;
  gather(Body, Top, false, false);

  // The first sweep finds the rest of Blocked.
  std::vector<Context> Contexts;
  for (const Statement &S : Statements)
    propagate(S, Contexts.emplace_back(Past.presentContext(S.Place)));

  Answer Offered;
  for (auto [S, Around] : llvm::zip(Statements, Contexts))
    if (StmtRef Result = tidy(S, Around); Result != S.Node)
      Offered.Proposals.push_back(
          {.Result = Result, .Place = S.Place, .Loop = causeOf(S.Node)});
  return Offered;
}

static Answer foldAfterRewrites(const StmtRef &Body, const PassContext &Ctx) {
  return Folder(Body, Ctx).run();
}

extern const Pass FoldPass = {.Check = {"fold"},
                              .Run = foldAfterRewrites,
                              .Visits = Pass::Input::Function,
                              .AlwaysPays = true};

} // namespace loopcert::transforms
