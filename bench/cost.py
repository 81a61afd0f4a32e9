#!/usr/bin/env python3
"""Measures what loopcert costs, proofs included: against a compile, for ten times
the loops, and with several jobs. Times are CPU seconds on one core."""

import argparse
import os
import shutil
import statistics
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from measure import BUILD, Run, empty_folder, execute, exit_with, installed
from measure import make_parser, one_core, print_heading, print_row

Command = Sequence[str | Path]

MAX_COMPILES = {"portable": 1, "eager": 3}
MAX_MEGABYTES = 500
MAX_GROWTH = 12
FEW_LOOPS = 60

# Each @ becomes the loop's number, so that no two loops are the same.
LOOPS = [
    "for (int i = 0; i < n; i++) { if (mode > @) a[i] += b[i]; else a[i] = @; }",
    "for (int i = 0; i < 4; i++) s += b[i] ^ @;",
    "for (int i = 0; i < n; i++) a[i] += b[i] * (mode + @);",
    "for (int i = 0; i < n; i++) { if (b[i] == @) break; s += emit(b[i]); }",
    "while (*b > @) s += *b++;",
    "for (int i = 0; i < n; i++) a[@] += b[i];",
]


def in_turns(commands: list[Command], folder: Path, repeats: int) -> list[Run]:
    """The median of each. Taking turns spreads a change of load over all."""
    with one_core():
        laps = [
            [execute(command, folder) for command in commands] for _ in range(repeats)
        ]
    return [
        Run(
            runs[0].output,
            statistics.median(run.cpu_seconds for run in runs),
            max(run.peak_megabytes for run in runs),
        )
        for runs in zip(*laps)
    ]


def rewrites_in(run: Run) -> int:
    return run.output.count(b": warning: ")


def against_compile(options: argparse.Namespace, folder: Path) -> Iterator[str]:
    shutil.copyfile(installed("/usr/include/stb/stb_image.h"), folder / "image.c")
    flags = ["-O2", "-DSTB_IMAGE_IMPLEMENTATION"]
    commands: list[Command] = [["gcc", *flags, "-c", "image.c"]]
    for profile in MAX_COMPILES:
        commands.append(
            [options.loopcert, f"--profile={profile}", "image.c", "--", *flags]
        )
    gcc, *runs = in_turns(commands, folder, options.repeats)
    print_heading("On stb_image.h", "Rewrites", "Seconds", "Over gcc", "Peak MB")
    print_row(
        "`gcc -O2 -c`",
        "",
        f"{gcc.cpu_seconds:.2f}",
        "1.00",
        f"{gcc.peak_megabytes:.0f}",
    )
    for (profile, limit), run in zip(MAX_COMPILES.items(), runs):
        ratio = run.cpu_seconds / gcc.cpu_seconds
        print_row(
            f"`{profile}`",
            rewrites_in(run),
            f"{run.cpu_seconds:.2f}",
            f"{ratio:.2f}",
            f"{run.peak_megabytes:.0f}",
        )
        if ratio > limit:
            yield f"{profile} takes at most {limit} times the compile"
        if run.peak_megabytes >= MAX_MEGABYTES:
            yield f"{profile} stays under {MAX_MEGABYTES} MB"


def program(loops: int, per_function: int) -> str:
    lines = ["int emit(int);"]
    for first in range(0, loops, per_function):
        lines.append(f"int f{first}(int *restrict a, const int *b, int n, int mode) {{")
        lines.append("  int s = 0;")
        for index in range(first, first + per_function):
            lines.append("  " + LOOPS[index % len(LOOPS)].replace("@", str(index)))
        lines.append("  return s;\n}")
    return "\n".join(lines) + "\n"


def growth(options: argparse.Namespace, folder: Path) -> Iterator[str]:
    counts = [FEW_LOOPS, 10 * FEW_LOOPS]
    print_heading(
        f"From {counts[0]} to {counts[1]} loops",
        "Profile",
        "Rewrites",
        "Seconds",
        "Growth",
        "Peak MB",
    )
    for place in ("in one file", "in one function"):
        for count in counts:
            text = program(count, 1 if place == "in one file" else count)
            (folder / f"{count}.c").write_text(text)
        for profile in MAX_COMPILES:
            commands: list[Command] = [
                [options.loopcert, f"--profile={profile}", f"{count}.c", "--"]
                for count in counts
            ]
            few, many = in_turns(commands, folder, options.repeats)
            ratio = many.cpu_seconds / few.cpu_seconds
            print_row(
                place,
                f"`{profile}`",
                f"{rewrites_in(few)} to {rewrites_in(many)}",
                f"{few.cpu_seconds:.2f} to {many.cpu_seconds:.2f}",
                f"{ratio:.1f}",
                f"{many.peak_megabytes:.0f}",
            )
            if ratio > MAX_GROWTH:
                yield f"time grows at most {MAX_GROWTH} times {place} under {profile}"
            if rewrites_in(many) < 9 * rewrites_in(few):
                yield f"rewrites grow with the loops {place} under {profile}"


def jobs(options: argparse.Namespace, folder: Path) -> Iterator[str]:
    cores = len(os.sched_getaffinity(0))
    names = [f"part{index}.c" for index in range(4 * cores)]
    for index, name in enumerate(names):
        (folder / name).write_text(program(30 + 3 * (index % 4), 3))
    print_heading(
        f"{len(names)} files, {cores} cores",
        "Elapsed seconds",
        "Cores in use",
        "Diff and certificate",
    )
    first = None
    for count in (1, max(cores, 2)):
        start = time.monotonic()
        run = execute(
            [
                options.loopcert,
                f"-j{count}",
                "--profile=eager",
                "--diff",
                "--certificate=certificate.json",
                *names,
                "--",
            ],
            folder,
        )
        elapsed = time.monotonic() - start
        written = run.output + (folder / "certificate.json").read_bytes()
        first = first or written
        print_row(
            f"`-j{count}`",
            f"{elapsed:.2f}",
            f"{run.cpu_seconds / elapsed:.2f}",
            "same" if written == first else "DIFFERENT",
        )
        if written != first:
            yield "the output is the same for any number of jobs"


PARTS = {"compile": against_compile, "growth": growth, "jobs": jobs}


def main() -> list[str]:
    parser = make_parser(__doc__, list(PARTS))
    parser.add_argument("--repeats", type=int, choices=range(1, 10), default=3)
    options = parser.parse_args()
    folder = empty_folder(BUILD / "cost")
    return [missed for name in options.names for missed in PARTS[name](options, folder)]


if __name__ == "__main__":
    exit_with(main)
