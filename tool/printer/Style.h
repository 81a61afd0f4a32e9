// How the code around a function is laid out.

#ifndef LOOPCERT_TOOL_PRINTER_STYLE_H
#define LOOPCERT_TOOL_PRINTER_STYLE_H

#include "semantics/cminor/Origin.h"

namespace loopcert::printer {

struct Style {
  std::string Newline = "\n";
  /// One level of indentation.
  std::string Step = "    ";
  enum class Braces { Attached, OwnLine, Indented };
  Braces Brace = Braces::Attached;
  /// `} else`, rather than on the next line.
  bool CuddlesElse = true;
  /// `if (`, rather than `if(`.
  bool SpacesKeywords = true;
  bool IndentsCases = false;
};

/// Goes by the majority of the lines in and near \p Function.
Style detectStyle(const Origin &Function);

} // namespace loopcert::printer

#endif
