// Finds the constants (macros, enumerators and sizes) that the author may edit,
// and writes down the value of each today.

#include "lowering/OriginBuilder.h"
#include "lowering/Traversal.h"
#include "lowering/VariantRecorder.h"

#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"
#include "llvm/ADT/StringExtras.h"

using llvm::dyn_cast;
using llvm::isa;
using llvm::StringRef;

namespace loopcert::lowering {

/// The ends of the macro uses whose expansions have \p Token at that end,
/// innermost first.
static llvm::SmallVector<SourceLocation>
usesAround(const UnitContext &Shared, SourceLocation Token, bool AtStart) {
  const clang::SourceManager &Sources = Shared.Sources;
  llvm::SmallVector<SourceLocation> Uses;
  while (Token.isMacroID()) {
    if (Sources.isMacroArgExpansion(Token)) {
      Token = Sources.getImmediateSpellingLoc(Token);
      continue;
    }
    unsigned Length = clang::Lexer::MeasureTokenLength(
        Sources.getSpellingLoc(Token), Sources, Shared.Context.getLangOpts());
    if (AtStart ? !Sources.isAtStartOfImmediateMacroExpansion(Token, &Token)
                : !Sources.isAtEndOfImmediateMacroExpansion(
                      Token.getLocWithOffset(int(Length)), &Token))
      break;
    Uses.push_back(Token);
  }
  return Uses;
}

/// The user's macro without arguments that expands to exactly \p Tokens.
StringRef OriginBuilder::macroFor(SourceRange Tokens) const {
  auto Ends = usesAround(Shared, Tokens.getEnd(), /*AtStart=*/false);
  auto Starts = usesAround(Shared, Tokens.getBegin(), /*AtStart=*/true);
  for (SourceLocation Use : llvm::reverse(Starts))
    if (llvm::is_contained(Ends, Use) && Shared.Log.PlainUses.contains(Use))
      return Shared.Log.PlainUses.lookup(Use);
  return "";
}

static bool hasOnlyNumbers(const clang::Stmt *S) {
  // An #if computes in the widest type, where `~` gives another value.
  const auto *Unary = dyn_cast<clang::UnaryOperator>(S);
  return isa<clang::IntegerLiteral, clang::ParenExpr, clang::BinaryOperator,
             clang::UnaryOperator, clang::ConditionalOperator,
             clang::ImplicitCastExpr>(S) &&
         !(Unary && (Unary->getOpcode() == clang::UO_Not ||
                     Unary->getType()->isUnsignedIntegerType())) &&
         llvm::all_of(S->children(), hasOnlyNumbers);
}

/// `sizeof` of an array or a struct, or such a size divided by another.
static bool measuresAggregate(const clang::Expr *E) {
  if (const auto *Quotient = dyn_cast<clang::BinaryOperator>(E))
    return Quotient->getOpcode() == clang::BO_Div &&
           measuresAggregate(Quotient->getLHS()->IgnoreParenImpCasts()) &&
           isa<clang::UnaryExprOrTypeTraitExpr>(
               Quotient->getRHS()->IgnoreParenImpCasts());
  const auto *Size = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(E);
  return isa<clang::OffsetOfExpr>(E) ||
         (Size && (Size->getTypeOfArgument()->isArrayType() ||
                   Size->getTypeOfArgument()->isRecordType()));
}

unsigned OriginBuilder::endOfLocals(const clang::Stmt *S) const {
  unsigned End = 0;
  const clang::Decl *D = nullptr;
  if (const auto *Name = dyn_cast<clang::DeclRefExpr>(S))
    D = Name->getDecl();
  if (const auto *Size = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(S)) {
    const auto *Alias = Size->getTypeOfArgument()->getAs<clang::TypedefType>();
    if (Size->isArgumentType())
      D = Alias ? static_cast<clang::Decl *>(Alias->getDecl())
                : Size->getTypeOfArgument()->getAsTagDecl();
  }
  if (D)
    if (const clang::Stmt *Declaration = Facts.declarationOf(D))
      End = offsetOf(Declaration->getEndLoc()) + 1;
  for (const clang::Stmt *Operand : S->children())
    if (Operand)
      End = std::max(End, endOfLocals(Operand));
  return End;
}

/// The text of the macro use that \p Token, which is no argument, comes from.
static SourceRange useThatSpells(const clang::SourceManager &Sources,
                                 SourceLocation Token) {
  SourceRange Use;
  while (Token.isMacroID()) {
    if (Sources.isMacroArgExpansion(Token)) {
      Token = Sources.getImmediateSpellingLoc(Token);
    } else {
      Use = Sources.getImmediateExpansionRange(Token).getAsRange();
      Token = Use.getBegin();
    }
  }
  return Use;
}

/// The macro that holds the constant \p E, if one of its operators takes an
/// operand from outside it, as in `ROWS * 2` with `#define ROWS 2 + 1`.
StringRef OriginBuilder::splitMacroOf(const clang::Expr *E) const {
  const clang::SourceManager &Sources = Shared.Sources;
  SourceRange Use = useThatSpells(Sources, E->getBeginLoc());
  StringRef Name =
      Use.isValid() ? Shared.Log.PlainUses.lookup(Use.getBegin()) : "";
  if (Name.empty() ||
      !(isa<clang::IntegerLiteral, clang::FloatingLiteral,
            clang::CharacterLiteral, clang::UnaryExprOrTypeTraitExpr>(E) ||
        const_cast<clang::Expr *>(E)->getEnumConstantDecl()))
    return "";
  for (const clang::Stmt *Outer = Facts.parent(E); Outer;
       Outer = Facts.parent(Outer)) {
    const auto *Binary = dyn_cast<clang::BinaryOperator>(Outer);
    if (Binary && useThatSpells(Sources, Binary->getOperatorLoc()) == Use &&
        (Sources.getFileLoc(Binary->getBeginLoc()) < Use.getBegin() ||
         Use.getEnd() < Sources.getFileLoc(Binary->getEndLoc())))
      return Name;
  }
  return "";
}

static bool namesObject(const clang::Stmt *S) {
  return !S || declaratorIn(S) || llvm::any_of(S->children(), namesObject);
}

/// A number, a string or a fixed address, which no assertion can test since it
/// is not an integer constant expression.
static bool isUntestableConstant(const clang::Expr *E,
                                 const clang::ASTContext &Context) {
  if (isa<clang::StringLiteral>(E->IgnoreParens()))
    return true;
  QualType T = E->getType();
  return (T->isRealType() || (T->isPointerType() && !namesObject(E))) &&
         E->isEvaluatable(Context) &&
         !(T->isIntegerType() && E->isIntegerConstantExpr(Context));
}

std::optional<Pin> OriginBuilder::pinOf(const clang::Expr *E) const {
  if (isa<clang::ImplicitCastExpr>(E))
    return std::nullopt;
  // Such as `COUNT(table)` or `WORDS(3)`.
  auto Starts = usesAround(Shared, E->getBeginLoc(), /*AtStart=*/true);
  bool IsCall = !Starts.empty() &&
                Shared.Log.PlainUses.contains(Starts.back()) &&
                Shared.Sources.getExpansionLoc(E->getBeginLoc()) ==
                    Shared.Sources.getExpansionLoc(E->getEndLoc());
  StringRef Macro = macroFor(E->getSourceRange());
  StringRef Untestable = splitMacroOf(E);
  if (Untestable.empty() && (IsCall || !Macro.empty()) &&
      isUntestableConstant(E, Shared.Context) &&
      !Shared.Config.changesConstant(E))
    Untestable =
        Macro.empty() ? Shared.Log.PlainUses.lookup(Starts.back()) : Macro;
  if (!Untestable.empty())
    return Pin{.Condition = Untestable.str(), .IsTestable = false};
  if (!E->getType()->isIntegerType())
    return std::nullopt;
  const clang::Expr *Bare = E->IgnoreParens();
  std::string Text = Macro.str();
  bool IsMacro = !Text.empty();
  const auto *Name = dyn_cast<clang::DeclRefExpr>(Bare);
  if (!IsMacro && Name && isa<clang::EnumConstantDecl>(Name->getDecl()) &&
      isInUsersFile(Shared.Sources, Name->getDecl()->getLocation()))
    Text = Name->getDecl()->getName();
  if (Text.empty() && !IsCall && !measuresAggregate(Bare))
    return pinOfTypes(Bare);
  std::optional<llvm::APSInt> Value = E->getIntegerConstantExpr(Shared.Context);
  if (!Value || Shared.Config.changesConstant(E))
    return std::nullopt;
  if (Origin Written; Text.empty() && locate(E->getSourceRange(), Written))
    Text = StringRef(Home.Text->Text).slice(Written.Begin, Written.End);
  if (Text.empty() ||
      StringRef(Text).find_first_of("\r\n") != StringRef::npos) {
    if (!measuresAggregate(Bare))
      return std::nullopt;
    Text = Shared.Types.spelling(E, /*AsWritten=*/true);
  }
  const auto *Binary = dyn_cast<clang::BinaryOperator>(E);
  if (isa<clang::ConditionalOperator>(E) ||
      (Binary && Binary->getOpcode() > clang::BO_Shr))
    Text = "(" + Text + ")";
  bool NeedsSuffix = Value->isUnsigned() && Value->getActiveBits() > 31;
  // An #if takes a name that is no macro for 0.
  return Pin{.Condition = Text + " == " + llvm::toString(*Value, 10) +
                          (NeedsSuffix ? "u" : ""),
             .FitsDirective =
                 (IsMacro || IsCall) && hasOnlyNumbers(E) && !Value->isZero(),
             .After = endOfLocals(E)};
}

/// Adds the outermost Pins in \p S, and those that its const objects start as.
void OriginBuilder::pinAll(const clang::Stmt *S, Pin::Kind What,
                           Origin &Out) const {
  const auto *E = llvm::dyn_cast_or_null<clang::Expr>(S);
  if (!E)
    return;
  if (std::optional<Pin> Found = pinOf(E)) {
    Found->What = What;
    return Out.Pins.push_back(std::move(*Found));
  }
  if (const auto *Name = dyn_cast<clang::DeclRefExpr>(E))
    if (const auto *D = dyn_cast<clang::VarDecl>(Name->getDecl()))
      if (const clang::Expr *Init = Shared.Objects.constantValue(D);
          Init && Init->isEvaluatable(Shared.Context))
        pinAll(Init, What, Out);
  for (const clang::Stmt *Operand : E->children())
    pinAll(Operand, What, Out);
}

void OriginBuilder::pinLabel(const clang::SwitchCase *Label,
                             Origin &Switch) const {
  if (const auto *Case = dyn_cast<clang::CaseStmt>(Label))
    for (const clang::Expr *Bound : {Case->getLHS(), Case->getRHS()})
      if (Bound)
        pinAll(Bound->IgnoreImplicit(), Pin::Kind::Label, Switch);
}

void OriginBuilder::pin(const clang::Expr *E, Origin &Out) const {
  const clang::ValueDecl *D = nullptr;
  if (const auto *Name = dyn_cast<clang::DeclRefExpr>(E))
    D = Name->getDecl();
  else if (const auto *Member = dyn_cast<clang::MemberExpr>(E))
    D = Member->getMemberDecl();
  if (llvm::isa_and_nonnull<clang::VarDecl, clang::FieldDecl>(D)) {
    pinDeclaredType(llvm::cast<clang::DeclaratorDecl>(D)->getTypeSourceInfo(),
                    /*IsRow=*/false, Out);
    if (isa<clang::DeclRefExpr>(E))
      pinAll(E, Pin::Kind::Value, Out);
    return;
  }
  if (const auto *Cast = dyn_cast<clang::ExplicitCastExpr>(E))
    pinDeclaredType(Cast->getTypeInfoAsWritten(), /*IsRow=*/false, Out);
  // The parentheses of `#define N (4)` have no node of their own.
  std::optional<Pin> Found = pinOf(E);
  for (const clang::Stmt *Outer = Facts.parent(E);
       llvm::isa_and_nonnull<clang::ParenExpr>(Outer) &&
       Outer->getBeginLoc().isMacroID();
       Outer = Facts.parent(Outer))
    if (std::optional<Pin> Wider = pinOf(llvm::cast<clang::Expr>(Outer)))
      Found = std::move(Wider);
  if (Found)
    Out.Pins.push_back(std::move(*Found));
}

} // namespace loopcert::lowering
