#!/usr/bin/env python3
"""Builds real programs from Debian's source packages with and without `loopcert
launch`, checks that the two give the same outputs, and prints how many times
faster the second runs and what its build costs."""

import argparse
import filecmp
import os
import statistics
from collections.abc import Iterator
from pathlib import Path

from hot_loops import profile
from measure import BUILD, Failure, add_pass_on, exit_with, make_parser, one_core
from measure import print_heading, print_row
from program_builds import NAMES, Build, Program
from workloads import COMPILERS, FLOOR, Table, add_list, means_of, print_table
from workloads import show_progress

# For the geometric mean of the gains.
TARGETS = {"O0": 1.8, "O1": 1.5, "O2": 1.3, "O3": 1.2}
# For each program at -O2, as ratios to the plain build.
LIMITS = {"cold build": 3.0, "cached build": 1.3, "code size": 1.25}
HOTTEST = 5


def gain(plain: Build, ours: Build, pairs: int) -> float:
    """The same machine code counts as 1, and runs only once."""
    if filecmp.cmp(plain.executable, ours.executable, shallow=False):
        plain.run()
        return 1.0
    ratios = []
    with one_core():
        for pair in range(pairs):
            order = -1 if pair % 2 else 1
            runs = [build.run() for build in [plain, ours][::order]]
            (expected, before), (checksum, after) = runs[::order]
            if checksum != expected:
                raise Failure(f"the outputs of {ours.executable} differ")
            ratios.append(before / after)
    return statistics.median(ratios)


def costs_of(plain: Build, cold: Build, cached: Build) -> dict[str, float]:
    return {
        "cold build": cold.cpu_seconds / plain.cpu_seconds,
        "cached build": cached.cpu_seconds / plain.cpu_seconds,
        "code size": cold.code_bytes() / plain.code_bytes(),
    }


def missed_targets(gains: Table, costs: Table) -> Iterator[str]:
    # The mean of a few programs has no target.
    if len(gains) == len(NAMES):
        for level, mean in means_of(gains).items():
            if mean < TARGETS[level]:
                yield f"a mean gain of {TARGETS[level]} at -{level}: {mean:.2f}"
    for name, row in gains.items():
        for level, ratio in row.items():
            if ratio < FLOOR:
                yield f"{name} gains at least {FLOOR} at -{level}: {ratio:.2f}"
    for name, row in costs.items():
        for cost, ratio in row.items():
            if ratio > LIMITS[cost]:
                yield f"{name}'s {cost} is within {LIMITS[cost]} times: {ratio:.2f}"


def measure(options: argparse.Namespace, launch: list[str]) -> list[str]:
    gains: Table = {}
    costs: Table = {}
    for name in options.names:
        program = Program(name, options.work)
        for level in options.levels:
            plain = program.plain(level)
            ours = program.launched(level, launch, afresh=True)
            if level == "O2" and not options.no_costs:
                costs[name] = costs_of(plain, ours, program.cached(level, launch))
            show_progress(f"timing: {name} at -{level}")
            gains.setdefault(name, {})[level] = gain(plain, ours, options.pairs)
    print_table("Gain under gcc", gains)
    print_row("target for the mean", *(TARGETS[level] for level in options.levels))
    if costs:
        print_table("Cost at -O2, after over before", costs)
        print_row("limit for each", *LIMITS.values())
    return list(missed_targets(gains, costs))


def print_hot_loops(program: Program, launch: list[str]) -> None:
    debug = program.build("O2-debug", [*COMPILERS["gcc-O2"], "-g"])
    found = profile(debug, program.launched("O2", launch, afresh=False), program.root)
    print(f"\n### {program.name}")
    print_heading("Loop", "Function", "Share", "Status", "Passes", "Reason")
    for loop, share in found.loops[:HOTTEST]:
        print_row(
            f"{os.path.relpath(loop.start.file, program.root)}:{loop.start.line}",
            loop.start.function,
            f"{share:.1%}",
            loop.status,
            loop.passes,
            loop.reason.replace("|", r"\|"),
        )
    rewritten = sum(share for loop, share in found.loops if loop.status == "rewritten")
    outside = sum(share for _, share in found.functions)
    most = ", ".join(f"{name} {share:.0%}" for name, share in found.functions[:HOTTEST])
    print(f"\nIn rewritten loops: {rewritten:.0%}. In no loop: {outside:.0%} ({most}).")


def main() -> list[str]:
    parser = make_parser(__doc__, NAMES)
    add_list(parser, "--levels", list(TARGETS))
    parser.add_argument("--pairs", type=int, default=15, help="timings of each build")
    parser.add_argument(
        "--no-costs", action="store_true", help="skip the cached build and the costs"
    )
    parser.add_argument(
        "--hot", action="store_true", help="list the hottest loops at -O2 instead"
    )
    add_pass_on(parser)
    parser.add_argument(
        "--work",
        type=lambda path: Path(path).resolve(),
        default=BUILD / "programs",
        help="the folder for the builds",
    )
    options = parser.parse_args()
    if options.pairs < 1:
        parser.error("--pairs must be at least 1")
    launch = [str(options.loopcert), "launch", *options.pass_on]
    if not options.hot:
        return measure(options, launch)
    for name in options.names:
        print_hot_loops(Program(name, options.work), launch)
    return []


if __name__ == "__main__":
    exit_with(main)
