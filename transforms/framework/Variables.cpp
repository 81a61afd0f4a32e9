#include "transforms/framework/Variables.h"

#include "semantics/cminor/Predicates.h"
#include "transforms/syntax/Messages.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

VarId VariableMaker::make(const std::string &Hint, Type Ty,
                          std::string Declarator) {
  auto IsTaken = [&](const std::string &Name) {
    return Kept.contains(Name) || llvm::is_contained(Reserved, Name) ||
           (Options.IsTaken && Options.IsTaken(Name));
  };
  std::string Name = Hint;
  for (unsigned Number = 2; IsTaken(Name); ++Number)
    Name = Hint + std::to_string(Number);
  Reserved.push_back(Name);

  const Function &F = Proof.function();
  auto [Entry, IsNew] = Spare.try_emplace({Name, Declarator});
  // A freed name comes back, so Cminor's name needs a part that does not.
  if (IsNew || F.Vars[Entry->second].Ty != Ty)
    Entry->second =
        Proof.addVariable({.Name = Name + ".n" + std::to_string(F.Vars.size()),
                           .Ty = Ty,
                           .Declarator = std::move(Declarator)});
  return Entry->second;
}

void VariableMaker::reserveOnly(const StmtRef &Code) {
  Reserved.clear();
  for (VarId Var : assignedVariables(Code))
    if (Var >= FirstNew)
      Reserved.push_back(nameOf(Proof.function().Vars[Var]));
}

void VariableMaker::keep(const StmtRef &Code) {
  reserveOnly(Code);
  Kept.insert(Reserved.begin(), Reserved.end());
}

} // namespace loopcert::transforms
