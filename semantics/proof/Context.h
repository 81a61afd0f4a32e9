// Finds the Context of each statement of a function.

#ifndef LOOPCERT_SEMANTICS_PROOF_CONTEXT_H
#define LOOPCERT_SEMANTICS_PROOF_CONTEXT_H

#include "semantics/obligation/Obligation.h"

namespace loopcert {

/// The objects whose address \p S uses other than to load and store.
std::set<std::string> exposedObjects(const StmtRef &S);

/// Liveness, constants and pointer roots of one function, computed once.
class FunctionFacts {
public:
  explicit FunctionFacts(const Function &F);
  ~FunctionFacts();
  /// \p Place must exist. Takes time in the size of that statement.
  Context contextAt(const Path &Place) const;

private:
  struct Impl;
  std::unique_ptr<Impl> Self;
};

} // namespace loopcert

#endif
