#!/usr/bin/env python3
"""Builds each workload with and without `loopcert launch`, checks that the two
give the same results, and prints how many times faster the second runs."""

import argparse
import filecmp
import fnmatch
import re
import shutil
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from speed_chart import draw_chart

BENCH = Path(__file__).resolve().parent
GROUPS = {
    "tuned": BENCH / "kernels" / "tuned",
    "unseen": BENCH / "kernels" / "unseen",
    "libraries": BENCH / "libraries",
}
COMPILERS = {
    "tcc": ["tcc", "-DFIXED_LENGTHS"],
    "gcc-O0": ["gcc", "-O0"],
    "gcc-Og": ["gcc", "-Og"],
    "gcc-O1": ["gcc", "-O1"],
    "gcc-O2": ["gcc", "-O2"],
    "gcc-O3": ["gcc", "-O3"],
    "clang-O3": ["clang-19", "-O3"],
}
POLLY = ["clang-19", "-O3", "-mllvm", "-polly"]
GAIN = "Gain under the compiler's profile"
PARTS = ["gain", "portable", "polly", "control"]
LIBRARY_FOLDERS = [Path("/usr/include/stb"), Path("/usr/include")]

# By workload, then by column.
Table = dict[str, dict[str, float]]


class Failure(Exception):
    pass


def execute(command: list[str]) -> str:
    try:
        result = subprocess.run(command, input="", capture_output=True, text=True)
    except OSError as error:
        raise Failure(f"cannot run {command[0]}: {error.strerror}") from error
    if result.returncode != 0:
        raise Failure(f"{' '.join(command)}\n{result.stderr}")
    for line in result.stderr.splitlines():
        if line.startswith("loopcert:"):
            print(line, file=sys.stderr)
    return result.stdout


def with_library_text(source: str) -> str:
    """`launch` rewrites the file that is compiled, and not its headers."""

    def text_of(include: re.Match[str]) -> str:
        for folder in LIBRARY_FOLDERS:
            if (folder / include[1]).exists():
                return (folder / include[1]).read_text(encoding="latin-1")
        raise Failure(f"{include[1]} is missing: install libstb-dev, libxxhash-dev")

    return re.sub(r"#include <(stb_\w+\.h|xxhash\.h)>", text_of, source)


@dataclass
class Build:
    library: Path
    code_bytes: int
    seconds: float


class Workload:
    """NAME.c is what loopcert sees. NAME.run.c calls it, and is built once."""

    def __init__(self, runner: Path, options: argparse.Namespace) -> None:
        self.name = runner.name.removesuffix(".run.c")
        self.options = options
        self.folder: Path = options.work / self.name
        self.folder.mkdir(parents=True, exist_ok=True)
        self.source = self.folder / f"{self.name}.c"
        text = runner.with_name(self.source.name).read_text()
        self.source.write_text(with_library_text(text), encoding="latin-1")
        self.runner = self.folder / "run.o"
        includes = [f"-I{BENCH}", f"-I{LIBRARY_FOLDERS[0]}"]
        execute(
            ["gcc", "-O2", "-fPIC", *includes, "-c", str(runner)]
            + ["-o", str(self.runner)]
        )
        self.builds: dict[str, Build] = {}

    def build(self, label: str, command: list[str]) -> Build:
        if label not in self.builds:
            code, library = (self.folder / f"{label}.{end}" for end in ("o", "so"))
            start = time.monotonic()
            flags = ["-fPIC", f"-I{BENCH / 'kernels'}", "-c", str(self.source)]
            execute([*command, *flags, "-o", str(code)])
            seconds = time.monotonic() - start
            execute(
                ["gcc", "-shared", "-Wl,-Bsymbolic,-z,noexecstack", str(code)]
                + [str(self.runner), "-lm", *runtime_of(command), "-o", str(library)]
            )
            size = int(execute(["size", str(code)]).splitlines()[1].split()[0])
            self.builds[label] = Build(library, size, seconds)
        return self.builds[label]

    def plain(self, compiler: str) -> Build:
        return self.build(compiler, COMPILERS[compiler])

    def rewritten(self, compiler: str, profile: str = "") -> Build:
        launch = [str(self.options.loopcert), "launch", *self.options.pass_on]
        launch += [f"--profile={profile}"] if profile else []
        label = f"{compiler}-{profile or 'loopcert'}"
        return self.build(label, launch + COMPILERS[compiler])

    def ratio(self, slow: Path, fast: Path) -> float:
        driver = [str(self.options.work / "driver"), str(slow), str(fast)]
        return float(execute([*driver, str(self.options.pairs)]).split()[0])

    def gain(self, compiler: str, profile: str = "") -> float:
        before = self.plain(compiler).library
        after = self.rewritten(compiler, profile).library
        # Timing the same bytes twice is the control's job.
        if filecmp.cmp(before, after, shallow=False):
            return 1.0
        return self.ratio(before, after)

    def control(self, compiler: str) -> float:
        library = self.plain(compiler).library
        twin = shutil.copy(library, library.with_suffix(".twin.so"))
        return self.ratio(library, twin)

    def against_polly(self) -> dict[str, float]:
        polly = self.build("polly", POLLY).library
        row = {"Polly over clang-O3": self.ratio(self.plain("clang-O3").library, polly)}
        for compiler in ("gcc-O3", "clang-O3"):
            ours = self.rewritten(compiler).library
            row[f"loopcert {compiler} over Polly"] = self.ratio(polly, ours)
        return row

    def measure(self) -> dict[str, dict[str, float]]:
        """One row for each table, by its title."""
        compilers, parts = self.options.compilers, self.options.parts
        rows = {}
        if "gain" in parts:
            rows[GAIN] = {c: self.gain(c) for c in compilers}
            pairs = {c: (self.plain(c), self.rewritten(c)) for c in compilers}
            rows["Code size, after over before"] = {
                c: new.code_bytes / old.code_bytes for c, (old, new) in pairs.items()
            }
            rows["Seconds to optimize, prove and compile"] = {
                c: new.seconds for c, (_, new) in pairs.items()
            }
        if "portable" in parts:
            rows["Gain under portable"] = {
                c: self.gain(c, "portable") for c in compilers
            }
        if "polly" in parts:
            rows["Polly"] = self.against_polly()
        if "control" in parts:
            rows["Control: each build against itself"] = {
                c: self.control(c) for c in compilers
            }
        return rows


def runtime_of(command: list[str]) -> list[str]:
    """Code from tcc may call tcc's own support library."""
    if "tcc" not in command:
        return []
    return [str(path) for path in Path("/usr/lib").glob("*/tcc/libtcc1.a")]


def means_of(table: Table) -> dict[str, float]:
    rows = list(table.values())
    return {c: statistics.geometric_mean(row[c] for row in rows) for c in rows[0]}


def print_table(title: str, table: Table) -> None:
    means = means_of(table)
    widths = {column: max(len(column), 6) for column in means}
    print(f"\n### {title}\n")
    print(f"| {'':14} |" + "".join(f" {c:>{w}} |" for c, w in widths.items()))
    print(f"| {'-' * 14} |" + "".join(f" {'-' * (w - 1)}: |" for w in widths.values()))
    for name, row in [*table.items(), ("geometric mean", means)]:
        cells = "".join(f" {row[c]:{w}.2f} |" for c, w in widths.items())
        print(f"| {name:14} |{cells}", flush=True)


def measure_group(group: str, options: argparse.Namespace) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for runner in sorted(GROUPS[group].glob("*.run.c")):
        name = runner.name.removesuffix(".run.c")
        if any(p == group or fnmatch.fnmatch(name, p) for p in options.workloads):
            if sys.stderr.isatty():
                print(f"{name:20}", end="\r", file=sys.stderr)
            for title, row in Workload(runner, options).measure().items():
                tables.setdefault(title, {})[name] = row
    return tables


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    build = BENCH.parent / "build"

    def add_list(option: str, known: list[str]) -> None:
        def parse(text: str) -> list[str]:
            for word in text.split(","):
                if word not in known:
                    raise argparse.ArgumentTypeError(f"unknown name '{word}'")
            return text.split(",")

        parser.add_argument(option, type=parse, default=known, help=",".join(known))

    parser.add_argument(
        "workloads", nargs="*", default=["*"], help=f"globs, or {', '.join(GROUPS)}"
    )
    add_list("--compilers", list(COMPILERS))
    add_list("--parts", PARTS)
    parser.add_argument("--pairs", type=int, default=15, help="timings of each build")
    parser.add_argument("--chart", type=Path, help="write the gains as SVG")
    parser.add_argument("--loopcert", type=Path, default=build / "bin" / "loopcert")
    parser.add_argument(
        "--pass-on",
        action="append",
        default=[],
        metavar="OPTION",
        help="an option for launch, as in --pass-on=--checks=-loop-jam",
    )
    parser.add_argument("--work", type=Path, default=build / "speed")
    options = parser.parse_args()
    options.work = options.work.resolve()
    return options


def main() -> None:
    options = parse_options()
    options.work.mkdir(parents=True, exist_ok=True)
    driver = [str(BENCH / "driver.c"), "-o", str(options.work / "driver")]
    execute(["gcc", "-O2", "-rdynamic", *driver, "-ldl"])
    results = {}
    for group in GROUPS:
        results[group] = measure_group(group, options)
        for title, table in results[group].items():
            print_table(f"{title}: {group}", table)
    if not any(results.values()):
        raise Failure(f"no workload matches {' '.join(options.workloads)}")
    if options.chart:
        gains = {g: means_of(t[GAIN]) for g, t in results.items() if GAIN in t}
        if not gains:
            raise Failure("--chart needs the part 'gain'")
        options.chart.write_text(draw_chart(gains), encoding="utf-8")


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(f"speed.py: {failure}")
