#include "transforms/support/Edit.h"

#include "semantics/cminor/Walk.h"
#include "transforms/support/SourceText.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace loopcert {

/// A conversion, a bounds check or a test against zero that C leaves unwritten.
static bool isImplicit(const Expr &E) {
  if (E.Source.From)
    return false;
  return E.Kind == Op::Cast || E.Kind == Op::Bounded ||
         (E.Kind == Op::Ne && E.Args[1]->Kind == Op::Const &&
          !slotOf(E.Args[1]));
}

const Origin *slotOf(const ExprRef &E) {
  if (E->Source.For)
    return E->Source.For;
  return isImplicit(*E) ? slotOf(E->Args[0]) : E->Source.From;
}

const Origin *slotOf(const StmtRef &S) {
  return S->Source.For ? S->Source.For : S->Source.From;
}

bool isReplaceable(const ExprRef &E) {
  const Origin *Slot = slotOf(E);
  return Slot && Slot->Editable && !Slot->HasEffects && !Slot->Configured;
}

bool isReplaceable(const StmtRef &S) {
  const Origin *Slot = slotOf(S);
  return Slot && Slot->Editable && Slot->What != Origin::Kind::Place;
}

bool childrenAreInText(const ExprRef &E, bool InText) {
  return E->Source.From || (InText && !E->Source.For);
}

bool childrenAreInText(const StmtRef &S, bool InText) {
  if (S->Kind == StmtKind::Seq && !S->Source.From && matchBranch(S))
    return true;
  const Origin *Slot = slotOf(S);
  if (!Slot || S->Kind == StmtKind::Loop || Slot->What == Origin::Kind::Place)
    return InText;
  return S->Source.From != nullptr;
}

bool hasEffectText(const ExprRef &E) {
  if (E->Source.From)
    return E->Source.From->HasEffects;
  return llvm::any_of(E->Args, hasEffectText);
}

bool spellsEffects(const ExprRef &Test, const std::vector<StmtRef> &Effects) {
  if (Effects.empty())
    return true;
  const Origin *From = Test->Source.From;
  if (!From)
    return !Test->Args.empty() && spellsEffects(Test->Args[0], Effects);
  llvm::StringRef Before = llvm::StringRef(From->File->Text).take_front(From->Begin);
  return From->HasEffects && !Before.rtrim("( \t\r\n").ends_with(",");
}

bool isConfigured(const ExprRef &E) {
  return (E->Source.From && E->Source.From->Configured) ||
         llvm::any_of(E->Args, isConfigured);
}

bool isTemporary(const Variable &V) { return !V.From && V.Declarator.empty(); }

static bool hasOwnText(const Expr &E) {
  return E.Source.From && E.Source.From->Exact && !E.Source.From->HasEffects;
}

static bool isPrintable(const ExprRef &E) {
  if (hasOwnText(*E))
    return true;
  // Within a macro, the pointer types that an address needs are unknown.
  bool InMacro = E->Source.From && !E->Source.From->Exact;
  switch (E->Kind) {
  case Op::Opaque:
  case Op::Slice:
    return false;
  case Op::Addr:
    return !InMacro && E->Obj->Kind != Object::Literal;
  case Op::PtrAdd:
    return !InMacro && E->Args.size() > 2 && isPrintable(E->Args[0]) &&
           isPrintable(E->Args[1]);
  case Op::Bounded:
    return isPrintable(E->Args[0]);
  case Op::Load:
    return !InMacro && isPrintable(E->Args[0]);
  default:
    return llvm::all_of(E->Args, isPrintable);
  }
}

bool isMovable(const ExprRef &E, const Function &F) {
  bool ReadsTemporary = false;
  forEachExpr(E, [&](const ExprRef &Part) {
    ReadsTemporary |= Part->Kind == Op::Var && isTemporary(F.Vars[Part->Var]);
  });
  return !ReadsTemporary && !isConfigured(E) && isPrintable(E);
}

static bool canPrintTest(const ExprRef &E) {
  if (E->Source.From && E->Source.From->HasEffects)
    return E->Source.From->Exact;
  return hasEffectText(E) ? llvm::all_of(E->Args, canPrintTest)
                          : isPrintable(E);
}

static bool canPrint(const StmtRef &S, bool InText) {
  const Origin *From = S->Source.From;
  bool IsLifted = !InText || S->Source.For;
  if (IsLifted && From && S->Kind == StmtKind::Seq && !From->Exact)
    return false;
  InText = childrenAreInText(S, InText);
  if (!InText && !isScopeEnd(S) && !llvm::all_of(S->Args, canPrintTest))
    return false;
  if (std::optional<Branch> Parts = From ? std::nullopt : matchBranch(S);
      Parts && IsLifted)
    return canPrintTest(Parts->Condition) && canPrint(Parts->Then, false) &&
           canPrint(Parts->Else, false);
  return llvm::all_of(
      S->Kids, [&](const StmtRef &Kid) { return canPrint(Kid, InText); });
}

bool canPrint(const StmtRef &S) { return canPrint(S, false); }

ExprRef inPlaceOf(const ExprRef &Old, const ExprRef &New) {
  return withSource(New, {New->Source.From, slotOf(Old)});
}

StmtRef inPlaceOf(const StmtRef &Old, const StmtRef &New) {
  return withSource(New, {New->Source.From, slotOf(Old)});
}

StmtRef removed(const StmtRef &Old) { return inPlaceOf(Old, makeSkip()); }

/// Maps \p Nodes in place; false if one of them gives null.
template <typename Ref, typename Mapper>
static bool mapAll(std::vector<Ref> &Nodes, Mapper Map) {
  return llvm::all_of(Nodes, [&](Ref &Node) {
    Node = Map(Node);
    return Node != nullptr;
  });
}

static ExprRef rewrite(const ExprRef &E, ExprRewriter Replace, bool InText) {
  if (ExprRef New = Replace(E))
    return InText && !isReplaceable(E) ? nullptr : inPlaceOf(E, New);
  std::vector<ExprRef> Args = E->Args;
  InText = childrenAreInText(E, InText);
  if (!mapAll(Args, [&](auto &Arg) { return rewrite(Arg, Replace, InText); }))
    return nullptr;
  return withArgs(E, std::move(Args));
}

static StmtRef rewrite(const StmtRef &S, ExprRewriter Replace, bool InText) {
  InText = childrenAreInText(S, InText);
  auto Rewrite = [&](auto &Node) { return rewrite(Node, Replace, InText); };
  std::vector<ExprRef> Args = S->Args;
  std::vector<StmtRef> Kids = S->Kids;
  if (!mapAll(Args, Rewrite) || !mapAll(Kids, Rewrite))
    return nullptr;
  StmtRef New = withKids(withArgs(S, std::move(Args)), std::move(Kids));
  bool IsFrozen = S->Source.From && !S->Source.From->Frozen.empty();
  return IsFrozen && New != S ? nullptr : New;
}

ExprRef rewriteExprs(const ExprRef &Root, ExprRewriter Replace) {
  return rewrite(Root, Replace, false);
}

StmtRef rewriteExprs(const StmtRef &Root, ExprRewriter Replace) {
  return rewrite(Root, Replace, false);
}

static ExprRef valueOf(const ExprRef &E, const Substitution &Values) {
  auto Found = E->Kind == Op::Var ? Values.find(E->Var) : Values.end();
  return Found == Values.end() ? nullptr : Found->second;
}

StmtRef substitute(const StmtRef &Root, const Substitution &Values) {
  return rewriteExprs(Root,
                      [&](const ExprRef &E) { return valueOf(E, Values); });
}

ExprRef substitute(const ExprRef &Root, const Substitution &Values) {
  if (ExprRef Value = valueOf(Root, Values))
    return Value;
  bool KeepsText = !Root->Source.From || !Root->Source.From->HasEffects;
  std::vector<ExprRef> Args;
  for (const ExprRef &Old : Root->Args) {
    ExprRef New = substitute(Old, Values);
    KeepsText &= New == Old || isReplaceable(Old);
    Args.push_back(New == Old ? Old : inPlaceOf(Old, New));
  }
  ExprRef Result = withArgs(Root, std::move(Args));
  return KeepsText ? Result : withSource(Result, {});
}

StmtRef shiftExits(const StmtRef &Root, int Delta, unsigned Within) {
  if (Root->Kind == StmtKind::Exit && Root->Depth >= Within) {
    Stmt Shifted = *Root;
    Shifted.Depth += Delta;
    return make(std::move(Shifted));
  }
  Within += Root->Kind == StmtKind::Block;
  std::vector<StmtRef> Kids;
  Kids.reserve(Root->Kids.size());
  for (const StmtRef &Kid : Root->Kids)
    Kids.push_back(shiftExits(Kid, Delta, Within));
  return withKids(Root, std::move(Kids));
}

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

static std::optional<Op> oppositeOf(Op Compare) {
  static const std::pair<Op, Op> Pairs[] = {
      {Op::Eq, Op::Ne}, {Op::Lt, Op::Ge}, {Op::Gt, Op::Le}};
  for (auto [A, B] : Pairs)
    if (Compare == A || Compare == B)
      return Compare == A ? B : A;
  return std::nullopt;
}

ExprRef negate(const ExprRef &Condition, const Function &F) {
  auto StandsAlone = [&](const ExprRef &Arg) {
    const Origin *Slot = slotOf(Arg);
    return (!Slot || Slot->Editable) && isMovable(Arg, F);
  };
  if (!hasEffectText(Condition) && llvm::all_of(Condition->Args, StandsAlone)) {
    if (Condition->Kind == Op::Not)
      return Condition->Args[0];
    std::optional<Op> Opposite = oppositeOf(Condition->Kind);
    if (Opposite && !Condition->Args[0]->Ty.isFloat())
      return makeOp(*Opposite, Condition->Ty, Condition->Args);
  }
  return makeOp(Op::Not, F.Target.intType(), {Condition});
}

bool isWritten(const StmtRef &S, Origin::Kind What) {
  return S->Kind == StmtKind::Seq && S->Source.From &&
         S->Source.From->What == What;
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
  for (const StmtRef &Kid : Compound.Kids) {
    const Origin *Slot = slotOf(Kid);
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
  if (!Right || !Right->Editable || !spellsEffects(Found.Rest.Condition, Found.Rest.Effects) ||
      !isReplaceable(Found.Left))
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

static bool holdsDirective(const Origin &Where) {
  return textOf(Where).contains('#') &&
         llvm::any_of(tokensOf(Where), [](const Token &T) {
           return T.Kind == Token::Directive;
         });
}

static std::string whyNotCopy(const StmtRef &S, bool IsScanned) {
  if (const Origin *From = S->Source.From) {
    if (!From->NoCopy.empty())
      return From->NoCopy;
    if (!IsScanned && holdsDirective(*From))
      return "the loop holds a preprocessor directive, which cannot be copied";
    IsScanned = true;
  }
  if (S->Kind == StmtKind::Label)
    return "the label '" + S->Name + "' cannot be copied";
  for (const StmtRef &Kid : S->Kids)
    if (std::string Why = whyNotCopy(Kid, IsScanned); !Why.empty())
      return Why;
  return "";
}

std::string whyNotCopy(const StmtRef &S) { return whyNotCopy(S, false); }

std::string nameOf(const Variable &V) {
  return V.Name.substr(0, V.Name.find('.'));
}

std::string quote(const ExprRef &E, const Function &F) {
  constexpr size_t Longest = 48;
  if (E->Kind == Op::Var && !isTemporary(F.Vars[E->Var]))
    return "'" + nameOf(F.Vars[E->Var]) + "'";
  const Origin *Where = E->Source.From ? E->Source.From : slotOf(E);
  if (!Where)
    return E->Args.empty() ? "a value" : quote(E->Args[0], F);
  llvm::SmallVector<llvm::StringRef> Words;
  llvm::SplitString(textOf(*Where), Words);
  std::string Text = llvm::join(Words, " ");
  // Messages are UTF-8, whatever the file is.
  llvm::transform(Text, Text.begin(),
                  [](char C) { return llvm::isPrint(C) ? C : '?'; });
  if (Text.size() > Longest)
    Text = Text.substr(0, Longest - 3) + "...";
  return "'" + Text + "'";
}

std::string onLine(const StmtRef &S) {
  const Origin *Where = slotOf(S);
  for (const ExprRef &Arg : S->Args)
    Where = Where ? Where : slotOf(Arg);
  return Where ? " on line " + std::to_string(Where->Line) : "";
}

} // namespace loopcert
