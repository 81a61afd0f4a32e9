// Including this header makes a test program depend on the executable.

#ifndef LOOPCERT_TESTS_SUPPORT_LOOPCERT_H
#define LOOPCERT_TESTS_SUPPORT_LOOPCERT_H

#include "support/Files.h"
#include "support/Paths.h"
#include "support/Process.h"

namespace loopcert::test {

inline std::string loopcertPath() { return buildPath("bin/loopcert"); }

inline RunResult runLoopcert(std::vector<std::string> Arguments,
                             const RunOptions &Options = {}) {
  Arguments.insert(Arguments.begin(), loopcertPath());
  return run(Arguments, Options);
}

} // namespace loopcert::test

#endif
