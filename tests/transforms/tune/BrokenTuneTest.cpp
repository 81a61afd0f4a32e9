#include "support/Faults.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

TEST(BrokenHoist, IsRejected) {
  expectRejected(
      "loop-hoist",
      "void f(int *a, int n, int m) {\n"
      "  for (int i = 0; i < n; i++) a[i] += a[n] / m;\n}\n",
      {{"the guard is lost", "n > 0", "1"},
       {"the guard is too weak", "n > 0", "n >= 0"},
       {"the guard is too strong", "n > 0", "n > 1"},
       {"another cell is loaded", "ptradd(a, n,", "ptradd(a, n - 1,"},
       {"another value is computed", "/ m", "% m"}});
}

TEST(BrokenPromote, IsRejected) {
  const char *Cell = "i32[ptradd(a, n, 4:i64), align 4, as \"int\"]";
  expectRejected(
      "loop-promote",
      "void f(int *a, int n, int m) {\n"
      "  for (int k = 0; k < n; k++) a[n] -= a[k] * m;\n}\n",
      {{"a store is made where the loop makes none", "n > 0", "1"},
       {"the last store is lost", Cell + std::string(" = a_n.n4;"), ""},
       {"it goes to another cell", "ptradd(a, n,", "ptradd(a, k - 1,"},
       {"the variable starts at zero", std::string("= ") + Cell, "= 0"}});
}

TEST(BrokenPromoteOfACellThatALoadMaySee, IsRejected) {
  expectRejected("loop-promote",
                 "void f(int *a, int *b, int n) {\n"
                 "  for (int k = 0; k < n; k++) a[n] += b[k];\n}\n",
                 {{"only the last lap stores", "i32[ptradd(a, n,",
                   "if (k == n - 1) i32[ptradd(a, n,"}});
}

TEST(BrokenCarry, IsRejected) {
  expectRejected(
      "loop-promote",
      "void f(int *a, int n) {\n"
      "  for (int i = 1; i < n; i++) a[i] += a[i - 1];\n}\n",
      {{"the first load has no guard", "n > 1", "1"},
       {"the first value is wrong", "ptradd(a, 0,", "ptradd(a, 1,"},
       {"the value is not passed on", "a_prev.n3 = a_next.n4;", ""}});
}

TEST(BrokenReduce, IsRejected) {
  expectRejected(
      "loop-reduce",
      "int f(int *a, int n, int m) {\n  int s = 0;\n"
      "  for (int i = 0; i < n; i++) s ^= a[m + i];\n  return s;\n}\n",
      {{"the pointer may be made outside its array", "n > 0", "1"},
       {"it starts at another element", "ptradd(a, m,", "ptradd(a, 0,"},
       {"it steps too far", "a_p.n5, 1, 4", "a_p.n5, 2, 4"},
       {"it steps by bytes", "a_p.n5, 1, 4", "a_p.n5, 1, 1"},
       {"it leaves the array and comes back", "ptradd(a_p.n5, 1, 4)",
        "ptradd(ptradd(a_p.n5, 2, 4), -1, 4)"}});
}

TEST(BrokenUnrollPartial, IsRejected) {
  expectRejected("loop-unroll-partial",
                 "int f(int n) {\n  int i;\n"
                 "  for (i = 0; i < n; i++) emit(i);\n  return i;\n}\n",
                 {{"the new bound may overflow", "n >= 3", "1"},
                  {"the last group overruns", "n - 3", "n - 2"},
                  {"a copy is lost", "call(&emit, i + 3);", ""},
                  {"a copy has the wrong counter", "i + 2", "i + 1"},
                  {"the step is too short", "i + 4", "i + 3"},
                  {"the remainder is lost", "i < n", "0"}});
}

} // namespace
} // namespace loopcert::test
