// Reads a certificate, and rebuilds the texts that it speaks of.

#ifndef LOOPCERT_TOOL_CERTIFICATE_SOURCES_H
#define LOOPCERT_TOOL_CERTIFICATE_SOURCES_H

#include "tool/certificate/Location.h"

namespace loopcert {

llvm::Expected<Certificate> loadCertificate(const std::string &Path);

/// Refuses a device or a pipe, which a certificate might name to hang a reader.
llvm::Expected<std::string> readRegularFile(const std::string &Path);

/// The old text of \p File, from the file on disk in its old or its new state.
llvm::Expected<std::string> recoverOldText(const CertifiedFile &File,
                                           const CertificateLocation &Location);

} // namespace loopcert

#endif
