// What is known of the function that a call names.

#ifndef LOOPCERT_SEMANTICS_CMINOR_CALLEES_H
#define LOOPCERT_SEMANTICS_CMINOR_CALLEES_H

#include "semantics/cminor/Cminor.h"

#include "llvm/ADT/StringRef.h"

#include <set>

namespace loopcert {

/// Null unless \p S calls a function by its name.
const Object *calleeOf(const Stmt &S);
/// Of a Call.
CallEffect effectOf(const Stmt &Call);
bool setsErrno(CallEffect Effect);
bool neverReturns(const Stmt &S);

inline constexpr llvm::StringLiteral FillBuiltin = "__builtin_memset",
                                     MoveBuiltin = "__builtin_memmove";
/// Which of these two \p S calls; empty if neither.
llvm::StringRef transferOf(const Stmt &S);

/// Stands for `errno`. The lowering gives no callee an effect on `errno` in a
/// unit that declares an object by such a name.
const ObjectRef &errnoObject();
inline constexpr llvm::StringLiteral ErrnoTag = "int";

/// The assumption under which a proof may use the Effect or the Definition of
/// \p Callee.
inline constexpr llvm::StringLiteral CalleePrefix = "callee:";
std::string assumptionAbout(const Object &Callee);
/// Like effectOf, but Any unless \p Assumes names the callee.
CallEffect effectOf(const Stmt &Call, const std::set<std::string> &Assumes);
/// The assumptions about each callee in \p S that is no event.
std::set<std::string> assumptionsAboutCallees(const StmtRef &S);

} // namespace loopcert

#endif
