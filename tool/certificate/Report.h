// A certificate as one HTML page, without scripts or links to other files.

#ifndef LOOPCERT_TOOL_CERTIFICATE_REPORT_H
#define LOOPCERT_TOOL_CERTIFICATE_REPORT_H

#include "tool/certificate/Location.h"

namespace loopcert {

void printReport(const Certificate &Cert, const CertificateLocation &Location,
                 llvm::raw_ostream &OS);

} // namespace loopcert

#endif
