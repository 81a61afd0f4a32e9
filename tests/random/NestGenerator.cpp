#include "Generator.h"

namespace loopcert::test {
namespace {

/// Counters stay between 1 and MAX(n, m), and subscripts within 1 of one.
const char *const Side = "(MAX(MAX(n, m), 0) + 2)";

class NestWriter {
public:
  explicit NestWriter(Dice &Roll)
      : Roll(Roll), Element(Roll.pick({"double", "double", "float", "unsigned",
                                       "unsigned", "byte", "short"})),
        Layout(Roll.pick({Flat, Flat, Variable, Variable, Fixed})),
        Restrict(Roll.percent(40)), CountersOnTop(Roll.percent(50)),
        Tangled(Roll.pick({0U, 10U, 40U})) {}

  Kernel write() {
    std::string Body = "  " + Element + "_t s = 1;\n";
    Body += CountersOnTop ? "  int i = 0, j = 0, l = 0;\n" : "";
    for (uint64_t Left = Roll.pick({1, 1, 2}); Left > 0; --Left)
      Body += loop(Roll.pick({1, 2, 2, 2, 3, 3}));
    Body += Roll.percent(40) ? "  emit_real(s);\n" : "";
    Body += CountersOnTop && Roll.percent(40)
                ? "  return (i * 100 + j) * 100 + l;\n"
                : "  return 0;\n";
    std::string Width = Layout == Fixed ? "13" : Side;
    // Rows of a flat array may overlap: nothing says that j < w.
    std::string Stride = Layout == Flat ? "k == 1 ? 2 : " + Width : Width;
    return {.Element = Element,
            .ThirdElement = Element,
            .Restrict = Restrict,
            .Parameters = "int n, int m, int k, int w, " + parameter("a") +
                          ", " + parameter("b") + ", " + parameter("c"),
            .Arguments =
                "n, m, k, " + Stride + ", (void *)a, (void *)b, (void *)c",
            .Body = Body,
            .Length = Width + " * " + Side,
            .Scales = Layout != Fixed};
  }

private:
  enum Shape { Flat, Variable, Fixed };

  std::string parameter(const std::string &Name) const {
    std::string Promise = Restrict ? "restrict " : "";
    if (Layout == Flat)
      return Element + "_t *" + Promise + Name;
    return Element + "_t " + Name + "[" + Promise +
           (Layout == Fixed ? "][13]" : "w][w]");
  }

  std::string header(const std::string &I) {
    std::string From = "1", To = Roll.pick({"n", "n", "m"});
    if (!Counters.empty() && Roll.percent(20))
      (Roll.percent(50) ? From : To) = Roll.pick(Counters);
    std::string Start = (CountersOnTop ? "for (" : "for (int ") + I + " = ";
    if (Roll.percent(Tangled / 2))
      return Start + To + "; " + I + " >= " + From + "; " + I + "--)";
    return join({Start, From, "; ", I, Roll.pick({" < ", " < ", " <= "}), To,
                 "; ", I, Roll.percent(Tangled / 3) ? " += 2)" : "++)"});
  }

  std::string loop(unsigned Depth) {
    std::string I(1, "ijl"[Counters.size()]);
    std::string Margin(2 * Counters.size() + 2, ' ');
    std::string Text = Margin + header(I) + " {\n";
    Counters.push_back(I);
    auto Maybe = [&](unsigned Chance) {
      return Roll.percent(Chance) ? Margin + "  " + statement() + "\n" : "";
    };
    if (Depth > 1)
      Text += join({Maybe(20), loop(Depth - 1),
                    Roll.percent(15) ? loop(Depth - 1) : "", Maybe(15)});
    else
      Text += join({Maybe(100), Maybe(30)});
    Counters.pop_back();
    return Text + Margin + "}\n";
  }

  std::string subscript(const std::string &Counter) {
    if (Roll.percent(Tangled / 3))
      return Roll.pick({"0", "1"});
    return Counter + (Roll.percent(Tangled) ? Roll.pick({" - 1", " + 1"}) : "");
  }

  std::string cell(const std::string &Array) {
    size_t Count = Counters.size(), First = Roll.below(Count);
    size_t Second =
        Count == 1 ? 0 : (First + 1 + Roll.below(Count - 1)) % Count;
    // Mostly the same cell of a, or no dependence would leave room for a pass.
    if (Array == "a" && !Roll.percent(Tangled)) {
      First = ByColumns ? std::min<size_t>(1, Count - 1) : 0;
      Second = ByColumns ? 0 : std::min<size_t>(1, Count - 1);
    }
    std::string Row = Roll.percent(10) ? "0" : subscript(Counters[First]);
    std::string Column = subscript(Counters[Second]);
    if (Layout == Flat)
      return Array + "[(" + Row + ") * w + " + Column + "]";
    return Array + "[" + Row + "][" + Column + "]";
  }

  std::string operand() {
    if (Roll.percent(20))
      return Roll.pick<std::string>(
          {"k", "3", Counters.back(), Roll.percent(2 * Tangled) ? "s" : "k"});
    return cell(Roll.pick({"a", "b", "b", "c", "c"}));
  }

  std::string value() {
    std::string Scale = isReal(Element) ? Roll.pick({"0.25f * ", "0.1 * "})
                                        : Roll.pick({"3u * ", "1u * "});
    return join(
        {Scale, operand(), Roll.pick({" + ", " - ", " * "}), operand()});
  }

  std::string statement() {
    if (Roll.percent(10))
      return join({"s += ", value(), ";"});
    if (Roll.percent(8))
      return join({"s = ", value(), "; ", cell("a"), " = s;"});
    std::string Guard;
    if (Roll.percent(12))
      Guard = join({"if (", Roll.percent(50) ? "k" : operand(), " > 1) "});
    return join({Guard, cell(Roll.pick({"a", "a", "a", "a", "b", "c"})),
                 Roll.pick({" = ", " += ", " -= "}), value(), ";"});
  }

  Dice &Roll;
  std::string Element;
  Shape Layout;
  bool Restrict, CountersOnTop;
  /// The chance, in percent, of each twist that makes a dependence.
  unsigned Tangled;
  bool ByColumns = Roll.percent(50);
  std::vector<std::string> Counters;
};

} // namespace

Kernel generateNests(Dice &Roll) { return NestWriter(Roll).write(); }

} // namespace loopcert::test
