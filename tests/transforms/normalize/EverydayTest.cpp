#include "support/Programs.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

const Request Build{
    .Goal = Profile::O1, .CompilerModel = "gcc-O1", .SingleConfig = true};

TEST(Everyday, LoopsAreRewrittenHoweverTheyAreSpelled) {
  FileReport File = rewriteText(program("everyday"), Build);
  expectMarks(File);
  Words Compiler = {"gcc", "-fsanitize=undefined", "-fno-sanitize-recover"};
  RunResult Before = runCases(File.Before, Compiler);
  ASSERT_EQ(Before.Status, 0) << Before.Err;
  EXPECT_TRUE(runCases(File.After, Compiler) == Before) << File.After;
}

struct Sample {
  const char *Check, *Text;
};

TEST(Everyday, EachCheckTakesPartInItsKindOfLoop) {
  // Request passes -O2, so types tell `errno` from the arrays.
  for (const auto &[Check, Text] : std::initializer_list<Sample>{
           {"inline",
            "static int at(int r, int c, int w) { return r * w + c; }\n"
            "void f(float *restrict o, float *restrict a, int h, int w) {\n"
            "  for (int c = 0; c < w; c++)\n    for (int r = 0; r < h; r++)\n  "
            "    o[at(r, c, w)] = a[at(r, c, w)] * 2;\n}\n"},
           {"interchange",
            "#include <math.h>\ndouble A[600][600], B[600][600];\nvoid f(void) "
            "{\n"
            "  for (int c = 0; c < 600; c++)\n    for (int r = 0; r < 600; "
            "r++)\n      B[r][c] = sqrt(A[r][c]);\n}\n"},
           {"interchange",
            "unsigned f(const unsigned *t, int h, int w) {\n  unsigned s = 0;\n"
            "  for (int c = 0; c < w; c++)\n    for (int r = 0; r < h; r++)\n  "
            "    s += t[r * w + c];\n  return s;\n}\n"},
           {"interchange",
            "void f(double **c, double **a, double **b, int n) {\n  for (int i "
            "= 0; i < n; i++)\n    for (int j = 0; j < n; j++)\n      for (int "
            "k = 0; k < n; k++)\n        c[i][j] += a[i][k] * b[k][j];\n}\n"},
           {"hoist", "struct image { int w, h, c; char *p; };\nvoid f(struct "
                     "image *m) {\n  for (int i = 0; i < m->w * m->h * m->c; "
                     "i++)\n    m->p[i] ^= 1;\n}\n"},
           {"jam", "void f(float *r, const float *x, int n, int lags) {\n  for "
                   "(int l = 0; l < lags; l++) {\n    float s = 0;\n    for "
                   "(int i = 0; i < n - l; i++)\n      s += x[i] * x[i + l];\n "
                   "   r[l] = s;\n  }\n}\n"},
           {"jam",
            "#include <math.h>\nvoid f(float *y, const float *w, const float "
            "*x, int n, int m) {\n  for (int i = 0; i < n; i++) {\n    float s "
            "= 0;\n    for (int j = 0; j < m; j++)\n      s += w[i * m + j] * "
            "x[j];\n    y[i] = tanhf(s);\n  }\n}\n"},
           {"jam",
            "void f(float *y, const float *a, const float *k, int n, int m) "
            "{\n  for (int x = 0; x < n; x++) {\n    float s = 0;\n    for "
            "(int i = 0; i < m; i++)\n      for (int j = 0; j < m; j++)\n      "
            "  s += a[i * n + x + j] * k[i * m + j];\n    y[x] = s;\n  }\n}\n"},
           {"divide", "void f(char *restrict p, unsigned n, char *restrict "
                      "key, unsigned k) {\n  for (unsigned i = 0; i < n; "
                      "i++)\n    p[i] ^= key[i % k];\n}\n"},
           {"jam",
            "typedef struct { int rows, cols; double *data; } M;\nvoid f(M *c, "
            "const M *a, const M *b) {\n"
            "  for (int i = 0; i < a->rows; i++)\n    for (int j = 0; j < "
            "b->cols; j++) {\n      double s = 0;\n"
            "      for (int k = 0; k < a->cols; k++)\n        s += a->data[i * "
            "a->cols + k] * b->data[k * b->cols + j];\n      c->data[i * "
            "c->cols + j] = s;\n    }\n}\n"}}) {
    Checks Applied = checksOn(Text, Build);
    EXPECT_TRUE(Applied.contains(Check))
        << Text << testing::PrintToString(Applied);
  }
}

TEST(Everyday, TheBodyOfAParallelLoopIsOptimized) {
  const std::string Header =
      "#pragma omp parallel for\n  for (int r = 0; r < n; r++)";
  Request Parallel = Build;
  Parallel.Flags = {"-fopenmp"};
  FileReport File = rewriteText(
      "#include \"harness.h\"\nlong rows(int *a, int n, int m) {\n" + Header +
          " // stays:\n    for (int c = 0; c < m + 4; c++) // rewritten\n      "
          "a[r * 9 + c] += r * m;\n  return 0;\n}\n",
      Parallel);
  expectMarks(File);
  EXPECT_NE(File.After.find(Header), std::string::npos) << File.After;
  EXPECT_TRUE(runCases(File.After, {"gcc", "-fopenmp"}) ==
              runCases(File.Before, {"gcc"}));
}

TEST(Everyday, FloatSumsKeepTheirOrder) {
  EXPECT_FALSE(
      checksOn("float f(const float *t, int h, int w) {\n  float s = 0;\n"
               "  for (int c = 0; c < w; c++)\n    for (int r = 0; r < h; "
               "r++)\n      s += t[r * w + c];\n  return s;\n}\n",
               Build)
          .contains("interchange"));
}

} // namespace
} // namespace loopcert::test
