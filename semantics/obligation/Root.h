// What a pointer is based on, and when that keeps two accesses apart.

#ifndef LOOPCERT_SEMANTICS_OBLIGATION_ROOT_H
#define LOOPCERT_SEMANTICS_OBLIGATION_ROOT_H

#include "semantics/cminor/Cminor.h"

#include <set>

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
  /// Of a Parameter.
  std::shared_ptr<const Argument> Passed;
};

bool sameRoot(const Root &A, const Root &B);

/// Whether accesses through pointers with these roots never overlap (for
/// restrict: if one of them stores). Empty if they may; otherwise what that
/// rests on, where "" is nothing.
std::optional<std::string> rootsApart(const Root &A, const Root &B,
                                      const std::set<std::string> &Private);

} // namespace loopcert

#endif
