"""One loop with its corners, as C."""

import re
from dataclasses import dataclass
from random import Random

from parts import EVERYDAY_HOLES, HOLES, PLACES, Corner, Loop

# driver.c calls cell@ to fill and to show each element, and call@ in between.
FRAME = """\
$top
$attributes $type kernel@($a_type $restrict a, $b_type $restrict b,
                          unsigned k, int flag, int n$real_parameter) {
$first
$type s = 1;
$before
$loop
$after
return s;
}

static void visit@($a_type a, $b_type b, unsigned value, int i, int fill) {
  if (fill) {
    A(i) = $a_value;
    B(i) = $b_value;
  }
  $shown x = A(i), y = B(i);
  $show(&x);
  $show(&y);
}

static void cell@(unsigned value, int i, int fill) {
  visit@($arguments, value, i, fill);
}

static void call@(unsigned k, int flag, int n) {
$enter
  $shown result = kernel@($arguments, k, flag, n$real_argument);
$leave
  $show(&result);
}
"""
EVERYDAY_FRAME = """\
#include <stddef.h>
#include <stdint.h>
$top
$helpers
$attributes $type kernel@($element *a, $element *b, unsigned k, int flag, int n,
                          int len, int w, int h$real_parameter$parameters) {
$type s = 1;
$before
{
$loop
}
return s;
}

static void cell@(unsigned value, int i, int fill) {
  if (fill) {
    left@[i] = $a_value;
    right@[i] = $b_value;
  }
  $shown x = left@[i], y = right@[i];
  $show(&x);
  $show(&y);
}

static void call@(unsigned k, int flag, int n) {
  int len = pick_count($least, $most);
  int w = pick_count($least, 16), h = pick_count($least, 16);
  $element *a = left@ + pick(16), *b = pick(2) ? right@ : left@;
  b += pick(16);
  if (($idle) && pick(2))
    a = b = 0;
$setup
$enter
  $shown result = kernel@(a, b, k, flag, n, len, w, h$real_argument$values);
$leave
  $show(&result);
$check
}
"""
INTEGERS = {
    "real_parameter": "",
    "real_argument": "",
    "a_value": "value * 11 + 3",
    "b_value": "value",
    "shown": "unsigned long long",
    "show": "show_integer",
}
REALS = {
    "type": "double",
    "element": "double",
    "real_parameter": ", $type r",
    "real_argument": ", (int)(k & 63) / 7.0 - 3.1",
    "a_value": "(int)value / 3.0",
    "b_value": "(int)value / 7.0 - 1.3",
    "shown": "double",
    "show": "show_real",
}


def choose(text: str, random: Random) -> str:
    def pick(options: re.Match[str]) -> str:
        return random.choice(options.group(0)[2:-1].split("|"))

    return re.sub(r"\$\{[^}]*\}", pick, text)


def apply(text: str, name: str, pattern: str) -> str:
    """Replaces each `name(x, ...)` by `pattern`, with the arguments for its `%`s."""
    while call := re.search(rf"(?<!\w){re.escape(name)}\(", text):
        arguments, depth, end = [""], 0, call.end()
        while depth or text[end] != ")":
            depth += (text[end] == "(") - (text[end] == ")")
            if text[end] == "," and not depth:
                arguments.append("")
            else:
                arguments[-1] += text[end]
            end += 1
        result, *rest = pattern.split("%")
        for index, piece in enumerate(rest):
            result += arguments[index % len(arguments)].strip() + piece
        text = text[: call.start()] + result + text[end + 1 :]
    return text


def declaration_order(corner: Corner) -> tuple[bool, bool]:
    """Types come before what may use them, and the arrays last."""
    return "arguments" in corner.fills, "type" not in corner.fills


@dataclass(frozen=True)
class Program:
    number: int
    seed: str
    loop: Loop
    corners: tuple[Corner, ...]

    def owns(self, function: str) -> bool:
        return bool(re.search(rf"_{self.number}[ab]?$", function))

    def entries(self) -> str:
        return f"cell_{self.number}, call_{self.number}"

    def own(self, text: str, corner: Corner) -> str:
        # Two corners may use one name.
        return text.replace("@", f"_{self.number}{'ab'[self.corners.index(corner)]}")

    def later_edits(self) -> list[list[str]]:
        return [
            [self.own(text, corner) for text in corner.later_edit]
            for corner in self.corners
            if corner.later_edit
        ]

    def fills(self) -> dict[str, str]:
        # Each part has its own choices, which stay when another part is taken away.
        def choices(name: str, texts: dict[str, str]) -> dict[str, str]:
            random = Random(f"{self.seed}/{name}")
            return {hole: choose(text, random) for hole, text in texts.items()}

        fills = choices("", HOLES | {"loop": self.loop.text})
        if self.loop.everyday:
            fills |= choices("everyday", EVERYDAY_HOLES)
        fills |= REALS if self.loop.real else INTEGERS
        for hole, texts in self.loop.fills.items():
            random = Random(f"{self.seed}/${hole}")
            fills[hole] = choose(random.choice(texts), random)
        fills |= dict.fromkeys(PLACES, "")
        for corner in sorted(self.corners, key=declaration_order):
            for hole, text in choices(corner.name, corner.fills).items():
                old = fills[hole] + "\n" if hole in PLACES else ""
                text = self.own(text, corner)
                closes = hole in ("after", "leave")
                fills[hole] = f"{text}\n{old}" if closes else old + text
        if fills["arguments"] == HOLES["arguments"]:
            fills["top"] += "\nstatic $element left@[CELLS], right@[CELLS];"
        plain = all(fills[hole] == "unsigned" for hole in ("type", "element"))
        narrow = plain and fills["counter"] == "int" and "a_type" not in self.filled()
        fills["u"] = "u" if narrow else "ull"
        return fills

    def filled(self) -> set[str]:
        return {hole for corner in self.corners for hole in corner.fills}

    def text(self) -> str:
        fills = self.fills()
        frame = EVERYDAY_FRAME if self.loop.everyday else FRAME
        text = frame.replace("$loop", fills["loop"])
        for name in "$times", "$plus", "A", "B":
            text = apply(text, name, fills[name.lstrip("$").lower()])
        while "$" in text:
            text = re.sub(r"\$([a-z_]+)", lambda hole: fills[hole[1]], text)
        names = ", ".join([self.loop.name, *(corner.name for corner in self.corners)])
        text = re.sub(r"(?m)^ *\n", "", text).replace("@", f"_{self.number}")
        return f"/* {names} */\n{text}"
