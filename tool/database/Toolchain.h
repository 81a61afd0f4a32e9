// What a compiler takes for granted: its target, headers and dialect.

#ifndef LOOPCERT_TOOL_DATABASE_TOOLCHAIN_H
#define LOOPCERT_TOOL_DATABASE_TOOLCHAIN_H

#include "tool/database/Command.h"

#include <map>

namespace loopcert {

enum class CompilerFamily { Unknown, Gcc, Clang, Tcc, CompCert };

inline bool isGnuCompatible(CompilerFamily Family) {
  return Family == CompilerFamily::Gcc || Family == CompilerFamily::Clang;
}

/// By the program's name, or by the name that a link such as `cc` leads to.
CompilerFamily familyOf(const std::string &Compiler);

class Toolchains {
public:
  /// A compilation database may come from anywhere, so a cross compiler in it
  /// is run only if it has the name of GCC or Clang, and is on PATH, under /usr
  /// or /opt, or matches one of \p TrustedGlobs.
  explicit Toolchains(std::vector<std::string> TrustedGlobs)
      : TrustedGlobs(std::move(TrustedGlobs)) {}

  /// parserFlags, and around them the compiler's own defaults.
  llvm::Expected<std::vector<std::string>>
  flagsFor(const CompilerCommand &Command, const std::string &Directory);

private:
  struct Defaults {
    std::string Target;
    std::vector<std::string> Flags, IncludeFolders;
  };
  llvm::Expected<Defaults> crossDefaults(const CompilerCommand &Command,
                                         const std::string &Directory);
  static std::optional<Defaults> ask(const std::vector<std::string> &Question);
  bool mayRun(const std::string &Program) const;

  std::vector<std::string> TrustedGlobs;
  std::map<std::vector<std::string>, std::optional<Defaults>> Answers;
};

} // namespace loopcert

#endif
