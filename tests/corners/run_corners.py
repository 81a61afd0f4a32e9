#!/usr/bin/env python3
"""Crosses ordinary loops with C's odd corners and five compilers, and checks that
loopcert changes no program's results."""

import argparse
import re
import resource
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from trial import INVALID, Outcome, Tools, Trial
from unit import COMPILERS, PROGRAMS_IN_UNIT, Unit, draw_unit

BUILD = Path(__file__).resolve().parents[2] / "build"


@dataclass
class Failure:
    fault: str
    # The corners and settings without which it passes.
    kind: str
    folder: Path


@dataclass
class Report:
    unit: Unit
    outcome: Outcome
    failures: list[Failure]


def judge(unit: Unit, tools: Tools, keep_in: Path | None = None) -> Outcome:
    with tempfile.TemporaryDirectory(dir=tools.folder) as folder:
        outcome = Trial(unit, tools, Path(folder)).judge()
        if keep_in and outcome.faults:
            shutil.rmtree(keep_in, ignore_errors=True)
            shutil.copytree(folder, keep_in)
        return outcome


def reduce(unit: Unit, tools: Tools, folder: Path) -> Failure | None:
    """Takes away what a unit of one program does not need in order to fail."""
    faults = judge(unit, tools, folder).faults
    if not faults:
        return None
    for smaller in unit.without_one_part():
        if judge(smaller, tools).faults == faults:
            return reduce(smaller, tools, folder)
    (program,), (fault,) = unit.programs, faults.values()
    names = [c.name for c in program.corners] + [s.name for s in unit.settings]
    return Failure(fault, " + ".join(sorted(names)) or program.loop.name, folder)


def examine(unit: Unit, tools: Tools, failures: Path) -> Report:
    name = unit.seed.replace("/", "-unit-")
    outcome = judge(unit, tools)
    reduced = [
        reduce(replace(unit, programs=(p,)), tools, failures / f"{name}-{p.number}")
        for p in unit.programs
        if p.number in outcome.faults
    ]
    found = [failure for failure in reduced if failure]
    if outcome.faults and not found:
        judge(unit, tools, failures / name)
        fault = next(iter(outcome.faults.values()))
        found.append(Failure(fault, "only in its whole unit", failures / name))
    return Report(unit, outcome, found)


def print_counts(title: str, counts: Counter[str]) -> None:
    if counts:
        print(f"\n{title}")
        for name, count in counts.most_common():
            print(f"{count:7}  {name}")


def print_summary(reports: list[Report]) -> None:
    print(f"\n{'':34}Programs  Rewritten  Failed")
    groups: dict[str, list[Report]] = {}
    for report in reports:
        mode = "launch" if report.unit.mode == "launch" else "--fix"
        groups.setdefault(f"{report.unit.compiler.name}, {mode}", []).append(report)
    for name, group in [*sorted(groups.items()), ("All", reports)]:
        programs = sum(len(report.unit.programs) for report in group)
        rewritten = sum(len(report.outcome.passes) for report in group)
        failed = sum(len(report.failures) for report in group)
        print(f"{name:34}{programs:8}{rewritten:11}{failed:8}")

    passes = [names for report in reports for names in report.outcome.passes.values()]
    print_counts("Programs by check", Counter(n for names in passes for n in names))
    print_counts("Unproved", Counter(u for r in reports for u in r.outcome.unproved))
    refusals = [re.sub(r"/\S*/|\d+", "", r.outcome.refusal)[:110] for r in reports]
    print_counts("Units left alone as a whole", Counter(filter(None, refusals)))
    failures = [failure for report in reports for failure in report.failures]
    print_counts("Failures by symptom", Counter(f.fault for f in failures))
    print_counts("Failures by kind", Counter(f.kind for f in failures))
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    print(f"\n{sum(u.ru_utime + u.ru_stime for u in usages):.0f} s of CPU")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--loopcert", type=Path, default=BUILD / "bin" / "loopcert")
    add("--seed", type=int, default=1)
    add("--count", type=int, default=200, help="programs (200)")
    add("--jobs", type=int, default=1)
    add("--audit", action="store_true", help="only check that the programs are valid")
    add(
        "--everyday",
        type=float,
        default=0.2,
        help="the share of units that hold everyday loops (0.2)",
    )
    add("--unit", type=int, help="run only this unit of the seed")
    add(
        "--failures",
        type=Path,
        default=BUILD / "corners",
        help="where failing programs are kept (build/corners)",
    )
    add(
        "--min-rewritten",
        type=float,
        default=0.3,
        help="the share of programs that must have a rewrite (0.3)",
    )
    options = parser.parse_args()
    if options.count < 1 or options.jobs < 1:
        parser.error("--count and --jobs must be positive")
    if not 0 <= options.everyday <= 1:
        parser.error("--everyday must be between 0 and 1")
    needed = [f"{c.name} {c.emulator}".split()[:2] for c in COMPILERS]
    for program in [str(options.loopcert), *sum(needed, [])]:
        if not shutil.which(program):
            parser.error(f"{program} is missing; ./dev test installs and builds it")
    return options


def main() -> int:
    options = parse_options()
    sizes = {
        first // PROGRAMS_IN_UNIT: min(PROGRAMS_IN_UNIT, options.count - first)
        for first in range(0, options.count, PROGRAMS_IN_UNIT)
    }
    if options.unit is not None:
        sizes = {options.unit: PROGRAMS_IN_UNIT}

    reports = []
    with tempfile.TemporaryDirectory() as folder:
        tools = Tools(options.loopcert.resolve(), Path(folder), options.audit)
        for compiler in COMPILERS:
            tools.compile_driver(compiler)

        def work(index: int) -> Report:
            unit = draw_unit(options.seed, index, sizes[index], options.everyday)
            return examine(unit, tools, options.failures)

        with ThreadPoolExecutor(options.jobs) as pool:
            for report in pool.map(work, sizes):
                reports.append(report)
                for failure in report.failures:
                    where = f"{report.unit.compiler.name}, {report.unit.mode}"
                    what = f"{failure.fault} ({where}: {failure.kind})"
                    print(f"{failure.folder}: {what}", flush=True)
    print_summary(reports)

    faults = [failure.fault for report in reports for failure in report.failures]
    if INVALID in faults:
        print("An invalid original is a fault of the generator.", file=sys.stderr)
    rewritten = sum(len(report.outcome.passes) for report in reports)
    enough = 0 if options.audit else options.min_rewritten * sum(sizes.values())
    too_few = rewritten < enough
    if too_few:
        print("Too few programs were rewritten.", file=sys.stderr)
    return 1 if faults or too_few else 0


if __name__ == "__main__":
    sys.exit(main())
