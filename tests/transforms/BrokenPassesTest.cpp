#include "support/Faults.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

TEST(BrokenUnroll, IsRejected) {
  expectRejected(
      "loop-unroll",
      "int f(int x) {\n  int i;\n  for (i = 0; i < 3; i++) {\n"
      "    if (x == i + 10) break;\n    emit(i + 20);\n  }\n  return i;\n}\n",
      {{"a copy is lost", "call(&emit, 22);", ""},
       {"a copy too many", "i = 3;", "i = 3; call(&emit, 23);"},
       {"the counter is stale", "&emit, 21", "&emit, 20"},
       {"the last value is wrong", "i = 3;", "i = 2;"},
       {"the value at a break is lost", "i = 1;", ""},
       {"a break is lost", "exit 0;", "skip;"}});
}

TEST(BrokenFolding, IsRejected) {
  expectRejected("loop-unroll",
                 "int f(void) {\n  int x = 1;\n  for (int i = 1; i < 11; i++) "
                 "x *= i;\n  return x;\n}\n",
                 {{"an iteration is lost", "3628800", "362880"},
                  {"a live assignment is removed", "x = 3628800;", ""}});
}

TEST(BrokenUnswitch, IsRejected) {
  expectRejected("loop-unswitch",
                 "void f(int n, int m) {\n  for (int i = 0; i < n; i++)\n"
                 "    if (60 / m > 7) emit(1); else emit(2);\n}\n",
                 {{"the copies are swapped", "> 7", "<= 7"},
                  {"the guard is lost", "n > 0", "1"},
                  {"the guard is too weak", "n > 0", "n >= 0"},
                  {"the guard is too strong", "n > 0", "n > 1"},
                  {"a copy has the other branch", "&emit, 2", "&emit, 1"},
                  {"a copy starts late", "i = 0;", "i = 1;"}});
}

TEST(BrokenUnswitchOfASwitch, IsRejected) {
  expectRejected(
      "loop-unswitch",
      "void f(int n, int m) {\n  for (int i = 0; i < n; i++)\n"
      "    switch (m) { case 4: emit(1); case 5: emit(2); break; default: "
      "emit(3); }\n}\n",
      {{"a label is wrong", "case 5", "case 6"},
       {"a case leaves its loop", "call(&emit, 1);", "call(&emit, 1); exit 1;"},
       {"the default is lost", "call(&emit, 3);", ""}});
}

TEST(BrokenInvert, IsRejected) {
  expectRejected(
      "loop-invert",
      "int f(int n, int m) {\n  int i;\n  for (i = m; i < n; i++) {\n"
      "    if (i == 5) continue;\n    emit(i);\n  }\n  return i;\n}\n",
      {{"the guard always passes", "i = m;", "i = m; if (n <= m) n = m + 1;"},
       {"the test is off by one", "i < n", "i <= n"},
       {"the step is made twice", "call(&emit, i);",
        "call(&emit, i); i = i + 1;"},
       {"the step is lost", "i = i + 1;", ""}});
}

TEST(BrokenSilent, IsRejected) {
  expectRejected(
      "loop-silent", "void f(unsigned x) {\n  while (1) x++;\n}\n",
      {{"the loop ends", "if (1)", "if (0)"},
       {"the loop ends for some inputs", "if (1)", "if (x)"},
       {"a compiler may assume that it ends", "loop", "loop mustprogress"}});
}

} // namespace
} // namespace loopcert::test
