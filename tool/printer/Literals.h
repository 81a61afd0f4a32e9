// Spells constants and arithmetic types for the target.

#ifndef LOOPCERT_TOOL_PRINTER_LITERALS_H
#define LOOPCERT_TOOL_PRINTER_LITERALS_H

#include "tool/printer/Splices.h"

namespace loopcert::printer {

struct Spelling {
  std::string Text;
  Precedence Binds = Precedence::Postfix;
  /// In parentheses, if it binds more loosely than \p Needs.
  std::string at(Precedence Needs) const {
    return Binds < Needs ? "(" + Text + ")" : Text;
  }
};

/// Empty if C has no such type.
std::string typeName(Type Ty, const TargetInfo &Target);

/// The Text is empty if C has no literal for it.
Spelling spellConstant(const Expr &Constant, Use How, const TargetInfo &Target);

} // namespace loopcert::printer

#endif
