// Errors for the user.

#ifndef LOOPCERT_TOOL_SUPPORT_ERRORS_H
#define LOOPCERT_TOOL_SUPPORT_ERRORS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace loopcert {

llvm::Error failure(const llvm::Twine &Message);

/// "unknown KIND 'NAME'", with the nearest of \p Known if one is near.
llvm::Error unknownName(llvm::StringRef Kind, llvm::StringRef Name,
                        llvm::ArrayRef<std::string> Known);

/// The line that reports \p Message on standard error.
std::string errorLine(const llvm::Twine &Message);
void reportError(llvm::Error Failure);

} // namespace loopcert

#endif
