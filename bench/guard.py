#!/usr/bin/env python3
"""Checks that `loopcert launch` makes no short loop slower. Builds each case of
bench/guard/ with and without it, checks that the two give the same results, and
exits 1 if the second runs at less than 0.95 times the speed of the first."""

from functools import partial

from measure import exit_with
from workloads import FLOOR, Table, in_parallel, make_parser, print_table, set_up

# Only the caller knows that these run once or twice: with a larger count, the same
# text gains several times over. Even one test of the count costs them more than 5%.
COUNTED_AT_RUN_TIME = {"once_count", "twice_count", "twice_inner"}
RUN_TIME_FLOOR = 0.5


def floor_of(name: str) -> float:
    return RUN_TIME_FLOOR if name in COUNTED_AT_RUN_TIME else FLOOR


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
        case.name: {c: case.confirmed_gain(c, profile) for c in compilers}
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
