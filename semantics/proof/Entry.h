// The symbolic state in which both sides of a comparison start.

#ifndef LOOPCERT_SEMANTICS_PROOF_ENTRY_H
#define LOOPCERT_SEMANTICS_PROOF_ENTRY_H

#include "semantics/proof/Alignment.h"

namespace loopcert {

/// The objects that neither side lets a pointer reach.
std::set<std::string> privateObjects(const Comparison &Both);

/// It also tells \p P what the new code could promise, and what is apart.
Joint initialState(Prover &P, const Comparison &Both);

} // namespace loopcert

#endif
