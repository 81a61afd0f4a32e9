// `loopcert report`: a certificate as one HTML page, without scripts or links
// to other files.

#ifndef LOOPCERT_TOOL_REPORT_REPORT_H
#define LOOPCERT_TOOL_REPORT_REPORT_H

#include "tool/certificate/Location.h"

namespace loopcert {

void printReport(const Certificate &Cert, const CertificateLocation &Location,
                 llvm::raw_ostream &OS);

/// Takes the arguments after the command's name and returns the exit status.
int runReport(const std::vector<std::string> &Arguments);

} // namespace loopcert

#endif
