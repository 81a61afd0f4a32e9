// What the rewritten code is for.

#ifndef LOOPCERT_TRANSFORMS_COST_PROFILE_H
#define LOOPCERT_TRANSFORMS_COST_PROFILE_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <optional>

namespace loopcert {

enum class Profile { Portable, Size, O0, O1, O2, O3, CompCert, Eager };

/// In the order of the enumerators.
llvm::ArrayRef<llvm::StringRef> profileNames();
llvm::StringRef nameOf(Profile P);
std::optional<Profile> parseProfile(llvm::StringRef Name);

} // namespace loopcert

#endif
