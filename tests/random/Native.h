// Builds and runs batches of generated programs.

#ifndef LOOPCERT_TESTS_RANDOM_NATIVE_H
#define LOOPCERT_TESTS_RANDOM_NATIVE_H

#include "support/Files.h"

#include <map>

namespace loopcert::test {

/// A compiler and its flags.
using Compiler = std::vector<std::string>;

/// Stops at any undefined behaviour that it can see.
Compiler sanitizing(const std::string &Program, const std::string &Level);
/// gcc and clang, at -O0, at -O2 and with sanitizers, in turn.
Compiler compilerFor(uint64_t Turn);

std::string runtimeFolder();

/// What each program of a batch printed, by seed.
using Outputs = std::map<uint64_t, std::string>;
/// Whether the program that printed this came to its end.
bool isComplete(const std::string &Output);

class BatchRunner {
public:
  /// \p File is the text of generateBatch, or a rewrite of it.
  Outputs run(const Compiler &With, const std::string &File);

private:
  TempDir Objects;
  /// The runtime is compiled once by each compiler.
  std::map<Compiler, std::vector<std::string>> Runtimes;
};

} // namespace loopcert::test

#endif
