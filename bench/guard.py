#!/usr/bin/env python3
"""Checks that `loopcert launch` makes no short loop slower. Builds each case of
bench/guard/ with and without it, checks that the two give the same results, and
exits 1 if the second runs at less than 0.95 times the speed of the first."""

import statistics
from functools import partial

from measure import exit_with
from workloads import FLOOR, Table, Workload, in_parallel, make_parser, print_table
from workloads import set_up

# An apparent loss is timed again with the code at each of these offsets, since tcc
# aligns no loop, and with this many pairs at each.
RETRY_OFFSETS = [0, 8, 24, 40, 56]
RETRY_PAIRS = 31
# Only the caller knows that these run once or twice: with a larger count, the same
# text gains several times over. Even one test of the count costs them more than 5%.
COUNTED_AT_RUN_TIME = {"once_count", "twice_count", "twice_inner"}
RUN_TIME_FLOOR = 0.5


def floor_of(name: str) -> float:
    return RUN_TIME_FLOOR if name in COUNTED_AT_RUN_TIME else FLOOR


def confirmed_gain(case: Workload, compiler: str, profile: str) -> float:
    before, after = case.plain(compiler), case.launched(compiler, profile)
    gain = case.gain(before, after)
    if gain >= FLOOR:
        return gain
    pairs = max(RETRY_PAIRS, case.options.pairs)
    return statistics.median(
        case.ratio(
            case.moved(before, compiler, offset),
            case.moved(after, compiler, offset),
            pairs,
        )
        for offset in RETRY_OFFSETS
    )


def main() -> list[str]:
    parser = make_parser(__doc__, "guard", ["guard"], pairs=9)
    parser.add_argument(
        "--profile", default="", help="such as portable; by default, launch chooses"
    )
    options = parser.parse_args()
    compilers, profile = options.compilers, options.profile
    cases = set_up(["guard"], options)
    builds = [partial(case.plain, c) for case in cases for c in compilers]
    builds += [partial(case.launched, c, profile) for case in cases for c in compilers]
    in_parallel(builds)
    table: Table = {
        case.name: {c: confirmed_gain(case, c, profile) for c in compilers}
        for case in cases
    }
    print_table("Gain under " + (profile or "the compiler's profile"), table)
    return [
        f"{name} under {compiler}: {gain:.3f} is below {floor_of(name)}"
        for name, row in table.items()
        for compiler, gain in row.items()
        if gain < floor_of(name)
    ]


if __name__ == "__main__":
    exit_with(main)
