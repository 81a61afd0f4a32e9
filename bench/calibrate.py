#!/usr/bin/env python3
"""Prints how well the cost model ranks rewrites. Rewrites each workload under
several profiles, and sets the gain that the model estimates for each compiler
beside the gain that is measured."""

import argparse
import csv
import hashlib
import re
import statistics
import sys
from bisect import bisect_left, bisect_right
from dataclasses import astuple, dataclass, fields
from functools import partial
from pathlib import Path

from measure import Failure, empty_folder, execute, exit_with, print_heading, print_row
from workloads import COMPILERS, FLOOR, INCLUDE, Build, Workload, add_list, in_parallel
from workloads import make_parser, set_up, show_progress

PROFILES = ["O0", "O1", "O2", "O3", "eager"]
# From this estimated gain on, the model counts as having promised one.
PROMISE = 1.1
ESTIMATE = re.compile(
    r"^// \S+: estimated cycles under (\S+): (\S+) before, (\S+) after$", re.M
)


@dataclass
class Row:
    workload: str
    # The first profile that made this text.
    profile: str
    compiler: str
    text_hash: str
    cycles_before: float
    cycles_after: float
    estimated: float
    # 0 until it is known.
    measured: float = 0


@dataclass
class Trial:
    """A rewritten copy of a workload under one compiler."""

    workload: Workload
    source: Path
    row: Row

    def build(self) -> Build:
        label = f"{self.row.compiler}-{self.row.profile}"
        return self.workload.build(label, COMPILERS[self.row.compiler], self.source)


def macros_for(workload: Workload, compiler: str) -> tuple[str, ...]:
    """A kernel with variable-length parameters is another program under tcc, and
    so is rewritten apart for it."""
    if "length.h" not in workload.program.source:
        return ()
    return tuple(flag for flag in COMPILERS[compiler] if flag.startswith("-D"))


def rewrite(
    workload: Workload, profile: str, macros: tuple[str, ...]
) -> tuple[Path, str]:
    """Returns the rewritten copy, and what loopcert printed."""
    folder = empty_folder(workload.folder / "".join((profile, *macros)))
    copy = folder / workload.source.name
    copy.write_bytes(workload.source.read_bytes())
    command = [workload.options.loopcert, f"--profile={profile}", "--single-config"]
    command += [*workload.options.pass_on, "--dump-cminor", "--fix", copy]
    run = execute([*command, "--", INCLUDE, *macros], folder)
    return copy, run.output.decode(errors="replace")


def trials_of(workload: Workload, options: argparse.Namespace) -> list[Trial]:
    """One trial for each compiler and each distinct rewritten text."""
    trials: dict[tuple[str, str], Trial] = {}
    original = workload.source.read_bytes()
    for profile in options.profiles:
        needed = {macros_for(workload, compiler) for compiler in options.compilers}
        rewrites = {macros: rewrite(workload, profile, macros) for macros in needed}
        for compiler in options.compilers:
            copy, printed = rewrites[macros_for(workload, compiler)]
            text = copy.read_bytes()
            # A measured gain also depends on the original and on the caller.
            inputs = text + original + workload.program.caller.encode()
            digest = hashlib.sha256(inputs).hexdigest()[:16]
            if text == original or (compiler, digest) in trials:
                continue
            lines = [m for m in ESTIMATE.finditer(printed) if m[1] == compiler]
            before, after = (sum(float(m[i]) for m in lines) for i in (2, 3))
            if before <= 0 or after <= 0:
                print(f"{copy}: no estimate under {compiler}", file=sys.stderr)
                continue
            row = Row(
                workload.name, profile, compiler, digest, before, after, before / after
            )
            trials[compiler, digest] = Trial(workload, copy, row)
    return list(trials.values())


def measure(trials: list[Trial]) -> None:
    originals = dict.fromkeys((t.workload, t.row.compiler) for t in trials)
    in_parallel(partial(workload.plain, compiler) for workload, compiler in originals)
    in_parallel(trial.build for trial in trials)
    for trial in trials:
        before = trial.workload.plain(trial.row.compiler)
        trial.row.measured = trial.workload.gain(before, trial.build())
    show_progress("")


def read_gains(path: Path) -> dict[tuple[str, str], float]:
    """The measured gains in a table, by compiler and hash."""
    try:
        with path.open(newline="") as file:
            rows = csv.DictReader(file)
            return {(r["compiler"], r["text_hash"]): float(r["measured"]) for r in rows}
    except OSError as error:
        raise Failure(f"cannot read {path}: {error.strerror}") from error
    except (KeyError, TypeError, ValueError) as error:
        raise Failure(f"{path} was not written by --table") from error


def write_table(path: Path, rows: list[Row]) -> None:
    try:
        with path.open("w", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(field.name for field in fields(Row))
            writer.writerows(astuple(row) for row in rows)
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from error


def ranks(values: list[float]) -> list[float]:
    """Equal values share the mean of their ranks."""
    order = sorted(values)
    return [(bisect_left(order, v) + bisect_right(order, v)) / 2 for v in values]


def spearman(rows: list[Row]) -> str:
    estimated = ranks([row.estimated for row in rows])
    measured = ranks([row.measured for row in rows])
    try:
        return f"{statistics.correlation(estimated, measured):.2f}"
    except statistics.StatisticsError:  # Fewer than two rows, or one side constant.
        return "-"


def share(outcomes: list[bool]) -> str:
    return f"{sum(outcomes) / len(outcomes):.0%}" if outcomes else "-"


def print_summary(title: str, rows: list[Row]) -> None:
    errors = [max(r.estimated / r.measured, r.measured / r.estimated) for r in rows]
    within = [share([error <= factor for error in errors]) for factor in (1.25, 2)]
    lost = [row.measured < FLOOR for row in rows if row.estimated >= PROMISE]
    broken = f"{share(lost)} ({sum(lost)} of {len(lost)})"
    print_row(title, len(rows), spearman(rows), *within, broken)


def main() -> list[str]:
    parser = make_parser(__doc__, "calibrate", ["tuned", "guard"], pairs=5)
    add_list(parser, "--profiles", PROFILES)
    parser.add_argument("--table", type=Path, help="save all rows as CSV")
    parser.add_argument(
        "--reuse", type=Path, help="take the gains of unchanged texts from such a file"
    )
    options = parser.parse_args()
    known = read_gains(options.reuse) if options.reuse else {}
    workloads = set_up(["tuned", "unseen", "guard"], options)
    found = in_parallel(partial(trials_of, w, options) for w in workloads)
    trials = [trial for some in found for trial in some]
    if not trials:
        raise Failure("no rewrite came with an estimate")
    rows = [trial.row for trial in trials]
    for row in rows:
        row.measured = known.get((row.compiler, row.text_hash), 0)
    measure([trial for trial in trials if not trial.row.measured])
    print_heading(
        "Compiler",
        "Pairs",
        "Spearman",
        "Within 1.25×",
        "Within 2×",
        f"Below {FLOOR}×, of those estimated at {PROMISE}× or more",
    )
    for compiler in options.compilers:
        print_summary(compiler, [row for row in rows if row.compiler == compiler])
    print_summary("all", rows)
    if options.table:
        write_table(options.table, rows)
    return []


if __name__ == "__main__":
    exit_with(main)
