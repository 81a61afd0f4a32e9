#!/usr/bin/env python3
"""Measures `loopcert launch` on loops as real code writes them: the gain of each
loop of bench/everyday/, and the speed of each spelling of bench/spellings/ as a
share of the plain one's. Exits 1 if results differ, if a case loses, or if the mean
of a whole group misses its target."""

import os
from functools import partial

from measure import exit_with
from workloads import FLOOR, Table, Workload, in_parallel, make_parser, means_of
from workloads import print_table, programs_of, select, set_up

GROUPS = ["everyday", "spellings"]
GAIN_TARGETS = {"gcc-O0": 4.0, "gcc-O1": 2.5, "gcc-O2": 2.2, "gcc-O3": 2.0}
SHARE_TARGETS = dict.fromkeys(GAIN_TARGETS, 0.9)


def plain_of(spelling: str) -> str:
    """A spelling is named COMPUTATION_HOW."""
    return spelling.partition("_")[0] + "_plain"


def gains_of(cases: list[Workload], compilers: list[str]) -> Table:
    return {case.name: {c: case.confirmed_gain(c) for c in compilers} for case in cases}


def shares_of(spellings: list[Workload], compilers: list[str]) -> Table:
    """Timing a spelling against the plain one also compares their results. The
    plain ones have no row, which would only pull the mean towards 1."""
    by_name = {case.name: case for case in spellings}
    return {
        case.name: {
            c: case.gain(plain.launched(c), case.launched(c)) for c in compilers
        }
        for case in spellings
        if (plain := by_name[plain_of(case.name)]) is not case
    }


def losses(gains: Table) -> list[str]:
    return [
        f"{name} under {compiler}: {gain:.3f} is below {FLOOR}"
        for name, row in gains.items()
        for compiler, gain in row.items()
        if gain < FLOOR
    ]


def missed_means(what: str, table: Table, targets: dict[str, float]) -> list[str]:
    return [
        f"{what} under {compiler}: {mean:.3f} is below {targets[compiler]}"
        for compiler, mean in means_of(table).items()
        if mean < targets.get(compiler, 0)
    ]


def is_whole(group: str, cases: list[Workload]) -> bool:
    """A target for a mean says nothing about a few cases."""
    return len(cases) == len(list(programs_of(group)))


def report_loops(loops: list[Workload], compilers: list[str]) -> list[str]:
    gains = gains_of(loops, compilers)
    targets = GAIN_TARGETS if is_whole("everyday", loops) else {}
    print_table("Everyday loops: gain", gains, targets)
    return losses(gains) + missed_means("the everyday loops' gain", gains, targets)


def report_spellings(spellings: list[Workload], compilers: list[str]) -> list[str]:
    gains = gains_of(spellings, compilers)
    print_table("Spellings: gain", gains)
    shares = shares_of(spellings, compilers)
    if not shares:
        return losses(gains)
    targets = SHARE_TARGETS if is_whole("spellings", spellings) else {}
    print_table("Spellings: share of the plain one's speed", shares, targets)
    return losses(gains) + missed_means("the spellings' share", shares, targets)


def main() -> list[str]:
    parser = make_parser(__doc__, "everyday", GROUPS, pairs=7)
    parser.set_defaults(compilers=list(GAIN_TARGETS))
    options = parser.parse_args()
    compilers = options.compilers
    # The driver counts the time of one thread only.
    os.environ["OMP_NUM_THREADS"] = "1"
    asked = select(GROUPS, options.workloads)
    plain = [plain_of(p.name) for p in asked if p.group == "spellings"]
    options.workloads = [*options.workloads, *plain]
    cases = set_up(GROUPS, options)
    builds = [partial(case.launched, c) for case in cases for c in compilers]
    builds += [partial(case.plain, c) for case in cases for c in compilers]
    in_parallel(builds)
    missed = []
    for group, report in zip(GROUPS, [report_loops, report_spellings]):
        if members := [case for case in cases if case.program.group == group]:
            missed += report(members, compilers)
    return missed


if __name__ == "__main__":
    exit_with(main)
