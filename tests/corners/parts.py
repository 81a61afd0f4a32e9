"""Reads the loops, corners and settings in parts/.

A loop is C with holes, such as `$constant`. A corner fills some holes with something
odd, and HOLES has what fills the rest. In all of them `${x|y}` is a random choice,
`A(i)` and `B(i)` are elements of two arrays, and `@` makes a name the program's own.

No combination may have undefined behaviour. So a loop starts each sum with a product
by a constant with the suffix `$u`, which is unsigned and as wide as any operand; a
value that a corner gives is unsigned or fits an `int`; `$n` and `$trips` are at most
16; and only `$guarded` may be invalid, when `flag` is 0.

The loops in parts/everyday/ are spelled as real code spells them, and bring their own
helpers and inputs. Each key but `real` and `needs` fills `$text`, a hole of
EVERYDAY_HOLES or a new one, and a list is a random choice. `a` and `b` point to 256
cells each, which may overlap. The counts `len`, `w` and `h` are drawn anew for each
of many calls, by the `pick` functions of driver.c.
"""

import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

FOLDER = Path(__file__).resolve().parent / "parts"

# Two corners of one program cannot both fill one of these.
HOLES = {
    "type": "unsigned",
    "element": "unsigned",
    "counter": "int",
    "constant": "9",
    "trips": "${4|(int)((unsigned)($constant) % 7) + 2}",
    "n": "n",
    "invariant": "k",
    "guarded": "$invariant",
    "condition": "flag",
    "scale": "r",
    "times": "% * %",
    "plus": "(% + %)",
    "a": "a[%]",
    "b": "b[%]",
    "a_type": "$element *",
    "b_type": "$element *",
    "restrict": "${__restrict|__restrict|}",
    "arguments": "left@, right@",
    "attributes": "${__attribute__((noinline))|}",
    "first": "",
    "pragma": "",
}
# Every corner may add lines to these.
PLACES = ("top", "before", "inside", "after", "enter", "leave")
# A corner that fills some of these suits only loops that have one of them.
LOOP_HOLES = set(
    "constant trips n invariant guarded condition scale times plus pragma".split()
)
EVERYDAY_HOLES = {
    "element": "${unsigned|unsigned|unsigned char|unsigned short}",
    # The least of all three counts, and the most of `len`; `w` and `h` end at 16.
    "least": "-2",
    "most": "64",
    # When `a` and `b` may be null.
    "idle": "0",
    # Text before the kernel, and statements before and after its call.
    "helpers": "",
    "setup": "",
    "check": "",
    # More parameters of the kernel and their arguments, each after a comma.
    "parameters": "",
    "values": "",
    "local": "${static|static inline}",
    "index": "${int|int|long}",
    "size": "${size_t|unsigned|int|uint16_t|uint8_t}",
}
# An everyday loop takes only corners that leave its types, arrays and counts alone.
EVERYDAY_CORNERS = set("top before enter leave constant invariant condition".split())


@dataclass(frozen=True)
class Loop:
    name: str
    text: str
    real: bool = False
    everyday: bool = False
    needs: tuple[str, ...] = ()
    # The choices for each hole that an everyday loop fills itself.
    fills: dict[str, list[str]] = field(default_factory=dict)

    def holes(self) -> set[str]:
        texts = [self.text, *sum(self.fills.values(), [])]
        found = set(re.findall(r"\$(\w+)", " ".join(texts)))
        return found | ({"invariant"} if "guarded" in found else set())


@dataclass(frozen=True)
class Corner:
    name: str
    topics: frozenset[str]
    needs: tuple[str, ...]
    real: bool
    later_edit: tuple[str, ...]
    # The loops in which it is likeliest to matter.
    loops: tuple[str, ...]
    fills: dict[str, str]

    def fits(self, loop: Loop) -> bool:
        holes, aimed = loop.holes(), LOOP_HOLES & self.fills.keys()
        if loop.everyday and (not aimed or self.fills.keys() - EVERYDAY_CORNERS):
            return False
        if "inside" in self.fills and "inside" not in holes:
            return False
        if loop.real != self.real and not self.is_neutral():
            return False
        return not aimed or bool(aimed & holes)

    def is_neutral(self) -> bool:
        """Whether it suits loops over floats and over integers alike."""
        for_integers = {"type", "element", "after", "inside"} & self.fills.keys()
        return not self.real and not for_integers

    def clashes(self, other: "Corner") -> bool:
        return bool(HOLES.keys() & self.fills.keys() & other.fills.keys())


@dataclass(frozen=True)
class Setting:
    name: str
    flags: str = ""
    link: str = ""
    prelude: str = ""
    header: bool = False
    needs: tuple[str, ...] = ()
    gives: tuple[str, ...] = ()
    topics: tuple[str, ...] = ()


def allows(features: set[str], needs: tuple[str, ...]) -> bool:
    return all((need.lstrip("!") in features) != (need[0] == "!") for need in needs)


def read_corners(path: Path) -> list[Corner]:
    corners = []
    for name, table in tomllib.loads(path.read_text(encoding="utf-8")).items():
        topics = frozenset([name, path.stem, *table.pop("topics", ())])
        needs, real = tuple(table.pop("needs", ())), table.pop("real", False)
        later_edit = tuple(table.pop("later_edit", ()))
        folds = ("fold", "fold-alone") if {"constant", "type"} & table.keys() else ()
        loops = tuple(table.pop("loops", folds))
        if unknown := table.keys() - {*HOLES, *PLACES}:
            raise ValueError(f"{path}: {name} has unknown keys: {unknown}")
        corners.append(Corner(name, topics, needs, real, later_edit, loops, table))
    return corners


def read_everyday(path: Path) -> list[Loop]:
    loops = []
    for name, table in tomllib.loads(path.read_text(encoding="utf-8")).items():
        real, needs = table.pop("real", False), tuple(table.pop("needs", ()))
        fills = {k: v if isinstance(v, list) else [v] for k, v in table.items()}
        loop = Loop(name, "$text", real, everyday=True, needs=needs, fills=fills)
        if unknown := fills.keys() - EVERYDAY_HOLES.keys() - loop.holes():
            raise ValueError(f"{path}: {name} has unknown keys: {unknown}")
        loops.append(loop)
    return loops


EVERYDAY_LOOPS = [
    loop
    for path in sorted(FOLDER.glob("everyday/*.toml"))
    for loop in read_everyday(path)
]
LOOPS = [
    Loop(name, **table)
    for name, table in tomllib.loads((FOLDER / "loops.toml").read_text()).items()
]
SETTINGS = [
    Setting(name, **table)
    for name, table in tomllib.loads((FOLDER / "settings.toml").read_text()).items()
]
CORNERS = [
    corner
    for path in sorted(FOLDER.glob("*.toml"))
    if path.stem not in ("loops", "settings")
    for corner in read_corners(path)
]
