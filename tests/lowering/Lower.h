// Lowers C text for a test, and looks into the result.

#ifndef LOOPCERT_TESTS_LOWERING_LOWER_H
#define LOOPCERT_TESTS_LOWERING_LOWER_H

#include "lowering/Frontend.h"

#include <gtest/gtest.h>

namespace loopcert::test {

using Flags = std::vector<std::string>;

std::string dataPath(const std::string &Name);

/// Every function of a file. It is a failure if the file does not compile, or
/// if a function is not well formed.
std::unique_ptr<Unit> lowerPath(const std::string &Path,
                                const Flags &Command = {},
                                LoweringOptions Options = {});

/// C text, as a file beside the test data.
class Snippet {
public:
  explicit Snippet(const std::string &Text, const Flags &Command = {},
                   LoweringOptions Options = {});

  /// The rest are about the last function.
  const LoweredFunction &function() const { return File->Functions.back(); }
  /// Its Cminor body on one line, without the braces of sequences.
  std::string code() const;
  /// The first node of this kind that has this text; it must exist.
  const Origin &origin(Origin::Kind What, const std::string &Text) const;
  const Origin &value(const std::string &Text) const {
    return origin(Origin::Kind::Value, Text);
  }

  std::unique_ptr<Unit> File;
};

std::string textOf(const Origin &Where);

testing::AssertionResult holds(const std::string &Text,
                               const std::string &Part);

} // namespace loopcert::test

#endif
