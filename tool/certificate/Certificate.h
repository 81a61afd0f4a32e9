// Writes the certificate of a run.

#ifndef LOOPCERT_TOOL_CERTIFICATE_CERTIFICATE_H
#define LOOPCERT_TOOL_CERTIFICATE_CERTIFICATE_H

#include "tool/engine/Engine.h"

namespace loopcert {

/// The JSON text of a certificate that will be stored at \p CertificatePath.
std::string writeCertificate(const std::vector<UnitReport> &Units,
                             const std::string &CertificatePath);

} // namespace loopcert

#endif
