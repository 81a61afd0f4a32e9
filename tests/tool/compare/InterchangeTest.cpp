// Rewrites that change the order of nested loops.

#include "CompareCommand.h"

namespace loopcert::test {
namespace {

using Interchange = CompareCommand;

const std::string Globals = "int a[64][64], b[64][64], c[64][64], last;"
                            "float x[64][64], sum; void say(int);\n",
                  I = "for (int i = 0; i < n; i++)\n",
                  J = "for (int j = 0; j < m; j++)\n",
                  K = "for (int k = 0; k < n; k++)\n";

std::string onGlobals(const std::string &Body) {
  return Globals + "void f(int n, int m) {\n" + Body + "\n}\n";
}

std::string onPointers(const std::string &Qualifier, const std::string &Body) {
  return "void f(double *" + Qualifier + " p, const double *" + Qualifier +
         " q, int n, int m) {\n" + Body + "\n}\n";
}

TEST_F(Interchange, OfGlobalArraysNeedsNoAssumption) {
  expectProved(onGlobals(J + I + "a[i][j] = b[i][j] + 1;"),
               onGlobals(I + J + "a[i][j] = b[i][j] + 1;"),
               "f: proved\nproved");
}

TEST_F(Interchange, CountersMayHaveOtherNames) {
  expectProved(onGlobals(I + K + "a[k][i] = b[i][k];"),
               onGlobals(I + K + "a[i][k] = b[k][i];"));
  expectProved(
      onGlobals("int i, j; for (j = 0; j < 64; j++) for (i = 0; i < 64; i++)"
                "  a[i][j] += i;"),
      onGlobals("int row = 0; while (row < 64) {"
                "  for (int col = 0; col < 64; ++col) a[row][col] += row;"
                "  row++; }"));
}

TEST_F(Interchange, PointersMustBeRestricted) {
  std::string Body = "p[i * m + j] = 2 * q[i * m + j];";
  expectProved(onPointers("restrict", J + I + Body),
               onPointers("restrict", I + J + Body), "  assuming restrict\n");
  expectUnproved(onPointers("", J + I + Body), onPointers("", I + J + Body));
  expectUnproved(onPointers("", J + I + Body),
                 onPointers("restrict", I + J + Body));
}

TEST_F(Interchange, ThreeLoopsMayTakeAnyOrder) {
  std::string Body = "c[i][j] += a[i][k] * b[k][j];";
  std::string Old = onGlobals(I + J + K + Body);
  std::vector<std::string> Orders = {I + K + J, J + I + K, J + K + I, K + I + J,
                                     K + J + I};
  for (const std::string &Order : Orders)
    expectProved(Old, onGlobals(Order + Body));
}

TEST_F(Interchange, AStatementBesideTheInnerLoopGetsItsOwn) {
  std::string Clear = "c[i][j] = 0;", Add = "c[i][j] += a[i][k] * b[k][j];";
  expectProved(onGlobals(I + J + "{" + Clear + K + Add + "}"),
               onGlobals(I + "{" + J + Clear + K + J + Add + "}"));
}

TEST_F(Interchange, EachNestHasItsOwnOrder) {
  std::string First = "a[i][j] = i;", Second = "b[i][j] = a[i][j];",
              Third = "c[i][j] = b[i][j];";
  auto InSteps = [](const std::string &Nests) {
    return onGlobals("for (int t = 0; t < 3; t++) { say(t);" + Nests + "}");
  };
  expectProved(InSteps(J + I + First + J + I + Second + J + I + Third),
               InSteps(I + J + First + J + I + Second + I + J + Third));
}

TEST_F(Interchange, OfATriangle) {
  expectProved(onGlobals(I + "for (int j = i; j < n; j++) a[j][i] = 1;"),
               onGlobals("for (int j = 0; j < n; j++)"
                         "  for (int i = 0; i <= j; i++) a[j][i] = 1;"));
}

TEST_F(Interchange, GoesWithInlining) {
  expectProved("static int twice(int v) { return 2 * v; }" +
                   onGlobals(J + I + "a[i][j] = twice(b[i][j]);"),
               onGlobals(I + J + "a[i][j] = 2 * b[i][j];"), "callee:twice");
}

// The tests of data keep each difference from the test runs, so that only the
// validator stands in the way.
TEST_F(Interchange, AWrongOneIsNotProved) {
  std::string Rows = I + J, Columns = J + I;
  for (std::string Wrong :
       {"a[i + 1][j] = a[i][j + 1];", "sum += x[i][j];", "last = i - j;",
        "say(i);", "return; else a[i][j] = 1;"}) {
    std::string Body = "if (b[i][j] * 3u == 864197523) " + Wrong;
    expectUnproved(onGlobals(Rows + Body), onGlobals(Columns + Body));
  }
  std::string Rare = "if (q[0] == 8641.97523) p[i * 8 + j] = i;";
  expectUnproved(onPointers("restrict", I + J + Rare),
                 onPointers("restrict", J + I + Rare));
  expectUnproved(
      onGlobals(J + I + "a[i][j] = b[i][j];"),
      onGlobals(I + J + "a[i][j] = b[i][j] + (b[i][j] * 3u == 864197523);"));
}

} // namespace
} // namespace loopcert::test
