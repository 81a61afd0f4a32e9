// Constants, including those that another build gives another value.

#include "lowering/Describe.h"
#include "lowering/FunctionLowering.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert::lowering {

ExprRef FunctionLowering::constant(QualType T, const llvm::APInt &Bits) {
  Type Ty = Types.lower(T);
  if (Ty.Kind != Type::Blob)
    return makeConst(Ty, Bits.zextOrTrunc(Ty.Bits));
  return makeOpaque(
      Ty, "(" + Types.name(T) + ") 0x" + llvm::toString(Bits, 16, false), {});
}

ExprRef FunctionLowering::zero(QualType T) {
  return constant(T, llvm::APInt(1, 0));
}

/// A constant of type \p T, of which proofs may not use that it is \p Bits.
ExprRef FunctionLowering::configured(const std::string &Name, QualType T,
                                     const llvm::APInt &Bits) {
  Assumes.insert("configured-constants");
  Type Ty = Types.lower(T);
  std::string Value = Ty.isInt() ? llvm::toString(Bits, 10, Ty.Signed)
                                 : "0x" + llvm::toString(Bits, 16, false);
  return makeOpaque(Ty, "configured " + Name + "=" + Value, {});
}

/// \p Value in \p T, as an operation that no proof can see through.
ExprRef FunctionLowering::opaqueConversion(const ExprRef &Value, QualType T) {
  return makeOpaque(Value->Ty, "as " + Types.declarator(T), {Value});
}

/// \p Value in \p T, which another build may make a type that cannot hold it.
ExprRef FunctionLowering::inConfiguredType(const ExprRef &Value, QualType T) {
  return T->isArithmeticType() ? opaqueConversion(Value, T) : Value;
}

/// A configured number that new text can name as \p Spelling. An integer is a
/// variable that the function sets first, so that passes take it for any bound.
ExprRef FunctionLowering::setting(const std::string &Name,
                                  const std::string &Spelling, QualType T,
                                  const llvm::APInt &Bits) {
  ExprRef Value = configured(Name, T, Bits);
  if (!Value->Ty.isInt())
    return Value;
  auto [Known, IsNew] =
      Settings.try_emplace(Value->Name + Types.name(T), Code.Vars.size());
  if (IsNew) {
    Origin *From = Text.ofTokens(Origin::Kind::Value, Definition.getLocation());
    From->Exact = From->Editable = false;
    From->Configured = true;
    From->Name = Spelling;
    From->Declarator = Types.declarator(T);
    NeverAssigned.insert(Known->second);
    Code.addVariable(
        {.Name = uniqueName("$" + Name), .Ty = Value->Ty, .From = From});
    Prologue.push_back(makeAssign(Known->second, Value));
  }
  return makeVar(Code, Known->second);
}

ExprRef FunctionLowering::configuredMacro(const clang::Expr *E) {
  const PreprocessorLog::MacroUse *Use = Shared.Config.macroSpelling(E);
  std::optional<llvm::APInt> Bits =
      Use ? Shared.Objects.evaluate(E) : std::nullopt;
  if (!Bits)
    return nullptr;
  Marks.resolve(Use);
  return setting(Use->Name, "(" + Use->Name + ")", E->getType(), *Bits);
}

void FunctionLowering::resolveMacrosIn(const clang::Stmt *Unevaluated) {
  const auto *E = llvm::dyn_cast_or_null<clang::Expr>(Unevaluated);
  if (!E)
    return;
  if (const PreprocessorLog::MacroUse *Use = Shared.Config.macroSpelling(E))
    return Marks.resolve(Use);
  for (const clang::Stmt *Inner : E->children())
    resolveMacrosIn(Inner);
}

/// Whether \p E goes straight to a callee or to the caller.
static bool isOnlyReported(const clang::Expr *E, const Survey &Facts) {
  const clang::Stmt *User = Facts.parent(E);
  while (llvm::isa_and_nonnull<clang::ParenExpr, clang::CastExpr>(User))
    User = Facts.parent(User);
  if (const auto *Call = llvm::dyn_cast_or_null<clang::CallExpr>(User))
    return !Call->getBuiltinCallee() || !Call->getType()->isArithmeticType() ||
           Call->getDirectCallee()->isVariadic();
  return llvm::isa_and_nonnull<clang::ReturnStmt>(User);
}

/// __LINE__ or one of its kin. Edits move lines, so its value is unknown. Those
/// that the function computes with are told apart, unless they are equal.
ExprRef FunctionLowering::position(const clang::Expr *E, std::string Name) {
  std::optional<llvm::APInt> Value = Shared.Objects.evaluate(E);
  if (Value && !isOnlyReported(E, Facts)) {
    size_t Rank = llvm::find(Positions, *Value) - Positions.begin();
    if (Rank == Positions.size())
      Positions.push_back(Value->getZExtValue());
    if (Rank > 0)
      Name += "." + std::to_string(Rank);
  }
  return makeOpaque(Types.lower(E->getType()), std::move(Name), {});
}

ExprRef FunctionLowering::integerLiteral(const clang::IntegerLiteral *E) {
  if (isLineNumber(Shared, E))
    return position(E, "__LINE__");
  return constant(E->getType(), E->getValue());
}

/// The value of the lvalue \p E if it names a const global number; else null.
ExprRef FunctionLowering::constantGlobal(const clang::Expr *E) {
  const auto *Name = dyn_cast<clang::DeclRefExpr>(E);
  if (const auto *Parens = dyn_cast<clang::ParenExpr>(E))
    return constantGlobal(Parens->getSubExpr());
  const auto *D = Name ? dyn_cast<clang::VarDecl>(Name->getDecl()) : nullptr;
  const clang::Expr *Init = D ? Shared.Objects.constantValue(D) : nullptr;
  std::optional<llvm::APInt> Bits =
      Init ? Shared.Objects.evaluate(Init) : std::nullopt;
  if (!Bits || isLineNumber(Shared, Init))
    return nullptr;
  Progress Before = progress();
  ++Names;
  ExprRef Result = Shared.Config.changesValue(D, Name->getLocation())
                       ? setting(D->getNameAsString(), D->getNameAsString(),
                                 D->getType(), *Bits)
                       : constant(D->getType(), *Bits);
  return withOrigin(Result, originOf(Origin::Kind::Value, E, Before));
}

/// What Clang computes for \p E; null if it is not a constant.
ExprRef FunctionLowering::folded(const clang::Expr *E) {
  std::optional<llvm::APInt> Bits = Shared.Objects.evaluate(E);
  if (!Bits || E->HasSideEffects(Context))
    return nullptr;
  Names += !isa<clang::CharacterLiteral>(E);
  if (!Shared.Config.changesConstant(E))
    return constant(E->getType(), *Bits);
  resolveMacrosIn(E);
  // With its typedef names, which may stand for different types elsewhere.
  std::string Name = Types.spelling(E, /*AsWritten=*/true);
  return isa<clang::DeclRefExpr>(E) ? setting(Name, Name, E->getType(), *Bits)
                                    : configured(Name, E->getType(), *Bits);
}

ExprRef
FunctionLowering::sizeExpression(const clang::UnaryExprOrTypeTraitExpr *E) {
  QualType Measured = E->getTypeOfArgument();
  if (E->getKind() != clang::UETT_SizeOf || !Measured->isVariableArrayType())
    return special(E);
  llvm::SaveAndRestore Fixed(TextIsFixed, true);
  ++Names;
  if (E->isArgumentType())
    evaluateSizes(Measured);
  else
    effects(E->getArgumentExpr());
  return sizeOf(Measured, Types.lower(E->getType()));
}

} // namespace loopcert::lowering
