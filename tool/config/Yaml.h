// YAML as a tree, so that errors in it can name a line and suggest a key.

#ifndef LOOPCERT_TOOL_CONFIG_YAML_H
#define LOOPCERT_TOOL_CONFIG_YAML_H

#include "llvm/Support/Error.h"

#include <vector>

namespace loopcert {

struct YamlValue {
  enum class Kind { Null, Scalar, Sequence, Mapping };
  Kind What = Kind::Null;
  std::string Text;
  std::vector<YamlValue> Items;
  /// Of an item in a mapping.
  std::string Key;
  unsigned Line = 0;
};

/// Errors name \p Source and the line.
llvm::Expected<YamlValue> parseYaml(llvm::StringRef Text,
                                    llvm::StringRef Source);

/// \p Text in quotes.
std::string yamlString(const std::string &Text);

} // namespace loopcert

#endif
