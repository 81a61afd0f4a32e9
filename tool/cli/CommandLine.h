// Chooses the subcommand.

#ifndef LOOPCERT_TOOL_CLI_COMMANDLINE_H
#define LOOPCERT_TOOL_CLI_COMMANDLINE_H

#include <string>
#include <vector>

namespace loopcert {

/// Takes the arguments after the program's name and returns the exit status.
int runCommandLine(const std::vector<std::string> &Arguments);

} // namespace loopcert

#endif
