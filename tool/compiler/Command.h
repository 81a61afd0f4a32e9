// A compiler's command line, taken apart.

#ifndef LOOPCERT_TOOL_COMPILER_COMMAND_H
#define LOOPCERT_TOOL_COMPILER_COMMAND_H

#include "lowering/Downstream.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace loopcert {

struct CompilerArgument {
  enum class Role {
    Input,
    /// May change what the C text means.
    Meaning,
    /// Says what to make of the inputs, where to put it or how to link it.
    Product,
    /// Writes a record of the command: its dependencies or its messages.
    Record,
    /// Warnings and debug information.
    Other,
  };
  Role What = Role::Other;
  /// As written.
  std::vector<std::string> Words;
  /// The option's usual spelling without its value: "-o", "-std=".
  std::string Name;
  std::string Value;
  /// Of an input: the `-x` in force, or empty.
  std::string Language;

  bool failsOnWarnings() const;
  bool operator==(const CompilerArgument &) const = default;
};

struct CompilerCommand {
  /// Such as `ccache` or `env LC_ALL=C`.
  std::vector<std::string> Wrappers;
  /// Empty if only flags were given.
  std::string Compiler;
  std::vector<CompilerArgument> Arguments;

  /// \p Words start with the compiler or its wrappers. Each `@file` is read,
  /// relative to \p Directory.
  static llvm::Expected<CompilerCommand>
  parse(llvm::ArrayRef<std::string> Words, const std::string &Directory);
  static llvm::Expected<CompilerCommand>
  parseFlags(llvm::ArrayRef<std::string> Flags, const std::string &Directory,
             CompilerFamily Family = CompilerFamily::Unnamed);

  /// Wrappers, without what asks for a record.
  std::vector<std::string> wrappers() const;
  /// The last argument with one of these names, or null.
  const CompilerArgument *
  last(std::initializer_list<llvm::StringRef> Names) const;
  /// What follows the last `-O`: "0" without one, "1" for `-O` alone.
  std::string optimizationLevel() const;
  /// Whether it would take \p File as C. \p Language is the `-x` in force.
  bool readsAsC(llvm::StringRef File, llvm::StringRef Language) const;
  /// The `-x` in force at its first input, or at its end.
  std::string language() const;
};

/// The flags under which Clang reads C as \p Command does, apart from the
/// compiler's own defaults. Fails if Clang cannot.
llvm::Expected<std::vector<std::string>>
parserFlags(const CompilerCommand &Command, CompilerFamily Family);

} // namespace loopcert

#endif
