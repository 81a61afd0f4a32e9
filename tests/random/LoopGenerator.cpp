#include "Generator.h"

namespace loopcert::test {
namespace {

using std::to_string;

/// A loop without its body.
struct Header {
  std::string Before, Open, Last, Close = "}";
  /// An expression that changes from iteration to iteration, and may serve as
  /// an index.
  std::string Index;
  /// What is not zero while the body runs, but may be otherwise.
  std::string NonZero = "3";
  bool MayContinue = true;
};

class LoopWriter {
public:
  explicit LoopWriter(Dice &Roll)
      : Roll(Roll), Element(Roll.pick({"int", "int", "unsigned", "short",
                                       "byte", "wide", "float", "double"})),
        Third(Roll.percent(50) ? Element : Roll.pick({"byte", "short", "int"})),
        Restrict(Roll.percent(25)), Calls(Roll.percent(35)),
        Jumps(Roll.percent(45)) {}

  Kernel write() {
    std::string Body = join(
        {"  ", isReal(Element) ? Element : "unsigned", " s = 1, t = 2;\n",
         "  int i = 0, j = 0, l = 0, late;\n  if (k > 0)\n    late = k;\n"});
    do
      Body += loop();
    while (Room > 3 && Roll.percent(40));
    Body += join({UsesGoto ? "out:\n" : "",
                  isReal(Element) ? "  emit_real(s);\n" : "  total += s;\n",
                  Roll.percent(50) ? "  total += t > 3;\n" : "", "  return ",
                  Roll.pick({"0", "0", "i", "i + 16ll * j + l"}), ";\n"});
    std::string Pointer = Restrict ? "_t *restrict " : "_t *";
    return {.Element = Element,
            .ThirdElement = Third,
            .Restrict = Restrict,
            .Parameters = Element + Pointer + "a, " + Element + Pointer +
                          "b, " + Third + Pointer +
                          "c, int *q, struct state *st, int n, int m, int k, "
                          "int lo, int hi",
            .Arguments = "a, b, c, " + aliasedInt() + ", &shared, n, m, k, " +
                         "k & 1 ? TOP - MAX(n, 0) : k & 2 ? BOTTOM : 0, "
                         "k & 1 ? TOP : (k & 2 ? BOTTOM : 0) + MAX(n, 0)",
            .Body = Body,
            .Length = join({"MAX(MAX(n, m), ", to_string(Fixed), ") + ",
                            to_string(Slack)})};
  }

private:
  std::string aliasedInt() const {
    return Element == "int" && !Restrict ? "length > 1 && k > 1 ? a + 1 : &g"
                                         : "mode & 1 ? &g : &shared.mode";
  }
  std::string number(int Low, int High) {
    return to_string(Low + int(Roll.below(High - Low + 1)));
  }
  std::string indent() const { return std::string(2 * Open.size() + 2, ' '); }
  std::string masked(const std::string &Value) {
    Fixed = std::max(Fixed, 8);
    return "(" + Value + " & 7)";
  }

  Header countingLoop(const std::string &I, const std::string &Declared) {
    std::string N = Roll.pick({"n", "n", "m"}), Init = "for (" + Declared;
    Header H{.Index = I, .NonZero = N};
    switch (Roll.below(9)) {
    case 0:
      H.Open = Init + " = " + N + " - 1; " + I + " >= 0; " + I + "--) {";
      break;
    case 1:
      H.Open = join({Init, " = ", number(0, 2), "; ", I, " < ", N, "; ", I,
                     " += ", number(2, 3), ") {"});
      break;
    case 2:
      H.Open = Init + " = 1; " + I + " <= " + N + "; ++" + I + ") {";
      H.Index = "(" + I + " - 1)";
      break;
    case 3: {
      std::string Type = Roll.pick(
          {"unsigned", "unsigned long", "long", "unsigned char", "short"});
      H.Open = join({"for (", Type, " ", I, " = 0; ", I,
                     Roll.pick({" < (", " != ("}), Type, ")MAX(", N, ", 0); ",
                     I, "++) {"});
      break;
    }
    case 4:
      H.Open = join({Init, " = lo; ", I, Roll.pick({" < ", " < ", " != "}),
                     "hi; ", I, "++) {"});
      H.Index = "(" + I + " - lo)";
      H.NonZero = "n";
      break;
    case 5:
      H.Open = Init + " = hi; " + I + " > lo; " + I + "--) {";
      H.Index = "(hi - " + I + ")";
      H.NonZero = "n";
      break;
    default:
      H.Open = Init + " = 0; " + I + " < " + N + "; " + I + "++) {";
    }
    return H;
  }

  Header constantLoop(const std::string &I, const std::string &Declared) {
    static const char *const AtLimits[][4] = {
        {"int ", "TOP - 3", " < TOP", "++"},
        {"int ", "BOTTOM + 4", " > BOTTOM", " -= 2"},
        {"unsigned char ", "253", " != 2", "++"},
        {"signed char ", "125", " > 0", "++"},
        {"unsigned ", "3", " < 4", "--"},
        {"unsigned ", "4294967293u", " > 9", "++"},
        {"unsigned short ", "1", " != 0", " <<= 4"},
        {"long long ", "4294967294", " <= 4294967297", "++"},
        {"int ", "-2", " < 3u", "++"},
        {"int ", "40", " > 0", " /= 3"}};
    if (Roll.percent(30)) {
      const auto &Parts = Roll.pick(AtLimits);
      return {.Open = join({"for (", Parts[0], I, " = ", Parts[1], "; ", I,
                            Parts[2], "; ", I, Parts[3], ") {"}),
              .Index = masked(I)};
    }
    Fixed = std::max(Fixed, 7);
    std::string Bound = Roll.pick<std::string>({"FOUR", "FIVE", number(0, 6)});
    if (Roll.percent(30))
      return {.Open = join({"for (", Declared, " = ", Bound, "; ", I,
                            Roll.pick({" > 0; ", " >= 0; "}), I,
                            Roll.pick({"--", " -= 2"}), ") {"}),
              .Index = I};
    return {.Open = join({"for (", Declared, " = ", number(0, 2), "; ", I,
                          Roll.pick({" < ", " <= "}), Bound, "; ", I,
                          Roll.pick({"++", "++", " += 2"}), ") {"}),
            .Index = I};
  }

  Header otherLoop(const std::string &I) {
    std::string N = Roll.pick({"n", "m", "FOUR"}), P = "p" + I;
    Fixed = std::max(Fixed, N == "FOUR" ? 4 : 0);
    Header H{.Before = I + " = 0;", .Index = I};
    switch (Roll.below(6)) {
    case 0:
      H.Open = "while (" + I + " < " + N + ") {";
      H.Last = I + "++;";
      H.MayContinue = false;
      break;
    case 1:
      H.Before = I + " = " + N + ";";
      H.Open = "while (" + I + "-- > 0) {";
      break;
    case 2:
      Fixed = std::max(Fixed, 1);
      H.Open = "do {";
      H.Close = "} while (++" + I + " < " + N + ");";
      break;
    case 3:
      H.Open = join({"for (", Element, "_t *", P, " = a; ", P, " < a + MAX(", N,
                     ", 0); ", P, "++) {"});
      H.Index = "(" + P + " - a)";
      break;
    case 4:
      H.Open = "for (;; " + I + "++) { if (" + I + " >= " + N + ") break;";
      break;
    default:
      H.Open = join({"for (; ", I, " < ",
                     Roll.pick({"g", "(*q & 7)", "st->low", "(st->mode & 7)"}),
                     "; ", I, "++) {"});
      H.Index = masked(I);
    }
    return H;
  }

  std::string loop() {
    std::string I(1, "ijl"[Open.size()]), Margin = indent();
    std::string Declared = Roll.percent(50) ? "int " + I : I;
    uint64_t Form = Roll.below(10);
    Header H = Form < 5   ? countingLoop(I, Declared)
               : Form < 8 ? constantLoop(I, Declared)
                          : otherLoop(I);
    Open.push_back(H);
    std::string Text = H.Before.empty() ? "" : Margin + H.Before + "\n";
    Text += Margin + H.Open + "\n";
    do
      Text += Open.size() < 3 && Roll.percent(18)
                  ? loop()
                  : indent() + statement(2) + "\n";
    while (Room > 0 && Roll.percent(55));
    Text += H.Last.empty() ? "" : indent() + H.Last + "\n";
    Open.pop_back();
    return Text + Margin + H.Close + "\n";
  }

  std::string index() {
    std::string Index = Roll.pick(Open).Index;
    switch (Roll.below(10)) {
    case 0:
    case 1:
      return "0";
    case 2:
      Slack = 1;
      return Index + " + 1";
    case 3:
      return "(int)" + Index + " - 1";
    case 4:
      return masked(Roll.pick({"k", "*q", "g"}));
    default:
      return Index;
    }
  }

  std::string cell() { return join({Roll.pick({"a[", "b["}), index(), "]"}); }

  /// Some go wrong if they are evaluated where the source does not.
  std::string invariant() {
    return Roll.pick<std::string>(
        {"k", "g", "*q", "st->mode", "st->high", "(n * m + k)", number(-2, 9),
         "100 / " + Roll.pick(Open).NonZero, "(k ? 60 / k : 1)",
         "(hi < 99 ? hi + 1 & 7 : 2)", "(k > 0 ? late : 0)",
         "(k >= 0 ? 1 << k : 0)", "(int)sizeof(" + Element + "_t)"});
  }

  std::string value(unsigned Depth) {
    if (Depth == 0 || Roll.percent(20)) {
      uint64_t Leaf = Roll.below(10);
      return Leaf < 4   ? cell()
             : Leaf < 5 ? "c[" + index() + "]"
             : Leaf < 6 ? Roll.pick({"s", "t"})
             : Leaf < 7 ? Roll.pick(Open).Index
                        : invariant();
    }
    if (Roll.percent(10))
      return join({"(", test(), " ? ", value(Depth - 1), " : ", value(0), ")"});
    if (Roll.percent(20))
      return join({"(", value(Depth - 1),
                   isReal(Element)
                       ? Roll.pick({" * 0.3f)", " / 3.0)", " * -1)"})
                       : Roll.pick({" >> 1)", " % 7)", " / 3)", " & 0x3f)"})});
    return join({"(", value(Depth - 1),
                 isReal(Element) ? Roll.pick({" + ", " - ", " * "})
                                 : Roll.pick({" + ", " - ", " ^ ", " * "}),
                 value(Depth - 1), ")"});
  }

  std::string test() {
    switch (Roll.below(8)) {
    case 0:
      return join({cell(), " > ", number(0, 20)});
    case 1:
      return join({Roll.pick(Open).Index, Roll.pick({" == ", " > ", " & "}),
                   Roll.pick({"1", "2", "k"})});
    case 2:
      return join({"(", test(), Roll.pick({" && ", " || "}), test(), ")"});
    case 3:
      return Roll.pick({"k", "!k", "k & 1", "a == b", "n > m", "b[0] > 3"});
    default:
      return join(
          {invariant(), Roll.pick({" > ", " == ", " != "}), number(0, 3)});
    }
  }

  std::string store() {
    if (Element != "int" && Element != "wide")
      return join({cell(), Roll.pick({" = ", " = ", " += "}), value(2), ";"});
    return join({cell(), Roll.pick({" = ", " = ", " += ", " ^= "}), value(2),
                 " & 63;"});
  }

  std::string sideStore() {
    std::string Small = isReal(Element) ? "(" + test() + ")" : value(1);
    return join({Roll.pick<std::string>(
                     {"*q = ", "g = ", "total += ", "st->sum += ", "st->low = ",
                      "st->high = ", "st->history[k & 7] += ",
                      "c[" + index() + "] = "}),
                 Small, " & 7;"});
  }

  std::string jump() {
    std::string Jump = Roll.pick({"break;", "break;", "continue;", "continue;",
                                  "return s > 9;", "goto out;"});
    UsesGoto |= Jump == "goto out;";
    return Jump == "continue;" && !Open.back().MayContinue ? "break;" : Jump;
  }

  std::string branch(unsigned Depth) {
    if (Roll.percent(20))
      return join({"switch (", Roll.pick({"k", "k", "st->mode", "g"}),
                   ") { case 0: ", statement(Depth), " break; case 1: case 3: ",
                   statement(Depth), Roll.pick({" default: ", " case -1: "}),
                   statement(Depth), " }"});
    std::string Text = join({"if (", test(), ") ", statement(Depth)});
    return Roll.percent(50) ? Text : Text + " else " + statement(Depth);
  }

  std::string statement(unsigned Depth) {
    uint64_t Choice = Roll.below(100);
    if (--Room > 0 && Choice < 25 && Depth > 0)
      return Roll.percent(50) ? branch(Depth - 1)
                              : "{ " + branch(Depth - 1) + " }";
    if (Choice >= 25 && Choice < 40 && Jumps)
      return join({"{ if (", test(), ") ", jump(), " }"});
    if (Choice >= 40 && Choice < 52 && Calls)
      return Roll.pick<std::string>({"touch();", "t += touch();", "port = k;",
                                     "emit(" + Open.back().Index + ");"});
    if (Choice >= 52 && Choice < 60)
      return sideStore();
    if (Choice >= 60 && Choice < 64)
      return join({"{ ", Element, "_t v[2] = {0}; v[k & 1] = ", value(1),
                   "; s += v[0]; }"});
    if (Choice == 64)
      return "{ if (k == 99) for (;;) t += 1; }";
    if (Choice % 2 == 0)
      return store();
    return join({Roll.pick({"s += ", "s = s * 3 + ", "t = ", "s = t - "}),
                 value(2), ";"});
  }

  Dice &Roll;
  std::string Element, Third;
  bool Restrict, Calls, Jumps, UsesGoto = false;
  std::vector<Header> Open;
  /// For more statements. Many small kernels find more than a few large ones.
  int Room = 6;
  /// The arrays hold at least Fixed elements, and Slack more than n and m.
  int Fixed = 0, Slack = 0;
};

} // namespace

Kernel generateLoops(Dice &Roll) { return LoopWriter(Roll).write(); }

} // namespace loopcert::test
