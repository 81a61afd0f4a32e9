"""Draws a translation unit: a compiler, a mode, settings and a few programs."""

from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import TypeVar

from parts import CORNERS, EVERYDAY_LOOPS, LOOPS, SETTINGS, Corner, Setting, allows
from program import Program, choose

Part = TypeVar("Part")

PROGRAMS_IN_UNIT = 8
DECLARATIONS = """\
enum { CELLS = 304 };
void show_integer(const unsigned long long *), show_real(const double *);
int pick(int), pick_count(int, int), pick_stride(void), pick_edge(void);
void scatter_edges(int *, int), pick_rows(void *, void *, int);
const unsigned char *pick_nearby(void);
"""
HOST_HAS_FMA = "fma" in Path("/proc/cpuinfo").read_text().split()


@dataclass(frozen=True)
class Compiler:
    name: str
    features: str
    emulator: str = ""


COMPILERS = [
    Compiler("gcc", "gnu x86 64-bit"),
    Compiler("clang-19", "clang x86 64-bit"),
    Compiler("tcc", "tcc x86 64-bit"),
    Compiler(
        "aarch64-linux-gnu-gcc",
        "gnu aarch64 64-bit",
        "qemu-aarch64 -L /usr/aarch64-linux-gnu",
    ),
    Compiler(
        "arm-linux-gnueabihf-gcc", "gnu arm", "qemu-arm -L /usr/arm-linux-gnueabihf"
    ),
]
COMPILER_WEIGHTS = [6, 4, 2, 3, 3]
LEVELS = ["-O0"] * 4 + ["-O1"] * 2 + ["-O2"] * 3 + ["-O3", "-Os"]
# Under `launch`, the level chooses the profile unless one is named.
LAUNCH_PROFILES = ["", "", "eager"]
KEPT_PROFILES = ["portable", "portable", "eager", "eager", "O0", "O1", "O3"]
SINGLE_PROFILES = ["eager", "eager", "O0", "O1", "O2", "O3"]


@dataclass(frozen=True)
class Unit:
    seed: str
    compiler: Compiler
    level: str
    # "launch"; or kept edits, with the command in a "database" or as "flags";
    # or edits for a "single" configuration, which is in a database.
    mode: str
    profile: str
    settings: tuple[Setting, ...] = ()
    programs: tuple[Program, ...] = ()

    def features(self) -> set[str]:
        found = {*self.compiler.features.split(), self.level[1:], "hosted"}
        found.add("launch" if self.mode == "launch" else "kept")
        found |= {"host-fma"} if HOST_HAS_FMA else set()
        given = {feature for setting in self.settings for feature in setting.gives}
        return (found | given) - {feature[1:] for feature in given if feature[0] == "!"}

    def is_valid(self) -> bool:
        features = self.features()
        return all(allows(features, s.needs) for s in self.settings) and all(
            allows(features, c.needs) for p in self.programs for c in p.corners
        )

    def can_be_sanitized(self) -> bool:
        needs = [setting.needs for setting in self.settings]
        needs += [c.needs for program in self.programs for c in program.corners]
        return self.compiler.name != "tcc" and all("!checked" not in n for n in needs)

    def flags(self) -> list[str]:
        chosen = [
            choose(s.flags, Random(f"{self.seed}/{s.name}")) for s in self.settings
        ]
        return [self.level, "-w", *" ".join(chosen).split()]

    def link_flags(self) -> list[str]:
        return [setting.link for setting in self.settings if setting.link] + ["-lm"]

    def files(self) -> dict[str, str]:
        top = [setting.prelude for setting in self.settings if setting.prelude]
        top.append(DECLARATIONS)
        programs = "\n".join(program.text() for program in self.programs)
        entries = "".join(f"  {program.entries()},\n" for program in self.programs)
        table = f"void (*const entries[])(unsigned, int, int) = {{\n{entries}  0}};\n"
        if any(setting.header for setting in self.settings):
            text = "\n".join([*top, '#include "loops.h"', table])
            return {"unit.c": text, "loops.h": programs}
        return {"unit.c": "\n".join([*top, programs, table])}

    def without_one_part(self) -> list["Unit"]:
        """The valid units that lack one setting, or a corner of the only program."""
        (program,) = self.programs
        units = [
            replace(self, settings=tuple(s for s in self.settings if s is not gone))
            for gone in self.settings
        ]
        for gone in program.corners:
            corners = tuple(c for c in program.corners if c is not gone)
            units.append(replace(self, programs=(replace(program, corners=corners),)))
        return [unit for unit in units if unit.is_valid()]


def lean(random: Random, every: list[Part], favoured: list[Part]) -> Part:
    return random.choice(favoured if favoured and random.random() < 0.5 else every)


def draw_program(unit: Unit, number: int) -> Program:
    random, features = Random(f"{unit.seed}/{number}"), unit.features()
    allowed = [corner for corner in CORNERS if allows(features, corner.needs)]
    topics = {topic for setting in unit.settings for topic in setting.topics}
    if unit.mode != "launch":
        topics.add(random.choice(["configurations", "", "", ""]))
    favoured = [corner for corner in allowed if corner.topics & topics]
    first = lean(random, allowed, favoured)
    loops = [loop for loop in LOOPS if first.fits(loop)]
    loop = lean(random, loops, [loop for loop in loops if loop.name in first.loops])
    corners: tuple[Corner, ...] = (first,)
    if random.random() < 0.5:
        others = [c for c in allowed if c.fits(loop) and not c.clashes(first)]
        corners += (random.choice([c for c in others if c is not first]),)
    return Program(number, f"{unit.seed}/{number}", loop, corners)


def draw_everyday(unit: Unit, number: int, seed: int) -> Program:
    random, features = Random(f"{unit.seed}/{number}"), unit.features()
    # The loops take turns, so that a short run has few of them twice.
    loops = Random(seed).sample(EVERYDAY_LOOPS, len(EVERYDAY_LOOPS))
    loop = loops[number % len(loops)]
    while not allows(features, loop.needs):
        loop = random.choice(loops)
    allowed = [c for c in CORNERS if allows(features, c.needs) and c.fits(loop)]
    corners = (random.choice(allowed),) if allowed and random.random() < 0.3 else ()
    return Program(number, f"{unit.seed}/{number}", loop, corners)


def draw_unit(seed: int, index: int, count: int, everyday_share: float) -> Unit:
    random = Random(f"{seed}/{index}")
    (compiler,) = random.choices(COMPILERS, COMPILER_WEIGHTS)
    # Flags alone stand for the host's GCC or Clang.
    modes = ["launch", "launch", "database"]
    modes.append("flags" if compiler.name in ("gcc", "clang-19") else "database")
    mode = random.choice(modes)
    level = "-O0" if compiler.name == "tcc" else random.choice(LEVELS)
    profile = random.choice(LAUNCH_PROFILES if mode == "launch" else KEPT_PROFILES)
    everyday = int((index + 1) * everyday_share) > int(index * everyday_share)
    if everyday and mode != "launch" and random.random() < 0.9:
        mode, profile = "single", random.choice(SINGLE_PROFILES)
    unit = Unit(f"{seed}/{index}", compiler, level, mode, profile)
    # Some settings stop all rewriting, so everyday loops get fewer.
    for _ in range(random.choice([0, 0, 1] if everyday else [0, 1, 1, 2, 2])):
        unused = [setting for setting in SETTINGS if setting not in unit.settings]
        wider = [replace(unit, settings=(*unit.settings, s)) for s in unused]
        unit = random.choice([other for other in wider if other.is_valid()])
    first = index * PROGRAMS_IN_UNIT
    programs = [
        draw_everyday(unit, number, seed) if everyday else draw_program(unit, number)
        for number in range(first, first + count)
    ]
    return replace(unit, programs=tuple(programs))
