// What the spelling of an access tells a compiler: the aggregates that it goes
// through, outermost first, and then the type that it reads or writes.
//
//   s->in.x     "struct s.in > struct t.x > int"
//   *p          "int"
//   u->f        "union u > any"
//   *(char *)p  ""
//
// Leaving out the first parts promises less.

#ifndef LOOPCERT_SEMANTICS_CMINOR_PROMISE_H
#define LOOPCERT_SEMANTICS_CMINOR_PROMISE_H

#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"

namespace loopcert::promise {

/// The last part, where a union or a `may_alias` struct excuses the type. A
/// plain pointer to that cell would promise more.
inline constexpr llvm::StringLiteral AnyType = "any";
/// The part that says that a byte is a valid _Bool.
inline constexpr llvm::StringLiteral ZeroOrOne = "0 or 1";

/// Adds \p Part, unless that is empty.
void append(std::string &Promise, llvm::StringRef Part);
/// \p Promise and all that promise less, down to the empty one.
llvm::SmallVector<llvm::StringRef, 4> implied(llvm::StringRef Promise);
bool implies(llvm::StringRef Strong, llvm::StringRef Weak);
bool hasPart(llvm::StringRef Promise, llvm::StringRef Part);

} // namespace loopcert::promise

#endif
