#include "lowering/OriginBuilder.h"

#include "clang/AST/TypeLoc.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert::lowering {

static Precedence precedenceOf(const clang::BinaryOperator &E) {
  if (E.isMultiplicativeOp())
    return Precedence::Multiplicative;
  if (E.isAdditiveOp())
    return Precedence::Additive;
  if (E.isShiftOp())
    return Precedence::Shift;
  if (E.isRelationalOp())
    return Precedence::Relational;
  if (E.isEqualityOp())
    return Precedence::Equality;
  switch (E.getOpcode()) {
  case clang::BO_And:
    return Precedence::BitAnd;
  case clang::BO_Xor:
    return Precedence::BitXor;
  case clang::BO_Or:
    return Precedence::BitOr;
  case clang::BO_LAnd:
    return Precedence::LogicalAnd;
  case clang::BO_LOr:
    return Precedence::LogicalOr;
  case clang::BO_Comma:
    return Precedence::Comma;
  default:
    return Precedence::Assignment;
  }
}

static Precedence precedenceOf(const clang::Expr *E) {
  E = E->IgnoreImpCasts();
  if (const auto *Binary = dyn_cast<clang::BinaryOperator>(E))
    return precedenceOf(*Binary);
  if (const auto *Unary = dyn_cast<clang::UnaryOperator>(E))
    return Unary->isPostfix() ? Precedence::Postfix : Precedence::Unary;
  if (isa<clang::AbstractConditionalOperator>(E))
    return Precedence::Conditional;
  if (isa<clang::CStyleCastExpr, clang::UnaryExprOrTypeTraitExpr,
          clang::AddrLabelExpr>(E))
    return Precedence::Unary;
  return Precedence::Postfix;
}

Precedence OriginBuilder::neededAt(const clang::Expr *E) const {
  const clang::Stmt *Parent = Facts.parent(E);
  if (!Parent || isa<clang::DeclStmt, clang::InitListExpr>(Parent))
    return Precedence::Assignment;
  if (isa<clang::ImplicitCastExpr, clang::FullExpr>(Parent))
    return neededAt(llvm::cast<clang::Expr>(Parent));
  if (!isa<clang::Expr>(Parent) || isa<clang::ParenExpr>(Parent))
    return Precedence::Comma;
  bool IsFirst = *Parent->child_begin() == E;
  if (const auto *Binary = dyn_cast<clang::BinaryOperator>(Parent)) {
    if (Binary->isAssignmentOp())
      return IsFirst ? Precedence::Unary : Precedence::Assignment;
    return Precedence(unsigned(precedenceOf(*Binary)) + !IsFirst);
  }
  if (isa<clang::AbstractConditionalOperator>(Parent))
    return IsFirst ? Precedence::LogicalOr : Precedence::Conditional;
  if (isa<clang::ArraySubscriptExpr, clang::CallExpr>(Parent))
    return IsFirst ? Precedence::Postfix : Precedence::Assignment;
  return precedenceOf(llvm::cast<clang::Expr>(Parent));
}

SourceLocation OriginBuilder::inHomeFile(SourceLocation InFile) const {
  const clang::SourceManager &Sources = Shared.Sources;
  while (InFile.isValid() && Sources.getFileID(InFile) != Home.Id)
    InFile = Sources.getExpansionLoc(
        Sources.getIncludeLoc(Sources.getFileID(InFile)));
  return InFile.isValid() ? InFile : Sources.getLocForEndOfFile(Home.Id);
}

unsigned OriginBuilder::offsetOf(SourceLocation Place) const {
  return Shared.Sources.getFileOffset(
      inHomeFile(Shared.Sources.getExpansionLoc(Place)));
}

/// Sets the range of \p Out, and returns whether it is exact.
bool OriginBuilder::locate(SourceRange Tokens, Origin &Out) const {
  const clang::SourceManager &Sources = Shared.Sources;
  const clang::LangOptions &Language = Shared.Context.getLangOpts();
  clang::CharSourceRange Text = clang::Lexer::makeFileCharRange(
      clang::CharSourceRange::getTokenRange(Tokens), Sources, Language);
  Out.Exact = Text.isValid() && Sources.getFileID(Text.getBegin()) == Home.Id;
  Out.Editable = Out.Exact && !Shared.Log.isQuoted(Text.getBegin());
  if (Out.Exact) {
    Out.Begin = Sources.getFileOffset(Text.getBegin());
    Out.End = Sources.getFileOffset(Text.getEnd());
    return true;
  }
  SourceLocation Last =
      inHomeFile(Sources.getExpansionRange(Tokens.getEnd()).getEnd());
  Out.End = Sources.getFileOffset(Last) +
            clang::Lexer::MeasureTokenLength(Last, Sources, Language);
  Out.Begin = std::min(offsetOf(Tokens.getBegin()), Out.End);
  return false;
}

Origin *OriginBuilder::ofTokens(Origin::Kind What, SourceRange Tokens) {
  Origin *Result = copy({.What = What, .File = Home.Text});
  locate(Tokens, *Result);
  Result->Line =
      Shared.Command.Preprocessed
          ? Shared.Sources.getPresumedLineNumber(
                Shared.Sources.getComposedLoc(Home.Id, Result->Begin))
          : Shared.Sources.getLineNumber(Home.Id, Result->Begin);
  Result->Column = Shared.Sources.getColumnNumber(Home.Id, Result->Begin);
  return Result;
}

/// Whether \p S is an operator that takes its operands without brackets, and
/// binds tightly enough to take a part of a macro such as `1 << 4` or `A | B`.
static bool mayRegroup(const clang::Stmt *S) {
  if (const auto *Binary = llvm::dyn_cast_or_null<clang::BinaryOperator>(S))
    return Binary->isMultiplicativeOp() || Binary->isAdditiveOp() ||
           Binary->isShiftOp() || Binary->isBitwiseOp();
  return llvm::isa_and_nonnull<clang::UnaryOperator, clang::CastExpr>(S);
}

bool OriginBuilder::holdsLooseMacro(const clang::Expr *E) const {
  if (const PreprocessorLog::MacroUse *Use = Shared.Config.macroSpelling(E))
    return Use->Others.MayBeLoose;
  return mayRegroup(E) &&
         llvm::any_of(E->children(), [&](const clang::Stmt *Operand) {
           return holdsLooseMacro(llvm::cast<clang::Expr>(Operand));
         });
}

/// With -DN=1<<4, `i + k * N` has no part `k * N`. Only the whole run of
/// operators is an expression in every build.
void OriginBuilder::heedRegrouping(const clang::Expr *E, Origin &Out) const {
  SourceRange Text =
      Shared.Sources.getExpansionRange(E->getSourceRange()).getAsRange();
  if (!mayRegroup(E) || !Shared.Log.varies(Text) ||
      Shared.Config.macroSpelling(E) || !holdsLooseMacro(E))
    return;
  const clang::Expr *Whole = E;
  for (const clang::Stmt *Outer = Facts.parent(E); mayRegroup(Outer);
       Outer = Facts.parent(Outer))
    if (!isa<clang::ImplicitCastExpr>(Outer))
      Whole = llvm::cast<clang::Expr>(Outer);
  Out.Binds = std::min(Out.Binds, Precedence::Shift);
  const auto *Binary = dyn_cast<clang::BinaryOperator>(E);
  // No pass takes a test such as `flags & MASK` apart.
  if (Whole == E && Binary && Binary->isBitwiseOp())
    return;
  if (Whole->isIntegerConstantExpr(Shared.Context))
    Out.Editable &= Whole == E;
  else
    Out.Configured = true;
}

Origin *OriginBuilder::ofExpression(Origin::Kind What, const clang::Expr *E) {
  // In `#define N (4)`, only the parentheses have text of their own.
  const clang::Expr *Spelled = E;
  Origin Probe;
  for (const clang::Stmt *Outer = E;
       Outer && Outer->getBeginLoc().isMacroID() &&
       (Outer == E || isa<clang::ParenExpr, clang::ImplicitCastExpr>(Outer));
       Outer = Facts.parent(Outer))
    if (locate(Outer->getSourceRange(), Probe)) {
      Spelled = llvm::cast<clang::Expr>(Outer);
      break;
    }

  Origin *Result = ofTokens(What, Spelled->getSourceRange());
  Result->Binds = precedenceOf(Spelled);
  Result->Needs = neededAt(Spelled);
  if (Spelled->getBeginLoc().isMacroID())
    Result->Needs = std::max(Result->Needs, Precedence::Assignment);
  Result->Configured = Shared.Config.changesNode(E);
  Result->Declarator = Shared.Types.declarator(E->getType());
  heedRegrouping(E, *Result);
  pin(E, *Result);
  return Result;
}

bool OriginBuilder::mayBeRegister(const clang::Decl *Any) const {
  const auto *D = dyn_cast<clang::VarDecl>(Any);
  if (!D || D->getStorageClass() != clang::SC_None || D->hasAttrs() ||
      !D->getType()->isScalarType() || Facts.livesInMemory(D))
    return false;
  // Old-style parameters may share their specifiers.
  if (llvm::isa<clang::ParmVarDecl>(D) &&
      !llvm::cast<clang::FunctionDecl>(D->getDeclContext())
           ->hasWrittenPrototype())
    return false;
  return !D->getType()->hasFloatingRepresentation() ||
         !(Shared.Command.RoundsWhenSpilled || Shared.Command.WidensFloats ||
           Shared.Command.FusesAcrossStatements);
}

Origin *OriginBuilder::ofDeclarator(const clang::VarDecl *D) {
  SourceLocation First = D->getLocation();
  if (const clang::TypeSourceInfo *Written = D->getTypeSourceInfo())
    for (clang::TypeLoc Part = Written->getTypeLoc(); Part;
         Part = Part.getNextTypeLoc()) {
      if (auto Pointer = Part.getAs<clang::PointerTypeLoc>())
        First = Pointer.getStarLoc();
      else if (auto Parens = Part.getAs<clang::ParenTypeLoc>())
        First = Parens.getLParenLoc();
    }
  Origin *Result = ofTokens(Origin::Kind::Declarator, {First, D->getEndLoc()});
  Result->Name = D->getName();
  Result->Declarator = Shared.Types.declarator(D->getType());
  Result->Configured = Shared.Config.changesDecl(D, D->getLocation());
  const auto *Whole =
      llvm::dyn_cast_or_null<clang::DeclStmt>(Facts.declarationOf(D));
  if (Shared.Command.Preprocessed && mayBeRegister(D) &&
      (!Whole || llvm::all_of(Whole->decls(),
                              [&](const clang::Decl *Any) {
                                return mayBeRegister(Any);
                              })) &&
      D->getTypeSpecStartLoc().isValid() && D->getBeginLoc().isFileID())
    Result->RegisterAt = offsetOf(D->getBeginLoc());
  return Result;
}

/// The statement that \p S ends with, if it has no last token of its own.
static const clang::Stmt *tailOf(const clang::Stmt *S) {
  if (const auto *If = dyn_cast<clang::IfStmt>(S))
    return If->getElse() ? If->getElse() : If->getThen();
  if (const auto *For = dyn_cast<clang::ForStmt>(S))
    return For->getBody();
  if (const auto *While = dyn_cast<clang::WhileStmt>(S))
    return While->getBody();
  if (const auto *Switch = dyn_cast<clang::SwitchStmt>(S))
    return Switch->getBody();
  if (const auto *Label = dyn_cast<clang::LabelStmt>(S))
    return Label->getSubStmt();
  if (const auto *Label = dyn_cast<clang::SwitchCase>(S))
    return Label->getSubStmt();
  if (const auto *Attributed = dyn_cast<clang::AttributedStmt>(S))
    return Attributed->getSubStmt();
  return nullptr;
}

SourceLocation OriginBuilder::lastToken(const clang::Stmt *S) const {
  while (const clang::Stmt *Tail = tailOf(S))
    S = Tail;
  SourceLocation Last = S->getEndLoc();
  if (isa<clang::CompoundStmt, clang::NullStmt, clang::DeclStmt>(S))
    return Last;
  SourceLocation Semicolon = Shared.Log.Semicolons.lookup(Last);
  return Semicolon.isValid() ? Semicolon : Last;
}

static Origin::Kind kindOf(const clang::Stmt *S) {
  using Kind = Origin::Kind;
  switch (S->getStmtClass()) {
  case clang::Stmt::DeclStmtClass:
    return Kind::Declaration;
  case clang::Stmt::CompoundStmtClass:
    return Kind::Compound;
  case clang::Stmt::IfStmtClass:
    return Kind::If;
  case clang::Stmt::ForStmtClass:
    return Kind::For;
  case clang::Stmt::WhileStmtClass:
    return Kind::While;
  case clang::Stmt::DoStmtClass:
    return Kind::Do;
  case clang::Stmt::SwitchStmtClass:
    return Kind::Switch;
  case clang::Stmt::BreakStmtClass:
    return Kind::Break;
  case clang::Stmt::ContinueStmtClass:
    return Kind::Continue;
  case clang::Stmt::GotoStmtClass:
    return Kind::Goto;
  case clang::Stmt::ReturnStmtClass:
    return Kind::Return;
  case clang::Stmt::LabelStmtClass:
  case clang::Stmt::CaseStmtClass:
  case clang::Stmt::DefaultStmtClass:
    return Kind::Labelled;
  case clang::Stmt::NullStmtClass:
    return Kind::Null;
  default:
    return isa<clang::Expr>(S) ? Kind::Expression : Kind::Other;
  }
}

Origin *OriginBuilder::ofStatement(const clang::Stmt *S) {
  Origin *Result = ofTokens(kindOf(S), {S->getBeginLoc(), lastToken(S)});
  if (isa<clang::ForStmt, clang::WhileStmt, clang::DoStmt>(S) &&
      !Shared.Log.PlainUses.empty())
    Result->Pins = choicesOf(S);
  return Result;
}

} // namespace loopcert::lowering
