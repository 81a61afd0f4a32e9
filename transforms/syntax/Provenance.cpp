#include "transforms/syntax/Provenance.h"

#include "semantics/cminor/Walk.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Statements.h"
#include "transforms/syntax/Tokens.h"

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

bool isConversion(const Expr &E) {
  return E.Source.From && E.Source.From->What == Origin::Kind::Conversion;
}

/// One that needs no escapes, such as the name of a function.
static bool isPlainString(const Object &Literal) {
  llvm::StringRef Text = Literal.Contents;
  return Text.consume_back(llvm::StringRef("", 1)) &&
         llvm::all_of(Text, [](char C) {
           return llvm::isPrint(C) && C != '"' && C != '\\' && C != '?';
         });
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
  return !isConversion(*E) && (E->Source.From || (InText && !E->Source.For));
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
  llvm::StringRef Before =
      llvm::StringRef(From->File->Text).take_front(From->Begin);
  return From->HasEffects && !Before.rtrim("( \t\r\n").ends_with(",");
}

bool isSetting(const Variable &V) {
  return V.From && V.From->What == Origin::Kind::Value;
}

bool isConfigured(const ExprRef &E) {
  return (E->Source.From && E->Source.From->Configured) ||
         llvm::any_of(E->Args, isConfigured);
}

bool isTemporary(const Variable &V) { return !V.From && V.Declarator.empty(); }

static bool hasOwnText(const Expr &E) {
  return E.Source.From && E.Source.From->Exact && !E.Source.From->HasEffects;
}

bool isPrintable(const ExprRef &E) {
  if (hasOwnText(*E))
    return true;
  // Within a macro, the pointer types that an address needs are unknown.
  bool InMacro = E->Source.From && !E->Source.From->Exact;
  if (isConversion(*E) && E->Source.From->Declarator.empty())
    return false;
  switch (E->Kind) {
  case Op::Opaque:
  case Op::Slice:
    return false;
  case Op::Addr:
    return !InMacro &&
           (E->Obj->Kind != Object::Literal || isPlainString(*E->Obj));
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

ExprRef lifted(const ExprRef &E) { return withSource(E, {E->Source.From}); }

bool holdsChange(const StmtRef &S) {
  return S->Source.For || llvm::any_of(S->Kids, holdsChange);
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

std::string whyNotUnroll(const StmtRef &S) {
  for (const Origin *Loop : writtenLoopsIn(S))
    if (!Loop->NoUnroll.empty())
      return Loop->NoUnroll;
  return "";
}

} // namespace loopcert
