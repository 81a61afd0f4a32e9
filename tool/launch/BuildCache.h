// Keeps what `launch` made of a command: the object and its certificate. The
// same command then costs only its own run and one of the preprocessor.

#ifndef LOOPCERT_TOOL_LAUNCH_BUILDCACHE_H
#define LOOPCERT_TOOL_LAUNCH_BUILDCACHE_H

#include "tool/cli/Options.h"

namespace loopcert {

class CachedBuild {
public:
  /// For \p Command, which has just compiled \p Source to \p Output as it is.
  /// Unset if the result may depend on more than a key can hold, or if the
  /// command may write other files.
  static std::optional<CachedBuild>
  find(const CompilerCommand &Command, const std::string &Source,
       const std::string &Output, const Options &Given, const Config &Settings);

  /// What the compiler's preprocessor makes of the source.
  const std::string &preprocessed() const { return Text; }

  /// Puts the object in place, and returns its certificate.
  std::optional<std::string> restore() const;
  /// Keeps \p Certificate, and the output if that \p IsRewritten.
  void store(llvm::StringRef Certificate, bool IsRewritten) const;

private:
  CachedBuild(CacheEntry Entry, std::string Output, std::string Text,
              std::vector<std::string> Sources)
      : Entry(std::move(Entry)), Output(std::move(Output)),
        Text(std::move(Text)), Sources(std::move(Sources)) {}

  CacheEntry Entry;
  std::string Output, Text;
  /// The path and the text of each of the user's files, as the key has them.
  std::vector<std::string> Sources;
};

} // namespace loopcert

#endif
