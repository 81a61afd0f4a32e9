#include "tool/printer/LostUses.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "tool/printer/Expressions.h"
#include "transforms/support/Edit.h"
#include "transforms/support/Effects.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::printer {

LostUses::LostUses(const Function &Old, const Function &New) {
  // What is still declared, by name and offset.
  std::map<std::pair<std::string, unsigned>, const Origin *> Declared;
  auto Declare = [&](const Origin *Declarator) {
    if (Declarator)
      Declared[{Declarator->Name, Declarator->Begin}] = Declarator;
  };
  for (const Variable &Parameter : llvm::ArrayRef(Old.Vars).take_front(Old.ParamCount))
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
    std::string Name;
    if (E->Kind == Op::Var && !Left.Variables.contains(E->Var))
      Name = nameOf(Old.Vars[E->Var]);
    if (E->Kind == Op::Addr && Before.Objects.contains(E->Obj->Name) &&
        !Left.Objects.contains(E->Obj->Name))
      Name = objectName(*E->Obj);
    auto After = Declared.lower_bound({Name, Use ? Use->Begin : 0});
    if (Name.empty() || !Use || After == Declared.begin())
      return;
    const Origin *Nearest = std::prev(After)->second;
    if (Nearest->Name == Name && (E->Obj || Nearest == Old.Vars[E->Var].From))
      Lost.emplace(Use->Begin, Nearest);
  });
}

std::vector<std::string> LostUses::takeNamesIn(const Origin &Replaced) {
  std::vector<std::string> Names;
  for (const auto &[Offset, Declarator] :
       llvm::make_range(Lost.lower_bound(Replaced.Begin), Lost.lower_bound(Replaced.End)))
    if (Declarator->Begin < Replaced.Begin && Taken.insert(Declarator).second)
      Names.push_back(Declarator->Name);
  return Names;
}

} // namespace loopcert::printer
