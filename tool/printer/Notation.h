// Writes a constant the way the author writes the values of the variable that
// it stands for: as a character, an enumerator, or in hexadecimal.

#ifndef LOOPCERT_TOOL_PRINTER_NOTATION_H
#define LOOPCERT_TOOL_PRINTER_NOTATION_H

#include "lowering/Frontend.h"

namespace loopcert::printer {

class Notation {
public:
  Notation(const Function &Written, const Dialect &Language);

  /// \p Decimal, which spells \p Constant, or other text of its type and value.
  std::string respell(const Expr &Constant, const std::string &Decimal) const;

private:
  void addModel(const ExprRef &Value, VarId Var, bool IsAssigned);

  const Dialect &Language;
  /// The variable that each text reads.
  std::map<const Origin *, VarId> Reads;
  /// The constants that each variable is given or compared with, by offset.
  std::map<VarId, std::map<unsigned, llvm::StringRef>> Models;
  /// The variables that gather bits, and those that are shifted.
  std::set<VarId> Masks, Shifted;
};

} // namespace loopcert::printer

#endif
