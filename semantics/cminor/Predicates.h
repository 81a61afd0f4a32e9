// Syntactic facts about statements, among them the paper's indep, noexit and
// silent.

#ifndef LOOPCERT_SEMANTICS_CMINOR_PREDICATES_H
#define LOOPCERT_SEMANTICS_CMINOR_PREDICATES_H

#include "semantics/cminor/Cminor.h"

#include <set>

namespace loopcert {

std::set<VarId> readVariables(const ExprRef &E);
/// These two list what is written out; see hasBarrier.
std::set<VarId> readVariables(const StmtRef &S);
/// By Assign, Unset or Call.
std::set<VarId> assignedVariables(const StmtRef &S);
/// Read or assigned.
std::set<VarId> variablesOf(const StmtRef &S);

/// The operands of a chain of `&&`; none for a null \p Test.
std::vector<ExprRef> conjunctsOf(const ExprRef &Test);

bool readsMemory(const ExprRef &E);
/// It holds a Store, a Fresh or a Call.
bool writesMemory(const StmtRef &S);
/// In another build it may do anything, so none of the three below holds.
bool hasBarrier(const StmtRef &S);

/// Running \p S cannot change the value of \p E: it assigns none of its
/// variables, and writes no memory if \p E reads any.
bool indep(const ExprRef &E, const StmtRef &S);
/// No Exit, Return or Goto leaves \p S.
bool noexit(const StmtRef &S);
/// \p S emits no event.
bool silent(const StmtRef &S);

} // namespace loopcert

#endif
