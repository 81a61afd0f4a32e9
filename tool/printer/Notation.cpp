#include "tool/printer/Notation.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/StringExtras.h"

using llvm::StringRef;

namespace loopcert::printer {

static ExprRef withoutConversions(ExprRef E) {
  while (E->Kind == Op::Cast)
    E = E->Args[0];
  return E;
}

Notation::Notation(const Function &Written, const Dialect &Language)
    : Language(Language) {
  forEachStmt(Written.Body, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Assign)
      addModel(withoutConversions(S->Args[0]), *S->Var, true);
  });
  forEachExpr(Written.Body, [&](const ExprRef &E) {
    if (E->Kind == Op::Var && E->Source.From)
      Reads.emplace(E->Source.From, E->Var);
    if (!mirrorOf(E->Kind) || E->Kind == Op::Eq)
      return;
    if (ExprRef Left = withoutConversions(E->Args[0]); Left->Kind == Op::Var)
      addModel(withoutConversions(E->Args[1]), Left->Var, false);
  });
}

/// A bound such as `mask != 0` says nothing of how the values are written.
void Notation::addModel(const ExprRef &Value, VarId Var, bool IsAssigned) {
  if (IsAssigned && (Value->Kind == Op::BitOr || Value->Kind == Op::BitXor))
    Masks.insert(Var);
  if (IsAssigned && (Value->Kind == Op::Shl || Value->Kind == Op::Shr))
    Shifted.insert(Var);
  const Origin *From = Value->Source.From;
  if (!From)
    return;
  StringRef Text = Value->Kind == Op::Const ? textOf(*From) : "";
  if (IsAssigned ? readVariables(Value).empty()
                 : !Text.empty() && !llvm::isDigit(Text.front()))
    Models[Var].emplace(From->Begin, Text);
}

static std::string inHexadecimal(uint64_t Value, StringRef Model) {
  StringRef Digits = Model.substr(2).take_while(llvm::isHexDigit);
  std::string Text = llvm::utohexstr(Value, Digits == Digits.lower());
  Text.insert(0, std::max(Digits.size(), Text.size()) - Text.size(), '0');
  return "0x" + Text;
}

std::string Notation::respell(const Expr &Constant,
                              const std::string &Decimal) const {
  const Origin *For = Constant.Source.For;
  StringRef Suffix = Decimal;
  uint64_t Value = 0;
  if (!For || !Constant.Ty.isInt() || Suffix.consumeInteger(10, Value))
    return Decimal;
  auto Read = Reads.find(For);
  if (Read == Reads.end())
    return Value > 9 &&
                   (textOf(*For).contains("<<") || textOf(*For).contains("0x"))
               ? inHexadecimal(Value, "") + Suffix.str()
               : Decimal;

  StringRef Model;
  if (auto All = Models.find(Read->second); All != Models.end())
    if (auto After = All->second.upper_bound(Read->first->Begin);
        After != All->second.begin())
      Model = std::prev(After)->second;

  if (Model.starts_with_insensitive("0x"))
    return inHexadecimal(Value, Model) + Suffix.str();
  if ((Masks.contains(Read->second) && Value > 9) ||
      (Shifted.contains(Read->second) && Value > 1024))
    return inHexadecimal(Value, "") + Suffix.str();
  if (!Suffix.empty())
    return Decimal;
  if (Model.starts_with("'") && Value < 127 && llvm::isPrint(Value) &&
      Value != '\'' && Value != '\\')
    return {'\'', char(Value), '\''};
  std::string Name =
      Language.EnumeratorBeside ? Language.EnumeratorBeside(Model, Value) : "";
  return Name.empty() ? Decimal : Name;
}

} // namespace loopcert::printer
