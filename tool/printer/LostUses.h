// Finds the locals and statics that a rewrite leaves declared but unused, of
// which a compiler would warn.

#ifndef LOOPCERT_TOOL_PRINTER_LOSTUSES_H
#define LOOPCERT_TOOL_PRINTER_LOSTUSES_H

#include "lowering/Frontend.h"

#include <map>
#include <set>

namespace loopcert::printer {

class LostUses {
public:
  LostUses(const Function &Old, const Function &New, const Dialect &Language);

  /// Those that \p Replaced used and did not declare. Each is given out once.
  std::vector<std::string> takeNamesIn(const Origin &Replaced);

private:
  void findStatics(const Function &Old, const Function &New,
                   const Dialect &Language);
  /// The nearest local of this name before \p Use that is still declared.
  std::optional<unsigned> declarationOf(const std::string &Name,
                                        const Origin &Use) const;

  /// A name, and the offset of its declarator; 0 at file scope.
  using Declaration = std::pair<std::string, unsigned>;
  std::set<Declaration> Declared, Taken;
  /// By the offset of a use that is gone.
  std::multimap<unsigned, Declaration> Lost;
};

} // namespace loopcert::printer

#endif
