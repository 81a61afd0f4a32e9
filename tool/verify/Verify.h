// `loopcert verify`: proves the rewrites of a certificate again.

#ifndef LOOPCERT_TOOL_VERIFY_VERIFY_H
#define LOOPCERT_TOOL_VERIFY_VERIFY_H

#include <string>
#include <vector>

namespace loopcert {

/// Takes the arguments after the command's name and returns the exit status.
int runVerify(const std::vector<std::string> &Arguments);

} // namespace loopcert

#endif
