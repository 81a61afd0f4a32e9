#include "Generator.h"

#include "llvm/Support/FormatVariadic.h"

namespace loopcert::test {

using std::to_string;

/// Sets up the arrays, overlapping as `mode` says, and runs the kernel once.
static std::string driver(const Kernel &K, uint64_t Seed) {
  std::string Overlap;
  if (!K.Restrict) {
    Overlap = "  if (mode == 1) b = a;\n"
              "  if (mode == 2) b = a - 1 - (k & 3);\n"
              "  if (mode == 3) a = b - 1 - (k & 3);\n";
    if (K.ThirdElement == K.Element || K.ThirdElement == "byte")
      Overlap += "  if (mode == 4) c = (void *)(a - (k & 1));\n"
                 "  if (mode == 5) c = (void *)(b - (k & 1));\n";
  }
  return llvm::formatv(
      "static void try{0}(int n, int m, int k, int mode) {{\n"
      "  int length = {1};\n"
      "  reset(n * 64 + m * 8 + mode);\n"
      "  {2}_t *a0 = take_{2}(0, length), *b0 = take_{2}(1, length);\n"
      "  {3}_t *c0 = take_{3}(2, length), *c = c0;\n"
      "  {2}_t *a = a0, *b = b0;\n"
      "{4}"
      "  emit(kernel{0}({5}));\n"
      "  show_{2}(a0, length), show_{2}(b0, length), show_{3}(c0, length);\n"
      "  show_globals();\n"
      "}\n",
      Seed, K.Length, K.Element, K.ThirdElement, Overlap, K.Arguments);
}

static std::string inputs(const Kernel &K, uint64_t Seed, Dice &Roll) {
  std::string Text;
  auto Try = [&](int N, int M, uint64_t Mode) {
    return join({"try", to_string(Seed), "(", to_string(N), ", ", to_string(M),
                 ", ", to_string(int(Roll.below(6)) - 1), ", ", to_string(Mode),
                 ")"});
  };
  for (auto [N, M] : {std::pair(0, 0), {-1, -2}, {0, 3}, {3, 0}, {1, 1}})
    Text += "  " + Try(N, M, 0) + ";\n";
  for (uint64_t Mode : {0, 0, 0, 0, 1, 2, 2, 3, 3, 4, 5}) {
    int N = 2 + Roll.below(10);
    Text += "  " + Try(N, 1 + Roll.below(9), Mode) + ";\n";
  }
  if (K.Scales)
    Text += join(
        {"  LARGE(", Try(37, 70, 0), ");\n  LARGE(", Try(67, 34, 2), ");\n"});
  return Text;
}

std::string generateProgram(uint64_t Seed) {
  Dice Roll(Seed);
  Kernel K = Roll.percent(75) ? generateLoops(Roll) : generateNests(Roll);
  return join({"\nlong long kernel", to_string(Seed), "(", K.Parameters,
               ") {\n", K.Body, "}\n", driver(K, Seed), "void run",
               to_string(Seed), "(void) {\n", inputs(K, Seed, Roll), "}\n"});
}

std::string generateBatch(Seeds Range) {
  std::string Text = "#include \"runtime.h\"\n", Table;
  for (uint64_t Seed = Range.First; Seed < Range.End; ++Seed) {
    Text += generateProgram(Seed);
    Table += "{" + to_string(Seed) + ", run" + to_string(Seed) + "}, ";
  }
  return Text + "\nconst struct program programs[] = {" + Table + "{0, 0}};\n";
}

} // namespace loopcert::test
