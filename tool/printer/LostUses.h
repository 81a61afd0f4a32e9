// Finds the locals that a rewrite leaves declared but unused, of which a
// compiler would warn.

#ifndef LOOPCERT_TOOL_PRINTER_LOSTUSES_H
#define LOOPCERT_TOOL_PRINTER_LOSTUSES_H

#include "semantics/cminor/Cminor.h"

#include <map>
#include <set>

namespace loopcert::printer {

class LostUses {
public:
  LostUses(const Function &Old, const Function &New);

  /// Those that \p Replaced used and did not declare. Each is given out once.
  std::vector<std::string> takeNamesIn(const Origin &Replaced);

private:
  /// The declarator of each, by the offset of a use that is gone.
  std::multimap<unsigned, const Origin *> Lost;
  std::set<const Origin *> Taken;
};

} // namespace loopcert::printer

#endif
