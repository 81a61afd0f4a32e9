// `loopcert compare`: whether one C file refines another, with no witness
// given.

#ifndef LOOPCERT_TOOL_COMPARE_COMPARE_H
#define LOOPCERT_TOOL_COMPARE_COMPARE_H

#include <string>
#include <vector>

namespace loopcert {

/// Takes the arguments after its name and returns the exit status.
int runCompare(const std::vector<std::string> &Arguments);

} // namespace loopcert

#endif
