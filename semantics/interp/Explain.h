// Puts an input and two behaviours into the terms of the source.

#ifndef LOOPCERT_SEMANTICS_INTERP_EXPLAIN_H
#define LOOPCERT_SEMANTICS_INTERP_EXPLAIN_H

#include "semantics/interp/Machine.h"

namespace loopcert::interp {

struct NamedBehaviour {
  std::string Name;
  const Behaviour &Run;
};

/// Both ran in \p Input, from the variables \p Start of \p F.
std::string explainDifference(const Function &F, World &Input,
                              const Variables &Start, const NamedBehaviour &Old,
                              const NamedBehaviour &New);

} // namespace loopcert::interp

#endif
