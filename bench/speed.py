#!/usr/bin/env python3
"""Builds each workload with and without `loopcert launch`, checks that the two
give the same results, and prints how many times faster the second runs."""

import argparse
import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from measure import Failure, exit_with
from speed_chart import draw_chart
from workloads import COMPILERS, Build, Table, Workload, add_list, in_parallel
from workloads import make_parser, means_of, print_table, set_up

GROUPS = ["tuned", "unseen", "libraries"]
PARTS = ["gain", "portable", "polly", "control"]
POLLY = [*COMPILERS["clang-O3"], "-mllvm", "-polly"]
POLLY_RIVALS = ["gcc-O3", "clang-O3"]
GAIN = "Gain under the compiler's profile"


def builds_of(
    workload: Workload, options: argparse.Namespace
) -> Iterator[Callable[[], Build]]:
    """Each build that `measure` will ask for, once."""
    parts, polly = options.parts, "polly" in options.parts
    for compiler in COMPILERS:
        chosen = compiler in options.compilers
        if (chosen and parts != ["polly"]) or (polly and compiler == "clang-O3"):
            yield partial(workload.plain, compiler)
        if (chosen and "gain" in parts) or (polly and compiler in POLLY_RIVALS):
            yield partial(workload.launched, compiler)
        if chosen and "portable" in parts:
            yield partial(workload.launched, compiler, "portable")
    if polly:
        yield partial(workload.build, "polly", POLLY)


def control(workload: Workload, compiler: str) -> float:
    library = workload.plain(compiler).library
    twin = shutil.copy(library, library.with_suffix(".twin.so"))
    return workload.ratio(library, twin)


def against_polly(workload: Workload) -> dict[str, float]:
    polly = workload.build("polly", POLLY)
    row = {"Polly over clang-O3": workload.gain(workload.plain("clang-O3"), polly)}
    for compiler in POLLY_RIVALS:
        ours = workload.launched(compiler)
        row[f"loopcert {compiler} over Polly"] = workload.gain(polly, ours)
    return row


def measure(
    workload: Workload, options: argparse.Namespace
) -> dict[str, dict[str, float]]:
    """One row for each table, by its title."""
    compilers, parts = options.compilers, options.parts
    rows = {}
    if "gain" in parts:
        pairs = {c: (workload.plain(c), workload.launched(c)) for c in compilers}
        rows[GAIN] = {c: workload.gain(old, new) for c, (old, new) in pairs.items()}
        rows["Code size, after over before"] = {
            c: new.code_bytes / old.code_bytes for c, (old, new) in pairs.items()
        }
        rows["CPU seconds to optimize, prove and compile"] = {
            c: new.cpu_seconds for c, (_, new) in pairs.items()
        }
    if "portable" in parts:
        rows["Gain under portable"] = {
            c: workload.gain(workload.plain(c), workload.launched(c, "portable"))
            for c in compilers
        }
    if "polly" in parts:
        rows["Polly"] = against_polly(workload)
    if "control" in parts:
        rows["Control: each build against itself"] = {
            c: control(workload, c) for c in compilers
        }
    return rows


def measure_group(
    workloads: list[Workload], options: argparse.Namespace
) -> dict[str, Table]:
    in_parallel(job for workload in workloads for job in builds_of(workload, options))
    tables: dict[str, Table] = {}
    for workload in workloads:
        for title, row in measure(workload, options).items():
            tables.setdefault(title, {})[workload.name] = row
    return tables


def main() -> list[str]:
    parser = make_parser(__doc__, "speed", GROUPS, pairs=15)
    add_list(parser, "--parts", PARTS)
    parser.add_argument("--chart", type=Path, help="write the gains as SVG")
    options = parser.parse_args()
    if options.chart and "gain" not in options.parts:
        raise Failure("--chart needs the part 'gain'")
    workloads = set_up(GROUPS, options)
    gains = {}
    for group in GROUPS:
        members = [w for w in workloads if w.program.group == group]
        tables = measure_group(members, options)
        for title, table in tables.items():
            print_table(f"{title}: {group}", table)
        if GAIN in tables:
            gains[group] = means_of(tables[GAIN])
    if options.chart:
        options.chart.write_text(draw_chart(gains), encoding="utf-8")
    return []


if __name__ == "__main__":
    exit_with(main)
