// The settings that a .loopcert file or the command line can give.

#ifndef LOOPCERT_TOOL_CONFIG_CONFIG_H
#define LOOPCERT_TOOL_CONFIG_CONFIG_H

#include "transforms/cost/Profile.h"

#include "llvm/Support/Error.h"

#include <map>

namespace loopcert {

/// One layer of settings. What is unset comes from the layer below.
struct Config {
  /// These lists of globs, and the extra arguments, add to those below.
  std::string Checks, WarningsAsErrors;
  std::vector<std::string> ExtraArgs, ExtraArgsBefore;
  std::optional<std::string> HeaderFilterRegex, ExcludeHeaderFilterRegex;
  std::optional<std::string> FormatStyle;
  std::optional<Profile> Goal;
  std::optional<bool> SingleConfig;
  bool InheritParentConfig = false;

  /// Gives the key \p Key one value, after checking both.
  llvm::Error set(llvm::StringRef Key, llvm::StringRef Value);
  void overrideWith(const Config &Above);
  /// In the form that parseConfig reads.
  std::string toYaml() const;
};

/// Errors name \p Source and the line.
llvm::Expected<Config> parseConfig(llvm::StringRef Yaml,
                                   llvm::StringRef Source);

/// Finds the settings for each source file.
class ConfigFinder {
public:
  /// \p Given replaces the search for .loopcert files.
  ConfigFinder(std::optional<Config> Given, Config CommandLine)
      : Given(std::move(Given)), CommandLine(std::move(CommandLine)) {}

  /// \p File is absolute.
  llvm::Expected<Config> settingsFor(llvm::StringRef File);

private:
  llvm::Expected<Config> inFolder(llvm::StringRef Folder);

  std::optional<Config> Given;
  Config CommandLine;
  std::map<std::string, Config, std::less<>> ByFolder;
};

/// Reads true, false, and their other spellings in YAML and on command lines.
llvm::Expected<bool> parseBoolean(llvm::StringRef Text);

} // namespace loopcert

#endif
