// Arrays whose lengths another build may change, as in `double a[N][M]`. Their
// subscripts are lowered like those of variable-length arrays.

#include "lowering/FunctionLowering.h"

#include "llvm/Support/SaveAndRestore.h"

namespace loopcert::lowering {

/// The levels that are left of the array that \p Base names or subscripts.
std::optional<Shape> FunctionLowering::shapeOf(const clang::Expr *Base) {
  Base = Base->IgnoreParenImpCasts();
  std::optional<Shape> Result;
  if (const auto *Row = dyn_cast<clang::ArraySubscriptExpr>(Base)) {
    Result = shapeOf(Row->getBase());
    if (!Result || Result->Lengths.size() < 2)
      return std::nullopt;
    Result->Lengths.erase(Result->Lengths.begin());
  } else if (const auto *Name = dyn_cast<clang::DeclRefExpr>(Base)) {
    if (const auto *D = dyn_cast<clang::VarDecl>(Name->getDecl()))
      Result = Shared.Config.shapeOf(D, Name->getLocation());
  }
  if (Result && Result->OnlyLengthsChange)
    Shaped.insert(Base);
  return Result;
}

static ExprRef withoutText(const ExprRef &Value) {
  Expr Copy = *Value;
  Copy.Source = {};
  for (ExprRef &Operand : Copy.Args)
    Operand = withoutText(Operand);
  return make(std::move(Copy));
}

/// \p Size as it is written in a declaration, without its text.
ExprRef FunctionLowering::writtenLength(const clang::Expr *Size) {
  if (ExprRef Known = Evaluated.lookup(Size))
    return Known;
  llvm::SaveAndRestore Unnamed(Names);
  ExprRef Length = withoutText(value(Size));
  return Evaluated[Size] = Length;
}

/// No new declaration may spell this build's lengths.
void FunctionLowering::hideLengths(Origin &From) {
  From.Configured = false;
  std::string Hidden;
  bool InBrackets = false;
  for (char Letter : From.Declarator) {
    InBrackets &= Letter != ']';
    if (!InBrackets)
      Hidden += Letter;
    if (Letter == '[' && !std::exchange(InBrackets, true))
      Hidden += '*';
  }
  From.Declarator = Hidden;
}

} // namespace loopcert::lowering
