// Turns a compile command into the job under which Clang reads C as that
// command does.

#ifndef LOOPCERT_TOOL_COMPILER_TOOLCHAIN_H
#define LOOPCERT_TOOL_COMPILER_TOOLCHAIN_H

#include "lowering/Frontend.h"
#include "tool/compiler/Identify.h"

#include <list>

namespace loopcert {

struct Toolchain {
  /// As in CompileJob.
  std::vector<std::string> Flags;
  Downstream Traits;
  /// The command's compiler, or GCC for flags alone; unset if it may not be
  /// run.
  std::optional<Compiler> Real;
  /// Where that finds headers that Flags do not lead to.
  std::vector<std::string> MoreIncludeFolders;
};

class Toolchains {
public:
  /// A compilation database may come from anywhere, so its compiler is run only
  /// if it matches one of \p TrustedGlobs, or has a known name and is on PATH
  /// or under /usr or /opt.
  explicit Toolchains(std::vector<std::string> TrustedGlobs)
      : TrustedGlobs(std::move(TrustedGlobs)) {}

  /// For a command of a database, or for flags alone.
  llvm::Expected<Toolchain> forListed(const CompilerCommand &Command,
                                      const std::string &Directory);
  /// For a command that the user runs. \p ForParser has the extra arguments.
  llvm::Expected<Toolchain> forLaunched(const CompilerCommand &Command,
                                        const CompilerCommand &ForParser,
                                        const std::string &Directory);

private:
  std::optional<Compiler::Trust> trustIn(const CompilerCommand &Command,
                                         const std::string &Directory) const;
  llvm::Expected<CompilerIdentity> ask(const Compiler &Real);

  struct Answer {
    Compiler Asked;
    std::optional<CompilerIdentity> Identity;
    std::string Failure;
  };
  std::vector<std::string> TrustedGlobs;
  std::list<Answer> Answers;
};

} // namespace loopcert

#endif
