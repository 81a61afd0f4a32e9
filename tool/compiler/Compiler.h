// The user's compiler with the flags of one command, to be asked questions. It
// writes nothing outside a temporary folder.

#ifndef LOOPCERT_TOOL_COMPILER_COMPILER_H
#define LOOPCERT_TOOL_COMPILER_COMPILER_H

#include "lowering/Downstream.h"
#include "tool/compiler/Command.h"
#include "tool/support/Subprocess.h"

namespace loopcert {

class Compiler {
public:
  enum class Trust {
    /// The command is about to be run in any case.
    Command,
    /// The user named the program, but a database gave the flags.
    Program,
    /// Only flags that can load no code are passed on.
    Name,
  };
  Compiler(const CompilerCommand &Command, std::string Directory, Trust Level);

  /// As it was named in the command.
  const std::string &name() const { return Name; }
  std::vector<std::string> flags() const;
  const std::string &directory() const { return Directory; }
  CompilerFamily family() const { return Family; }
  void setFamily(CompilerFamily Found) { Family = Found; }

  /// For text that already holds what `-include` names.
  Compiler withoutForcedIncludes() const;

  /// Runs it with its flags, and then \p Arguments.
  llvm::Expected<Finished> run(const std::vector<std::string> &Arguments,
                               Capture Streams = Capture::Apart) const;

  /// With \p Unsaved, that is taken for the text of \p File. \p Account gets
  /// what GCC or Clang says of itself under `-v`.
  llvm::Expected<std::string> preprocess(const std::string &File,
                                         const std::string *Unsaved,
                                         std::string *Account = nullptr) const;
  /// Compiles text that needs no preprocessing. Fails with the compiler's
  /// messages.
  llvm::Error check(llvm::StringRef Preprocessed) const;

  /// Whether it reads a `.i` file without preprocessing it again.
  bool takesPreprocessedFiles() const;
  /// \p Text, which has GCC's line markers, as this compiler reads it.
  std::string inOwnSyntax(llvm::StringRef Text) const;
  /// What to add to a command that compiles such text.
  std::vector<std::string> flagsForPreprocessed() const;
  /// The folders whose headers are the system's, although it does not say so.
  std::vector<std::string> unmarkedSystemFolders() const;

  bool operator==(const Compiler &) const = default;

private:
  std::string Name;
  /// With the wrappers that set its environment.
  std::vector<std::string> Program;
  std::vector<CompilerArgument> Flags;
  std::string Directory;
  CompilerFamily Family;
  /// A wrapper around GCC may refuse GCC's flags.
  bool IsNamedGnu;
};

} // namespace loopcert

#endif
