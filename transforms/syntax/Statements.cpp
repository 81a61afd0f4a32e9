#include "transforms/syntax/Statements.h"

#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

/// A scope end is an Unset too, but no statement follows it in a Seq.
static bool isNewDeclaration(const Stmt &S) {
  if (S.Kind != StmtKind::Seq || S.Source.From || S.Kids.size() != 2 ||
      S.Kids[0]->Kind != StmtKind::Unset)
    return false;
  return S.Kids[1]->Kind == StmtKind::Skip ||
         (S.Kids[1]->Kind == StmtKind::Assign &&
          S.Kids[1]->Var == S.Kids[0]->Var);
}

StmtRef declare(VarId Var, ExprRef Value) {
  return makeSeq(
      {makeUnset(Var), Value ? makeAssign(Var, std::move(Value)) : makeSkip()});
}

bool isDeclaration(const StmtRef &S) {
  return isWritten(S, Origin::Kind::Declaration) || isNewDeclaration(*S);
}

bool isWritten(const StmtRef &S, Origin::Kind What) {
  return S->Kind == StmtKind::Seq && S->Source.From &&
         S->Source.From->What == What;
}

/// Statements that were grouped for one site still stand where they were.
static std::vector<StmtRef> withGroupsSpread(llvm::ArrayRef<StmtRef> List) {
  std::vector<StmtRef> Spread;
  for (const StmtRef &S : List)
    if (S->Kind == StmtKind::Seq && !slotOf(S))
      llvm::append_range(Spread, withGroupsSpread(S->Kids));
    else
      Spread.push_back(S);
  return Spread;
}

/// A macro that expands to nothing belongs to no statement.
static bool hasPlainGaps(const Stmt &Compound) {
  const Origin &Whole = *Compound.Source.From;
  unsigned At = Whole.Begin + 1;
  auto IsPlainUpTo = [&](unsigned End) {
    return At <= End &&
           llvm::all_of(tokensOf(*Whole.File, At, End), [](const Token &T) {
             return T.Kind == Token::Comment;
           });
  };
  for (const StmtRef &Kid : withGroupsSpread(Compound.Kids)) {
    const Origin *Slot = slotOf(Kid);
    // The call of a cleanup function has no text but the closing brace.
    if (!Slot && Kid->Kind == StmtKind::Call)
      return false;
    if (Slot && (!Slot->Exact || !IsPlainUpTo(Slot->Begin)))
      return false;
    At = Slot ? Slot->End : At;
  }
  return IsPlainUpTo(Whole.End - 1);
}

bool isList(const StmtRef &S) {
  if (const Origin *From = S->Source.From)
    return isWritten(S, Origin::Kind::Compound) && From->Exact &&
           textOf(*From).starts_with("{") && hasPlainGaps(*S);
  bool IsLoop = S->Kids.size() > 1 && S->Kids[1]->Kind == StmtKind::Block &&
                S->Kids[1]->Kids[0]->Kind == StmtKind::Loop;
  return S->Kind == StmtKind::Seq && !IsLoop && !isDeclaration(S) &&
         !matchBranch(S);
}

std::vector<StmtRef> statementsOf(const StmtRef &S) {
  return isList(S) ? S->Kids : std::vector{S};
}

static void flatten(const StmtRef &S, std::vector<StmtRef> &List) {
  if (!isList(S) || llvm::any_of(S->Kids, isDeclaration))
    return List.push_back(S);
  for (const StmtRef &Kid : S->Kids)
    flatten(Kid, List);
}

std::vector<StmtRef> flattened(llvm::ArrayRef<StmtRef> Statements) {
  std::vector<StmtRef> List;
  for (const StmtRef &S : Statements)
    flatten(S, List);
  return List;
}

bool isBlank(const StmtRef &S) {
  if (S->Kind == StmtKind::Skip)
    return !S->Barrier && !S->Source.From;
  if (isScopeEnd(S))
    return true;
  if (isWritten(S, Origin::Kind::Null))
    return textOf(*S->Source.From) == ";";
  return S->Kind == StmtKind::Seq && llvm::all_of(S->Kids, isBlank) &&
         isList(S);
}

bool isScopeEnd(const StmtRef &S) {
  return S->Kind == StmtKind::Unset || S->Kind == StmtKind::Fresh;
}

std::optional<Branch> matchBranch(const StmtRef &S) {
  if (S->Kind == StmtKind::If && !matchKeepInUse(S))
    return Branch{{}, S->Args[0], S->Kids[0], S->Kids[1]};
  if (S->Kind != StmtKind::Seq || S->Kids.empty() ||
      S->Kids.back()->Kind != StmtKind::If)
    return std::nullopt;
  const Stmt &If = *S->Kids.back();
  Branch Parts{{}, If.Args[0], If.Kids[0], If.Kids[1]};
  if (S->Source.From ? !isWritten(S, Origin::Kind::If)
                     : !hasEffectText(Parts.Condition))
    return std::nullopt;
  Parts.Effects.assign(S->Kids.begin(), S->Kids.end() - 1);
  if (S->Source.From && !spellsEffects(Parts.Condition, Parts.Effects))
    return std::nullopt;
  return Parts;
}

StmtRef buildBranch(const Branch &Parts) {
  StmtRef If = makeIf(Parts.Condition, Parts.Then, Parts.Else);
  if (!hasEffectText(Parts.Condition) && Parts.Effects.empty())
    return If;
  std::vector<StmtRef> Kids = Parts.Effects;
  Kids.push_back(If);
  return makeSeq(std::move(Kids));
}

std::optional<ShortCircuit> matchShortCircuit(const Branch &Parts) {
  const Origin *From = Parts.Condition->Source.From;
  if (Parts.Effects.size() != 1 || Parts.Effects[0]->Kind != StmtKind::If ||
      Parts.Condition->Kind != Op::Var || !From || !From->Editable ||
      (From->Binds != Precedence::LogicalAnd &&
       From->Binds != Precedence::LogicalOr))
    return std::nullopt;
  const Stmt &Choice = *Parts.Effects[0];
  ShortCircuit Found{Choice.Args[0], From->Binds == Precedence::LogicalAnd,
                     Parts};
  // The long way ends by assigning `Right != 0` to the temporary.
  const std::vector<StmtRef> &Long = Choice.Kids[!Found.IsAnd]->Kids;
  if (Long.empty() || Long.back()->Var != Parts.Condition->Var)
    return std::nullopt;
  Found.Rest.Effects.assign(Long.begin(), Long.end() - 1);
  Found.Rest.Condition = Long.back()->Args[0]->Args[0];
  const Origin *Right = Found.Rest.Condition->Source.From;
  if (!Right || !Right->Editable ||
      !spellsEffects(Found.Rest.Condition, Found.Rest.Effects) ||
      !(hasEffectText(Found.Left) || isReplaceable(Found.Left)))
    return std::nullopt;
  return Found;
}

StmtRef keepInUse(const Stmt &Declarator, const Function &F) {
  StmtRef Use = Declarator.Kids[0];
  if (Use->Var)
    Use = makeAssign(*Use->Var, makeVar(F, *Use->Var));
  return makeIf(makeInt(F.Target.intType(), 0), Use, makeSkip());
}

ExprRef matchKeepInUse(const StmtRef &S) {
  bool NeverRuns = S->Kind == StmtKind::If && S->Args[0]->Kind == Op::Const &&
                   !slotOf(S->Args[0]) && S->Args[0]->Value.isZero();
  const Stmt *Use = NeverRuns ? S->Kids[0].get() : nullptr;
  return Use && (Use->Kind == StmtKind::Assign || Use->Kind == StmtKind::Fresh)
             ? Use->Args[0]
             : nullptr;
}

StmtRef matchSwitch(const StmtRef &S) {
  bool IsWritten = isWritten(S, Origin::Kind::Switch) && S->Kids.size() == 1;
  const StmtRef &Block = IsWritten ? S->Kids[0] : S;
  return Block->Kind == StmtKind::Block &&
                 Block->Kids[0]->Kind == StmtKind::Switch
             ? Block->Kids[0]
             : nullptr;
}

} // namespace loopcert
