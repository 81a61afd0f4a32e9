#include "transforms/rewrite/ConstantFolder.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/rewrite/Jumps.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using llvm::APInt;

namespace loopcert::transforms {

static void meet(Constants &Into, const Constants &Other) {
  std::erase_if(Into, [&](const auto &Entry) {
    auto Found = Other.find(Entry.first);
    return Found == Other.end() || Found->second != Entry.second;
  });
}

void ConstantFolder::join(const State &Other) {
  if (Other && Reachable)
    meet(Known, *Other);
  else if (Other)
    Known = *Other;
  Reachable |= Other.has_value();
}

bool ConstantFolder::readsVarying(const StmtRef &S) const {
  return llvm::any_of(readVariables(S),
                      [&](VarId Var) { return Plan.Varying.contains(Var); });
}

ExprRef ConstantFolder::fold(const ExprRef &E, Position At) {
  auto Values = [&](const ExprRef &Part, bool IsTest,
                    bool CanReplace) -> std::optional<APInt> {
    CanReplace &= !InFrozenLoop;
    for (const auto &[Test, Outcome] : Plan.Decided)
      if (CanReplace && IsTest && sameExpr(Part, Test))
        return APInt(Part->Ty.isInt() ? Part->Ty.Bits : F.Target.IntBits,
                     Outcome);
    if (Part->Kind != Op::Var || !Plan.Replaced.contains(Part->Var))
      return std::nullopt;
    std::optional<APInt> Value = evaluate(Part, Known);
    if (Value && CanReplace)
      return Value;
    StillRead.insert(Part->Var);
    return std::nullopt;
  };
  return foldExpr(E, At, Values, F);
}

/// Runs \p S on constants alone, and lists the variables that it assigns.
static bool runs(const StmtRef &S, Constants &Known,
                 std::vector<VarId> &Assigned) {
  std::optional<APInt> Value =
      S->Args.empty() ? std::nullopt : evaluate(S->Args[0], Known);
  switch (S->Kind) {
  case StmtKind::Seq:
    return llvm::all_of(S->Kids, [&](const StmtRef &Kid) {
      return runs(Kid, Known, Assigned);
    });
  case StmtKind::If:
    return Value && runs(S->Kids[Value->isZero()], Known, Assigned);
  case StmtKind::Assign:
    if (!Value)
      return false;
    Known.insert_or_assign(*S->Var, *Value);
    if (!llvm::is_contained(Assigned, *S->Var))
      Assigned.push_back(*S->Var);
    return true;
  default:
    return S->Kind == StmtKind::Skip && !S->Barrier;
  }
}

StmtRef ConstantFolder::collapse(const StmtRef &S) {
  Constants After = Known;
  std::vector<VarId> Assigned;
  if (!runs(S, After, Assigned))
    return nullptr;
  Known = std::move(After);
  std::vector<StmtRef> Assignments;
  for (VarId Var : Assigned)
    if (!isTemporary(F.Vars[Var]))
      Assignments.push_back(
          makeAssign(Var, makeConst(F.Vars[Var].Ty, Known.at(Var))));
  return makeSeq(std::move(Assignments));
}

/// The assignments of `i++, p += n`, as statements of their own.
static bool splitAssignments(const StmtRef &S, const Function &F,
                             std::vector<StmtRef> &Parts) {
  if (S->Kind == StmtKind::Seq)
    return llvm::all_of(S->Kids, [&](const StmtRef &Kid) {
      return splitAssignments(Kid, F, Parts);
    });
  if (S->Kind != StmtKind::Assign || isTemporary(F.Vars[*S->Var]))
    return false;
  ExprRef Value = substitute(S->Args[0], {});
  Parts.push_back(makeAssign(*S->Var, Value));
  return isMovable(Value, F);
}

StmtRef ConstantFolder::foldAssignments(const StmtRef &S) {
  if (!readsVarying(S))
    return nullptr;
  std::set<VarId> Assigned = assignedVariables(S);
  std::erase_if(Assigned, [&](VarId Var) { return isTemporary(F.Vars[Var]); });
  size_t Replaced = llvm::count_if(
      Assigned, [&](VarId Var) { return Plan.Replaced.contains(Var); });
  if (Replaced == 0)
    return nullptr;
  if (StmtRef Collapsed = Replaced == Assigned.size() ? collapse(S) : nullptr)
    return Collapsed;
  std::vector<StmtRef> Parts;
  if (Assigned.size() < 2 || !splitAssignments(S, F, Parts))
    return nullptr;
  return fold(makeSeq(std::move(Parts)), false);
}

StmtRef ConstantFolder::foldClause(const StmtRef &S) {
  std::vector<StmtRef> Parts;
  if (!isWritten(S, Origin::Kind::Expression) || readsVarying(S) ||
      !splitAssignments(S, F, Parts) || Parts.size() < 2)
    return fold(S);
  return fold(inPlaceOf(S, makeSeq(std::move(Parts))));
}

static bool isIncrement(const Expr &E) {
  const Origin *From = E.Source.From;
  if (!From || !From->HasEffects || !From->Editable || From->Configured)
    return false;
  llvm::StringRef Text = textOf(*From);
  return (Text.consume_front("++") || Text.consume_front("--") ||
          Text.consume_back("++") || Text.consume_back("--")) &&
         llvm::all_of(Text.trim(), isWordCharacter);
}

/// \p E with \p Value for the increment whose result \p Carrier holds.
static ExprRef replaceIncrement(const ExprRef &E, VarId Carrier,
                                const APInt &Value) {
  if (E->Kind == Op::Var && E->Var == Carrier && isIncrement(*E))
    return inPlaceOf(E, makeConst(E->Ty, Value));
  std::vector<ExprRef> Args = E->Args;
  for (ExprRef &Arg : Args)
    Arg = replaceIncrement(Arg, Carrier, Value);
  return withArgs(E, std::move(Args));
}

/// `a[i++] = x;` becomes `a[2] = x; i = 3;`.
StmtRef ConstantFolder::liftIncrement(const StmtRef &S) const {
  for (auto [Index, Step] : llvm::enumerate(S->Kids)) {
    if (Step->Kind != StmtKind::Assign || !Plan.Replaced.contains(*Step->Var))
      continue;
    VarId Var = *Step->Var;
    std::optional<APInt> After = evaluate(Step->Args[0], Known);
    if (!After || !Known.contains(Var))
      continue;
    // `i++` first saves the old value in a temporary.
    const Stmt &Previous = *S->Kids[Index - (Index > 0)];
    bool IsPostfix = Previous.Kind == StmtKind::Assign &&
                     isTemporary(F.Vars[*Previous.Var]) &&
                     Previous.Args[0]->Kind == Op::Var &&
                     Previous.Args[0]->Var == Var;
    VarId Carrier = IsPostfix ? *Previous.Var : Var;
    std::vector<StmtRef> Kids = S->Kids;
    Kids.erase(Kids.begin() + Index - IsPostfix, Kids.begin() + Index + 1);
    bool WasRead = readVariables(makeSeq(Kids)).contains(Carrier);
    for (StmtRef &Kid : Kids) {
      std::vector<ExprRef> Args = Kid->Args;
      for (ExprRef &Arg : Args)
        Arg =
            replaceIncrement(Arg, Carrier, IsPostfix ? Known.at(Var) : *After);
      Kid = withArgs(Kid, std::move(Args));
    }
    StmtRef Rest = withSource(withKids(S, std::move(Kids)), {S->Source.From});
    std::set<VarId> Left = readVariables(Rest);
    Left.merge(assignedVariables(Rest));
    if (WasRead && !Left.contains(Carrier) && !Left.contains(Var))
      return makeSeq(
          {Rest, makeAssign(Var, makeConst(F.Vars[Var].Ty, *After))});
  }
  return nullptr;
}

StmtRef ConstantFolder::pruneBranch(const Branch &Parts, bool InText) {
  StmtRef Effects = makeSeq(Parts.Effects), Before;
  std::optional<APInt> Outcome;
  if (readsVarying(makeIf(Parts.Condition, Effects, makeSkip()))) {
    Constants Saved = Known;
    Before = collapse(Effects);
    Outcome = Before ? evaluate(Parts.Condition, Known) : std::nullopt;
    if (!Outcome)
      Known = std::move(Saved);
  }
  if (!Outcome && Parts.Effects.empty()) {
    Before = Effects;
    ExprRef Folded = fold(Parts.Condition, {InText, true});
    Outcome = Folded == Parts.Condition ? std::nullopt : evaluate(Folded, {});
  }
  if (!Outcome) {
    std::optional<ShortCircuit> Test = matchShortCircuit(Parts);
    return Test ? pruneShortCircuit(*Test) : nullptr;
  }
  ++Pruned;
  StmtRef Taken = fold(Outcome->isZero() ? Parts.Else : Parts.Then, false);
  return makeSeq({Before, Taken});
}

StmtRef ConstantFolder::pruneShortCircuit(const ShortCircuit &Test) {
  ExprRef Left = fold(Test.Left, {true, true});
  std::optional<APInt> Value =
      Left == Test.Left ? std::nullopt : evaluate(Left, {});
  if (!Value)
    return nullptr;
  ++Pruned;
  if (Value->isZero() != Test.IsAnd)
    return fold(buildBranch(Test.Rest), false);
  return fold(Test.IsAnd ? Test.Rest.Else : Test.Rest.Then, false);
}

StmtRef ConstantFolder::pruneSwitch(const StmtRef &Switch) {
  std::optional<APInt> Value = evaluate(Switch->Args[0], Known);
  if (!Value || !readsVarying(makeReturn(Switch->Args[0])))
    return nullptr;
  StmtRef Arm = selectArm(Switch, armFor(*Switch, *Value), F);
  Pruned += Arm != nullptr;
  return Arm ? fold(Arm, false) : nullptr;
}

/// `x += 0;`, `x *= 1;` and their like.
static bool changesNothing(const StmtRef &S) {
  if (!isWritten(S, Origin::Kind::Expression) || S->Kids.size() != 1 ||
      S->Kids[0]->Kind != StmtKind::Assign)
    return false;
  ExprRef Value = S->Kids[0]->Args[0];
  if (ExprRef Operand = withoutNeutral(*Value))
    Value = Operand;
  return Value->Kind == Op::Var && Value->Var == S->Kids[0]->Var;
}

/// What takes the place of a whole statement; null if it stays.
StmtRef ConstantFolder::foldStatement(const StmtRef &S) {
  if (isWritten(S, Origin::Kind::Expression)) {
    if (StmtRef Assignments = foldAssignments(S))
      return Assignments;
    StmtRef Lifted = S->Source.From->Exact ? liftIncrement(S) : nullptr;
    return Lifted ? fold(Lifted, false) : nullptr;
  }
  if (std::optional<Branch> Parts = matchBranch(S))
    return pruneBranch(*Parts, S->Source.From != nullptr);
  StmtRef Switch = matchSwitch(S);
  return Switch ? pruneSwitch(Switch) : nullptr;
}

StmtRef ConstantFolder::fold(const StmtRef &S, bool InText) {
  const Origin *From = S->Source.From;
  llvm::SaveAndRestore Frozen(InFrozenLoop,
                              InFrozenLoop || (From && !From->Frozen.empty()));
  bool CanReplace = !InFrozenLoop && (!InText || isReplaceable(S));
  if (StmtRef Whole = CanReplace ? foldStatement(S) : nullptr)
    return inPlaceOf(S, Whole);
  StmtRef Folded = foldParts(S, childrenAreInText(S, InText));
  return CanReplace && Folded != S && changesNothing(Folded) ? removed(S)
                                                             : Folded;
}

void ConstantFolder::applyEffect(const Stmt &S) {
  if (S.Var) {
    std::optional<APInt> Value =
        S.Kind == StmtKind::Assign ? evaluate(S.Args[0], Known) : std::nullopt;
    Known.erase(*S.Var);
    if (Value)
      Known.emplace(*S.Var, *Value);
  }
  if (S.Kind == StmtKind::Label || S.Barrier) {
    Known.clear();
    Reachable = true;
  }
  if (S.Kind == StmtKind::Exit && Reachable && S.Depth < Exits.size()) {
    State &Target = Exits[Exits.size() - 1 - S.Depth];
    if (Target)
      meet(*Target, Known);
    else
      Target = Known;
  }
  if (S.Kind == StmtKind::Exit || S.Kind == StmtKind::Return ||
      S.Kind == StmtKind::Goto)
    Reachable = false;
}

StmtRef ConstantFolder::foldParts(const StmtRef &S, bool InText) {
  std::vector<ExprRef> Args;
  Args.reserve(S->Args.size());
  for (const ExprRef &Arg : S->Args)
    Args.push_back(fold(Arg, {InText, S->Kind == StmtKind::If}));
  applyEffect(*S);
  return withKids(withArgs(S, std::move(Args)), foldKids(S, InText));
}

/// Statements that a pruned branch has put out of reach go too.
std::vector<StmtRef> ConstantFolder::foldSequence(const StmtRef &S,
                                                  bool InText) {
  std::vector<StmtRef> Kids;
  unsigned PrunedBefore = Pruned;
  for (const StmtRef &Kid : S->Kids) {
    bool IsDead = !Reachable && Pruned != PrunedBefore && !isScopeEnd(Kid) &&
                  !InFrozenLoop && (!InText || isReplaceable(Kid));
    Kids.push_back(IsDead ? removed(Kid) : fold(Kid, InText));
  }
  return Kids;
}

/// The test of a loop keeps its shape, whatever its outcome.
StmtRef ConstantFolder::foldIteration(const StmtRef &Iteration, bool InText) {
  std::vector<StmtRef> Parts = Iteration->Kids;
  StmtRef *Test = &Parts[Parts.size() == 3 ? 0 : 1];
  for (StmtRef &Part : Parts) {
    if (&Part != Test) {
      Part = fold(Part, InText);
      continue;
    }
    std::vector<StmtRef> Kids = Part->Kids;
    bool TestInText = childrenAreInText(Part, InText);
    for (StmtRef &Kid : Kids)
      Kid = &Kid == &Kids.back() ? foldParts(Kid, TestInText)
                                 : fold(Kid, TestInText);
    Part = withKids(Part, std::move(Kids));
  }
  return withKids(Iteration, std::move(Parts));
}

std::vector<StmtRef> ConstantFolder::foldKids(const StmtRef &S, bool InText) {
  if (S->Kids.empty() || S->Kind == StmtKind::Seq)
    return foldSequence(S, InText);
  std::vector<StmtRef> Kids;
  State Entry = state();
  if (S->Kind == StmtKind::If) {
    Constants Before = Known;
    Kids.push_back(fold(S->Kids[0], InText));
    State AfterThen = state();
    Known = std::move(Before);
    Reachable = Entry.has_value();
    Kids.push_back(fold(S->Kids[1], InText));
    join(AfterThen);
  } else if (S->Kind == StmtKind::Switch) {
    for (const StmtRef &Arm : S->Kids) {
      Kids.push_back(fold(Arm, InText));
      join(Entry);
    }
  } else if (S->Kind == StmtKind::Block) {
    Exits.emplace_back();
    Kids.push_back(fold(S->Kids[0], InText));
    join(Exits.back());
    Exits.pop_back();
  } else {
    for (VarId Var : assignedVariables(S))
      Known.erase(Var);
    Kids.push_back(foldIteration(S->Kids[0], InText));
    Reachable = false;
  }
  return Kids;
}

} // namespace loopcert::transforms
