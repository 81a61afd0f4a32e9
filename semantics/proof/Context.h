// What the code around a statement guarantees to it and needs from it.

#ifndef LOOPCERT_SEMANTICS_PROOF_CONTEXT_H
#define LOOPCERT_SEMANTICS_PROOF_CONTEXT_H

#include "semantics/proof/Witness.h"

#include <map>

namespace loopcert {

/// Where a pointer's value comes from.
struct Root {
  enum Class {
    Unknown,
    Parameter, ///< The value that parameter Var had on entry.
    Restrict,  ///< The restrict pointer Var.
    Named,     ///< Obj.
  };
  Class Kind = Unknown;
  VarId Var = 0;
  ObjectRef Obj;
};

struct Input {
  /// It has a value on every path.
  bool IsSet = false;
  std::optional<llvm::APInt> Constant;
  Root From;
};

struct Context {
  /// The statement's variables that are live on entry. A rewrite must treat
  /// every other variable as unset.
  std::map<VarId, Input> Inputs;
  /// The statement's variables that later code may read.
  std::set<VarId> Outputs;
  /// Every variable that the statement mentions. A rewrite may assign these
  /// and those from FirstFresh up, which the function does not use yet.
  std::set<VarId> Mentioned;
  VarId FirstFresh = 0;
  /// The statement's local objects whose address is only ever used to load and
  /// store: no pointer and no call reaches them.
  std::set<std::string> Private;
  /// Code outside jumps to a label inside, so the statement must stay.
  bool EnteredByGoto = false;
};

/// Whether accesses through pointers with these roots never overlap (for
/// restrict: if one of them stores). Empty if they may; otherwise what that
/// rests on, where "" is nothing.
std::optional<std::string> rootsApart(const Root &A, const Root &B,
                                      const std::set<std::string> &Private);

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
