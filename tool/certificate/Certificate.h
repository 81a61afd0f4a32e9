// The certificate, and the commands that read one.

#ifndef LOOPCERT_TOOL_CERTIFICATE_CERTIFICATE_H
#define LOOPCERT_TOOL_CERTIFICATE_CERTIFICATE_H

#include "tool/engine/Engine.h"

namespace loopcert {

/// The JSON text of a certificate that will be stored at \p CertificatePath.
std::string writeCertificate(const std::vector<UnitReport> &Units,
                             const std::string &CertificatePath);

/// Each takes the arguments after its name and returns the exit status.
int runVerify(const std::vector<std::string> &Arguments);
int runReport(const std::vector<std::string> &Arguments);

} // namespace loopcert

#endif
