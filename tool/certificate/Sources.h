// Reads a certificate, and rebuilds the texts that it speaks of.

#ifndef LOOPCERT_TOOL_CERTIFICATE_SOURCES_H
#define LOOPCERT_TOOL_CERTIFICATE_SOURCES_H

#include "tool/certificate/Location.h"

namespace loopcert {

/// \p Path may be an object file that holds one.
llvm::Expected<Certificate> loadCertificate(const std::string &Path);

/// Refuses a device or a pipe, which a certificate might name to hang a reader.
llvm::Expected<std::string> readRegularFile(const std::string &Path);

PackedText pack(llvm::StringRef Text);

/// The text that the offsets of \p File count in. That is one of \p Cert, or
/// else the file on disk, in its old or its new state.
llvm::Expected<std::string> recoverOldText(const Certificate &Cert,
                                           const CertifiedFile &File,
                                           const CertificateLocation &Location);

} // namespace loopcert

#endif
