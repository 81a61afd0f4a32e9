// The command line of `verify`, `report` and `compare`.

#ifndef LOOPCERT_TOOL_CLI_SIMPLECOMMAND_H
#define LOOPCERT_TOOL_CLI_SIMPLECOMMAND_H

#include "llvm/Support/Error.h"

#include <map>

namespace loopcert {

/// What these commands exit with if they cannot read their input.
inline constexpr int BadInputStatus = 2;

struct SimpleCommand {
  /// Its first line shows how it is called.
  llvm::StringRef Help;
  unsigned OperandCount = 1;
  /// The value of each option, by its name with dashes; at first, the default.
  std::map<std::string, std::string> Options;
  bool TakesFlags = false;

  std::vector<std::string> Operands;
  /// What follows `--`.
  std::vector<std::string> Flags;

  /// Gives an exit status if nothing is left to do: after help, or an error.
  std::optional<int> parse(const std::vector<std::string> &Arguments);
};

/// Reports \p Failure and returns BadInputStatus.
int badInput(llvm::Error Failure);

} // namespace loopcert

#endif
