#include "support/Paths.h"

namespace loopcert::test {

std::string sourcePath(const std::string &Relative) {
  return LOOPCERT_SOURCE_DIR "/" + Relative;
}

std::string buildPath(const std::string &Relative) {
  return LOOPCERT_BINARY_DIR "/" + Relative;
}

} // namespace loopcert::test
