// Tells apart pointers that have one address but not the same rights: one that
// went through a restrict variable, and one to a local that has since died.

#ifndef LOOPCERT_SEMANTICS_PROOF_DERIVATION_H
#define LOOPCERT_SEMANTICS_PROOF_DERIVATION_H

#include "semantics/proof/terms/Memory.h"

namespace loopcert {

struct State;

class Derivation {
public:
  Derivation(Terms &T, Memory &M) : T(T), M(M) {}

  /// Pointers are based on the restrict variables of \p New that they pass.
  void followRestrict(const Function &New);
  /// \p Value is what \p Holder starts with.
  void setHolder(Term Value, const Variable &Holder);
  /// Pointers to \p Local may outlive it.
  void watch(const ObjectRef &Local) { Watched.insert({Local->Name, Local}); }

  /// What \p Target holds once it is assigned \p Value.
  Term assigned(const Variable &Target, Term Value);
  /// What memory holds once \p Value is stored.
  Term stored(Term Value, const State &Now);
  /// Starts or ends the lifetime of \p Local.
  void refresh(State &Now, const ObjectRef &Local);
  bool mayDangle(Term Pointer) const;
  bool watchesAny() const { return !Watched.empty(); }

private:
  bool isBasedOn(Term Pointer, const std::string &Name) const;
  Term marked(Term Value, const char *Why, llvm::ArrayRef<Term> Details);

  Terms &T;
  Memory &M;
  unsigned ParamCount = 0;
  std::set<std::string> Restricted;
  std::set<std::pair<Term, std::string>> Holders;
  std::map<std::string, ObjectRef> Watched;
};

} // namespace loopcert

#endif
