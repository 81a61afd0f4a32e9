// Puts the definitions of callees in place of their calls, so that a proof can
// match a call with code that was inlined by hand. This is trusted.

#ifndef LOOPCERT_TOOL_COMPARE_HELPERS_H
#define LOOPCERT_TOOL_COMPARE_HELPERS_H

#include "lowering/Frontend.h"
#include "semantics/obligation/Witness.h"

namespace loopcert {

/// Two functions to be compared.
struct Sides {
  Function Old, New;
  /// About each callee whose definition is now in one of them.
  Assumptions Assumes;
};

enum class Unfolding { WhereOneSideCalls, Everywhere };

/// If the new side of the result refines its old side, \p New refines \p Old.
Sides unfoldCalls(const Function &Old, const Unit &OldFile, const Function &New,
                  const Unit &NewFile, Unfolding Where);

/// Whether the function \p Name of \p File can matter only through the
/// functions that use it, and \p Other knows nothing by that name.
bool isPrivateHelper(const std::string &Name, const Unit &File,
                     const Unit &Other);

} // namespace loopcert

#endif
