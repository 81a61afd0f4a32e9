#include "transforms/cost/Profile.h"

namespace loopcert {

llvm::ArrayRef<llvm::StringRef> profileNames() {
  static const llvm::StringRef Names[] = {
      "portable", "size", "O0", "O1", "O2", "O3", "compcert", "eager"};
  return Names;
}

llvm::StringRef nameOf(Profile P) {
  return profileNames()[static_cast<size_t>(P)];
}

std::optional<Profile> parseProfile(llvm::StringRef Name) {
  for (size_t I = 0; I < profileNames().size(); ++I)
    if (profileNames()[I] == Name)
      return static_cast<Profile>(I);
  return std::nullopt;
}

} // namespace loopcert
