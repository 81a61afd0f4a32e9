// Text in zlib's format.

#ifndef LOOPCERT_TOOL_SUPPORT_COMPRESSION_H
#define LOOPCERT_TOOL_SUPPORT_COMPRESSION_H

#include "llvm/Support/Error.h"

namespace loopcert {

std::string compress(llvm::StringRef Text);
/// Takes untrusted input. \p Size is that of the text.
llvm::Expected<std::string> decompress(llvm::StringRef Bytes, size_t Size);

} // namespace loopcert

#endif
