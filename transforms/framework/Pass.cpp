#include "transforms/framework/Pass.h"

namespace loopcert {

VarId VariableMaker::make(const std::string &Hint, Type Ty,
                          std::string Declarator) {
  unsigned &Number = NextNumber[Hint];
  Entry New{Hint, "", Number};
  do {
    New.Name = ++Number == 1 ? Hint : Hint + std::to_string(Number);
  } while (InUse.contains(New.Name) ||
           (Options.IsTaken && Options.IsTaken(New.Name)));
  InUse.insert(New.Name);
  Made.push_back(New);
  // A released name comes back, so Cminor's name needs a part that does not.
  std::string Unique =
      New.Name + ".n" + std::to_string(Proof.function().Vars.size());
  return Proof.addVariable(
      {.Name = Unique, .Ty = Ty, .Declarator = std::move(Declarator)});
}

void VariableMaker::release(size_t Checkpoint) {
  for (; Made.size() > Checkpoint; Made.pop_back()) {
    InUse.erase(Made.back().Name);
    NextNumber[Made.back().Hint] = Made.back().Number;
  }
}

} // namespace loopcert
