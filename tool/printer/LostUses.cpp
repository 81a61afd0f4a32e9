#include "tool/printer/LostUses.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "tool/printer/Expressions.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/Lines.h"
#include "transforms/syntax/Tokens.h"
#include "transforms/syntax/Uses.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::printer {

LostUses::LostUses(const Function &Old, const Function &New,
                   const Dialect &Language) {
  auto Declare = [&](const Origin *Declarator) {
    if (Declarator)
      Declared.emplace(Declarator->Name, Declarator->Begin);
  };
  for (const Variable &Parameter :
       llvm::ArrayRef(Old.Vars).take_front(Old.ParamCount))
    Declare(Parameter.From);
  Uses Left;
  forEachStmt(New.Body, [&](const StmtRef &S) {
    Left.add(S);
    if (isWritten(S, Origin::Kind::Declarator))
      Declare(S->Source.From);
  });

  Uses Before;
  forEachStmt(Old.Body, [&](const StmtRef &S) { Before.add(S); });
  forEachExpr(Old.Body, [&](const ExprRef &E) {
    const Origin *Use = E->Source.From;
    if (Use && E->Kind == Op::Var && Before.Variables.contains(E->Var) &&
        !Left.Variables.contains(E->Var)) {
      const Origin *Own = Old.Vars[E->Var].From;
      if (Own && Declared.contains({Own->Name, Own->Begin}))
        Lost.insert({Use->Begin, {Own->Name, Own->Begin}});
    }
    if (Use && E->Kind == Op::Addr && Before.Objects.contains(E->Obj->Name) &&
        !Left.Objects.contains(E->Obj->Name))
      if (std::optional<unsigned> At = declarationOf(objectName(*E->Obj), *Use))
        Lost.insert({Use->Begin, {objectName(*E->Obj), *At}});
  });
  findStatics(Old, New, Language);
}

std::optional<unsigned> LostUses::declarationOf(const std::string &Name,
                                                const Origin &Use) const {
  auto After = Declared.lower_bound({Name, Use.Begin});
  if (After == Declared.begin() || std::prev(After)->first != Name)
    return std::nullopt;
  return std::prev(After)->second;
}

/// The name that \p E is, if it is an object, a function, or a `static const`
/// that the lowering has turned into its value.
static std::string staticNameIn(const Expr &E) {
  if (E.Kind == Op::Addr)
    return objectName(*E.Obj);
  llvm::StringRef Text =
      E.Kind == Op::Const && E.Source.From ? textOf(*E.Source.From) : "";
  return llvm::all_of(Text, isWordCharacter) ? Text.str() : "";
}

/// Whether the file names \p Name outside \p Function, after its declaration
/// and other than in the head of a loop, which may go as well.
static bool isUsedElsewhere(llvm::StringRef Name, const Origin &Function) {
  llvm::StringRef Text = Function.File->Text;
  bool IsDeclared = false;
  for (size_t At = Text.find(Name); At != llvm::StringRef::npos;
       At = Text.find(Name, At + 1)) {
    llvm::StringRef Before = Text.take_front(At),
                    After = Text.substr(At + Name.size(), 1);
    if ((At > 0 && isWordCharacter(Before.back())) ||
        llvm::any_of(After, isWordCharacter) ||
        (At >= Function.Begin && At < Function.End))
      continue;
    llvm::StringRef Line = lastLine(Before).ltrim();
    bool Declares = Line.starts_with("static") && !Line.contains('{');
    if (Declares || Line.starts_with("*") || Line.contains("/*") ||
        Line.contains("//"))
      IsDeclared |= Declares;
    else if (std::exchange(IsDeclared, true) &&
             (At > Function.Begin ||
              !(Line.starts_with("for") || Line.starts_with("while"))))
      return true;
  }
  return false;
}

void LostUses::findStatics(const Function &Old, const Function &New,
                           const Dialect &Language) {
  std::set<std::string> Left;
  forEachExpr(New.Body,
              [&](const ExprRef &E) { Left.insert(staticNameIn(*E)); });
  forEachExpr(Old.Body, [&](const ExprRef &E) {
    std::string Name = staticNameIn(*E);
    const Origin *Use = E->Source.From;
    if (Name.empty() || !Use || Left.contains(Name))
      return;
    std::optional<unsigned> At = declarationOf(Name, *Use);
    if (At || (Language.IsStatic && Language.IsStatic(Name) &&
               !isUsedElsewhere(Name, *Old.Body->Source.From)))
      Lost.insert({Use->Begin, {Name, At.value_or(0)}});
    else
      Left.insert(Name);
  });
}

std::vector<std::string> LostUses::takeNamesIn(const Origin &Replaced) {
  std::vector<std::string> Names;
  for (const auto &[Offset, Gone] : llvm::make_range(
           Lost.lower_bound(Replaced.Begin), Lost.lower_bound(Replaced.End)))
    if (Gone.second < Replaced.Begin && Taken.insert(Gone).second)
      Names.push_back(Gone.first);
  return Names;
}

} // namespace loopcert::printer
