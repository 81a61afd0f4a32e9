#ifndef LOOPCERT_TESTS_SUPPORT_PATHS_H
#define LOOPCERT_TESTS_SUPPORT_PATHS_H

#include <string>

namespace loopcert::test {

/// The absolute path of \p Relative in the checkout.
std::string sourcePath(const std::string &Relative);
/// The absolute path of \p Relative in the build folder.
std::string buildPath(const std::string &Relative);

} // namespace loopcert::test

#endif
