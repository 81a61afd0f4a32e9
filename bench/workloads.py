"""What speed.py, guard.py, everyday.py and calibrate.py share: the compilers, the
workloads, and how a workload is built and timed."""

import argparse
import filecmp
import fnmatch
import os
import re
import statistics
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from measure import BENCH, BUILD, Failure, add_pass_on, empty_folder, execute

# Without this, an untouched loop changes speed when the code before it grows.
ALIGNED = ["-falign-functions=64", "-falign-loops=64"]
COMPILERS = {
    "tcc": ["tcc", "-DFIXED_LENGTHS"],
    "gcc-O0": ["gcc", "-O0", *ALIGNED],
    # -Og enters a loop by a jump to its test, and aligns it only as a jump's target.
    "gcc-Og": ["gcc", "-Og", *ALIGNED, "-falign-jumps=64"],
    "gcc-O1": ["gcc", "-O1", *ALIGNED],
    "gcc-O2": ["gcc", "-O2", *ALIGNED],
    "gcc-O3": ["gcc", "-O3", *ALIGNED],
    "clang-O3": ["clang-19", "-O3", *ALIGNED],
}
LINK = ["gcc", "-shared", "-s", "-Wl,-Bsymbolic,-z,noexecstack,--build-id=none"]
INCLUDE = f"-I{BENCH / 'kernels'}"
GROUPS = {
    "tuned": BENCH / "kernels" / "tuned",
    "unseen": BENCH / "kernels" / "unseen",
    "libraries": BENCH / "libraries",
    "guard": BENCH / "guard",
    "everyday": BENCH / "everyday",
    "spellings": BENCH / "spellings",
}
LIBRARY_FOLDERS = [Path("/usr/include/stb"), Path("/usr/include")]
# A gain below this is a loss, and not noise.
FLOOR = 0.95
# An apparent loss is timed again with the code at each of these offsets, since tcc
# aligns no loop, and with this many pairs at each.
RETRY_OFFSETS = [0, 8, 24, 40, 56]
RETRY_PAIRS = 31

# By workload, then by column.
Table = dict[str, dict[str, float]]
Result = TypeVar("Result")


@dataclass
class Program:
    group: str
    name: str
    # The text that loopcert sees.
    source: str
    # The text that defines `prepare` and `run` of kernel.h.
    caller: str


def with_library_text(source: str) -> str:
    """Pastes in the library's header, since system headers are not rewritten."""

    def text_of(include: re.Match[str]) -> str:
        for folder in LIBRARY_FOLDERS:
            if (folder / include[1]).exists():
                return (folder / include[1]).read_text(encoding="latin-1")
        raise Failure(f"{include[1]} is missing: install libstb-dev, libxxhash-dev")

    return re.sub(r"#include <(stb_\w+\.h|xxhash\.h)>", text_of, source)


def declarations_of(source: str) -> str:
    return re.sub(r"\) \{\n.*?^\}$", ");", source, flags=re.M | re.S)


def guard_cases(path: Path) -> Iterator[Program]:
    """Splits a file of cases. guard/caller.h describes the format."""
    for case in re.split(r"^(?=/\* Case )", path.read_text(), flags=re.M)[1:]:
        parts = re.match(r"(/\* Case (\w+):.*?\n)(void run\(void\).*)", case, re.S)
        if not parts:
            raise Failure(f"{path}: no name or no `run` in {case.splitlines()[0]}")
        source, name, run = parts.groups()
        caller = f'#include "guard/caller.h"\n{declarations_of(source)}{run}'
        yield Program("guard", name, source, caller)


def split_off_caller(group: str, name: str, text: str) -> Program:
    """The text under `#ifdef CALLER` is built apart, after kernel.h and the
    declarations of the rest. So the file can also go to loopcert as it is."""
    parts = re.split(r"^#ifdef CALLER\n(.*?)^#endif\n", text, flags=re.M | re.S)
    source, caller = "".join(parts[::2]), "".join(parts[1::2])
    caller = f'#include "kernel.h"\n{declarations_of(source)}{caller}'
    return Program(group, name, source, caller)


def everyday_cases(path: Path) -> Iterator[Program]:
    yield split_off_caller("everyday", path.stem, path.read_text())


def spelling_cases(path: Path) -> Iterator[Program]:
    """Each spelling gets the text before the first, which holds the common data."""
    common, *cases = re.split(r"^/\* Case (?=\w+:)", path.read_text(), flags=re.M)
    for case in cases:
        name = case.partition(":")[0]
        yield split_off_caller("spellings", name, f"{common}/* Case {case}")


# The groups whose files hold the callers too.
SPLITTERS = {
    "guard": guard_cases,
    "everyday": everyday_cases,
    "spellings": spelling_cases,
}


def programs_of(group: str) -> Iterator[Program]:
    if group in SPLITTERS:
        for path in sorted(GROUPS[group].glob("*.c")):
            yield from SPLITTERS[group](path)
        return
    for caller in sorted(GROUPS[group].glob("*.run.c")):
        name = caller.name.removesuffix(".run.c")
        source = caller.with_name(f"{name}.c").read_text()
        yield Program(group, name, source, caller.read_text())


def select(groups: Sequence[str], patterns: Sequence[str]) -> list[Program]:
    """The programs of `groups` that a glob or the name of a group asks for."""

    def matches(program: Program, pattern: str) -> bool:
        return pattern == program.group or fnmatch.fnmatch(program.name, pattern)

    programs = [program for group in groups for program in programs_of(group)]
    for pattern in patterns:
        if not any(matches(program, pattern) for program in programs):
            raise Failure(f"no workload matches {pattern}")
    return [p for p in programs if any(matches(p, pattern) for pattern in patterns)]


def show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"{text:40}", end="\r", file=sys.stderr)


def in_parallel(jobs: Iterable[Callable[[], Result]]) -> list[Result]:
    """Runs one job on each core. Nothing may be timed until it returns."""
    pool = ThreadPoolExecutor(len(os.sched_getaffinity(0)))
    try:
        futures = [pool.submit(job) for job in jobs]
        for done, future in enumerate(futures):
            show_progress(f"building: {done} of {len(futures)}")
            future.result()
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)
        show_progress("")


@dataclass
class Build:
    library: Path
    code_bytes: int
    cpu_seconds: float


class Workload:
    """A program and its builds, which lie in a folder of their own."""

    def __init__(self, program: Program, options: argparse.Namespace) -> None:
        self.program = program
        self.name = program.name
        self.options = options
        self.folder = empty_folder(options.work / program.group / self.name)
        self.source = self.folder / f"{self.name}.c"
        self.source.write_text(with_library_text(program.source), encoding="latin-1")
        self.builds: dict[str, Build] = {}
        (self.folder / "run.c").write_text(program.caller)
        # -fcommon lets the caller of a guard case repeat the case's globals.
        flags = ["-fPIC", "-fcommon", f"-I{BENCH}", f"-I{LIBRARY_FOLDERS[0]}"]
        execute([*COMPILERS["gcc-O2"], *flags, "-c", "run.c"], self.folder)

    def openmp(self, command: Sequence[str]) -> list[str]:
        """Only for GCC: tcc has no OpenMP, and Clang's needs another package."""
        wanted = "gcc" in command and "#pragma omp" in self.program.source
        return ["-fopenmp"] if wanted else []

    def runtime(self, command: Sequence[str]) -> list[str]:
        """What to link with. Code from tcc may call tcc's own support library."""
        if "tcc" in command:
            return [str(path) for path in Path("/usr/lib").glob("*/tcc/libtcc1.a")]
        return self.openmp(command)

    def build(
        self, label: str, command: Sequence[str], source: Path | None = None
    ) -> Build:
        """Compiles and links, unless `label` has been built already."""
        if label not in self.builds:
            code = f"{label}.o"
            flags = ["-fPIC", INCLUDE, "-c", str(source or self.source), "-o", code]
            run = execute([*command, *self.openmp(command), *flags], self.folder)
            for line in run.errors.splitlines():
                if line.startswith("loopcert:"):
                    print(f"{self.name}, {label}: {line}", file=sys.stderr)
            sizes = execute(["size", code], self.folder).output.splitlines()[1]
            library = self.link(label, self.runtime(command))
            self.builds[label] = Build(library, int(sizes.split()[0]), run.cpu_seconds)
        return self.builds[label]

    def link(self, label: str, runtime: list[str]) -> Path:
        """Starts the code and the globals on a page under any compiler, with the
        caller before them so that it does not move. The library has no symbol
        table, so that the same machine code gives the same bytes."""
        aligned, library = f"{label}.aligned.o", self.folder / f"{label}.so"
        pages = [f"--set-section-alignment={s}=4096" for s in (".text", ".bss")]
        execute(["objcopy", *pages, f"{label}.o", aligned], self.folder)
        execute([*LINK, "run.o", aligned, "-lm", *runtime, "-o", library], self.folder)
        return library

    def moved(self, build: Build, compiler: str, offset: int) -> Path:
        """The library of `build`, with its code `offset` bytes into a page, or as
        near to that as the code's own alignment allows."""
        label = build.library.name.removesuffix(".so")
        (self.folder / "pad.s").write_text(f".text\n.p2align 12\n.skip {offset}\n")
        library = self.folder / f"{label}.moved.so"
        parts: list[str | Path] = [
            "run.o",
            "pad.s",
            f"{label}.o",
            "-lm",
            *self.runtime(COMPILERS[compiler]),
        ]
        execute([*LINK, *parts, "-o", library], self.folder)
        return library

    def plain(self, compiler: str) -> Build:
        return self.build(compiler, COMPILERS[compiler])

    def launched(self, compiler: str, profile: str = "") -> Build:
        # A cached proof would falsify the build time.
        launch = [str(self.options.loopcert), "launch", "--cache-size=0"]
        launch += self.options.pass_on
        launch += [f"--profile={profile}"] if profile else []
        label = f"{compiler}-{profile or 'loopcert'}"
        return self.build(label, launch + COMPILERS[compiler])

    def ratio(self, before: Path, after: Path, pairs: int = 0) -> float:
        """How many times faster `after` is. Fails if the results differ."""
        show_progress(f"timing: {self.name}")
        driver = self.options.work / "driver"
        command = [driver, before, after, str(pairs or self.options.pairs)]
        return float(execute(command, self.folder).output.split()[0])

    def gain(self, before: Build, after: Build, pairs: int = 0) -> float:
        """As `ratio`, but the same machine code counts as 1 and is not timed."""
        if filecmp.cmp(before.library, after.library, shallow=False):
            return 1.0
        return self.ratio(before.library, after.library, pairs)

    def confirmed_gain(self, compiler: str, profile: str = "") -> float:
        """The gain through `launch`, timed again if it looks like a loss."""
        before, after = self.plain(compiler), self.launched(compiler, profile)
        gain = self.gain(before, after)
        if gain >= FLOOR:
            return gain
        pairs = max(RETRY_PAIRS, self.options.pairs)
        return statistics.median(
            self.ratio(
                self.moved(before, compiler, offset),
                self.moved(after, compiler, offset),
                pairs,
            )
            for offset in RETRY_OFFSETS
        )


def set_up(groups: Sequence[str], options: argparse.Namespace) -> list[Workload]:
    """Builds the timing driver, and the caller of each workload asked for."""
    programs = select(groups, options.workloads)
    options.work.mkdir(parents=True, exist_ok=True)
    driver = [str(BENCH / "driver.c"), "-o", "driver"]
    execute(["gcc", "-O2", "-rdynamic", *driver, "-ldl"], options.work)
    return in_parallel(partial(Workload, program, options) for program in programs)


def means_of(table: Table) -> dict[str, float]:
    rows = list(table.values())
    return {c: statistics.geometric_mean(row[c] for row in rows) for c in rows[0]}


def print_table(
    title: str, table: Table, targets: dict[str, float] | None = None
) -> None:
    means = means_of(table)
    rows = [*table.items(), ("geometric mean", means)]
    rows += [("target", targets)] if targets else []
    left = max(len(name) for name, _ in rows)
    widths = {column: max(len(column), 6) for column in means}
    show_progress("")
    print(f"\n### {title}\n")
    print(f"| {'':{left}} |" + "".join(f" {c:>{w}} |" for c, w in widths.items()))
    print(
        f"| {'-' * left} |" + "".join(f" {'-' * (w - 1)}: |" for w in widths.values())
    )
    for name, row in rows:
        figures = {c: f"{figure:.2f}" for c, figure in row.items()}
        cells = "".join(f" {figures.get(c, ''):>{w}} |" for c, w in widths.items())
        print(f"| {name:{left}} |{cells}", flush=True)


def add_list(parser: argparse.ArgumentParser, option: str, known: list[str]) -> None:
    """Adds an option that takes some of `known`, with commas between them."""

    def parse(text: str) -> list[str]:
        for word in text.split(","):
            if word not in known:
                raise argparse.ArgumentTypeError(f"unknown name '{word}'")
        return list(dict.fromkeys(text.split(",")))

    parser.add_argument(option, type=parse, default=known, help=",".join(known))


def make_parser(
    description: str | None, name: str, groups: list[str], pairs: int
) -> argparse.ArgumentParser:
    """The options of all the scripts. `groups` and `pairs` are defaults."""

    def absolute(path: str) -> Path:
        return Path(path).resolve()

    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "workloads",
        nargs="*",
        default=groups,
        help=f"names, globs or groups; by default {', '.join(groups)}",
    )
    add_list(parser, "--compilers", list(COMPILERS))
    parser.add_argument(
        "--pairs", type=int, default=pairs, help="timings of each build"
    )
    parser.add_argument("--loopcert", type=absolute, default=BUILD / "bin" / "loopcert")
    add_pass_on(parser)
    parser.add_argument(
        "--work", type=absolute, default=BUILD / name, help="the folder for the builds"
    )
    return parser
