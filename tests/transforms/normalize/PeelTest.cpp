#include "support/Faults.h"
#include "support/Programs.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

const std::string Branch = R"(long branch(int *a, int n, int m) {
  long s = 0;
  for (int i = 0; i < n; i++) { // rewritten
    if (i == 0)
      s += m;
    else
      s += a[i];
  }
  return s;
}
)";

const std::string Others = R"(long choice(int *a, int n, int m) {
  long s = m;
  for (int i = 0; i < n; i++) // rewritten
    s += i > 0 ? a[i - 1] : 7;
  return s;
}
long leaves(int *a, int n, int m) {
  long s = 0;
  for (int i = 0; i < n; i++) { // stays: 'break'
    if (i != 0 && a[i] == m)
      break;
    s++;
  }
  return s;
}
)";

TEST(Peel, FiresAndDeclines) {
  Request Eager{Profile::Eager, {"loop-peel"}};
  FileReport File =
      rewriteText("#include \"harness.h\"\n" + Branch + Others, Eager);
  expectMarks(File);
  expectSound(File, Eager);
}

TEST(Peel, BrokenVersionsAreRejected) {
  expectRejected("loop-peel", Branch,
                 {{"repeats the first iteration", "i = 1", "i = 0"},
                  {"skips the second", "i = 1", "i = 2"},
                  {"has no guard", "if (i < n)", "if (1)"}});
}

} // namespace
} // namespace loopcert::test
