// A certificate inside an ELF object file, in a section that linkers drop.

#ifndef LOOPCERT_TOOL_CERTIFICATE_EMBEDDED_H
#define LOOPCERT_TOOL_CERTIFICATE_EMBEDDED_H

#include "llvm/Support/Error.h"

namespace loopcert {

bool isElfObject(const std::string &Path);
llvm::Error embedCertificate(const std::string &Object, llvm::StringRef Json);

/// \p Bytes themselves, unless they are an ELF file.
llvm::Expected<llvm::StringRef> certificateIn(llvm::StringRef Bytes);

} // namespace loopcert

#endif
