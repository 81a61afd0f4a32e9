// What keeps a compiler from warning that a name is unused.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_USES_H
#define LOOPCERT_TRANSFORMS_SYNTAX_USES_H

#include "semantics/cminor/Cminor.h"
#include <set>

namespace loopcert {

/// The names that a compiler counts as used: to assign one is not to use it.
struct Uses {
  std::set<VarId> Variables;
  std::set<std::string> Objects;
  /// Without the kids of \p S.
  void add(const StmtRef &S);
  void add(const Uses &Other);
};

} // namespace loopcert

#endif
