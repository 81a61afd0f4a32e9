// Finds the flags and settings of each file.

#ifndef LOOPCERT_TOOL_DRIVER_PROJECT_H
#define LOOPCERT_TOOL_DRIVER_PROJECT_H

#include "tool/compiler/Toolchain.h"
#include "tool/database/Database.h"
#include "tool/driver/Task.h"

namespace loopcert {

struct ProjectOptions {
  /// -p.
  std::string BuildPath;
  /// What follows `--`. It takes the place of any database.
  std::optional<std::vector<std::string>> Flags;
  /// --config-file and --config.
  std::string ConfigFile;
  std::optional<std::string> ConfigText;
  Config Overrides;
  /// --query-driver.
  std::vector<std::string> TrustedCompilers;
};

class Project {
public:
  static llvm::Expected<Project> open(const ProjectOptions &Options);

  /// The C files of the database that -p names.
  std::vector<std::string> listedFiles() const;
  llvm::Expected<Config> settingsFor(const std::string &Name);

  struct FilePlan {
    /// One for each distinct way that it is compiled. None if it is not C.
    std::vector<Task> Tasks;
    /// The file whose flags stand in, if the database does not list this one.
    std::string BorrowedFrom;
  };
  llvm::Expected<FilePlan> plan(const std::string &Name);

  /// The task for the file \p Name of a command that runs in this folder. Its
  /// text is not yet preprocessed.
  llvm::Expected<Task> taskForLaunch(const std::string &Name,
                                     const CompilerCommand &Command);

private:
  Project(const ProjectOptions &Options, std::optional<Config> Given)
      : Options(Options), Configs(std::move(Given), Options.Overrides),
        Compilers(Options.TrustedCompilers) {}
  /// Null if there is none.
  llvm::Expected<const Database *> databaseFor(llvm::StringRef File);
  llvm::Expected<Task> makeTask(const std::string &Name,
                                const CompilerCommand &Command,
                                const std::string &Directory, bool IsLaunched);
  llvm::Error addTask(FilePlan &Plan, const std::string &Name,
                      llvm::Expected<CompilerCommand> Command,
                      const std::string &Directory);

  ProjectOptions Options;
  ConfigFinder Configs;
  Toolchains Compilers;
  /// By where they were loaded from.
  std::map<std::string, Database> Databases;
};

} // namespace loopcert

#endif
