#!/usr/bin/env python3
"""Builds real projects with their own build systems, plainly and through
`loopcert launch`, and checks that both builds pass and give the same output."""

import argparse
import json
import math
import os
import random
import shlex
import struct
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from debian_source import download, unpack
from measure import BENCH, BUILD, Failure, Run, empty_folder, execute, exit_with
from measure import make_parser, print_heading, print_row

WORK = BUILD / "projects"
CERTIFICATES = "*.loopcert.json"


@dataclass
class Project:
    """The commands are for a shell in the source folder. $LAUNCH is empty in the
    plain build, and $INPUTS holds near.raw and far.raw."""

    package: str
    configure: str
    build: str
    # Each must succeed, and print the same in both builds.
    runs: list[str]
    own_tests: str = ""
    patched: bool = True


def speexdsp(options: str) -> Project:
    return Project(
        "speexdsp",
        './configure CC="${LAUNCH:+$LAUNCH }gcc" --disable-shared --enable-examples '
        + options,
        "make",
        [
            'libspeexdsp/testdenoise < "$INPUTS/near.raw"',
            'libspeexdsp/testresample < "$INPUTS/near.raw"',
            'libspeexdsp/testecho "$INPUTS/near.raw" "$INPUTS/far.raw" out && cat out',
            "libspeexdsp/testresample2",
            "libspeexdsp/testjitter",
        ],
    )


def kissfft(datatype: str, runs: list[str]) -> Project:
    return Project(
        "kissfft",
        f"cmake -B out -DCMAKE_BUILD_TYPE=Release -DKISSFFT_DATATYPE={datatype}"
        ' -DPYTHON_EXECUTABLE=/usr/bin/python3 -DCMAKE_C_COMPILER_LAUNCHER="$LIST"',
        "cmake --build out",
        runs,
        # The bm_ programs are benchmarks, and check nothing.
        "ctest --test-dir out --no-tests=error --output-on-failure -E '^bm_'",
    )


PROJECTS = {
    "speexdsp": speexdsp(""),
    "speexdsp-fixed": speexdsp("--enable-fixed-point --disable-sse"),
    # It builds with -ffast-math, so only its integer results are exact.
    "kissfft": kissfft("float", []),
    "kissfft-int16": kissfft(
        "int16_t",
        [
            f'out/tools/fft-int16_t {options} < "$INPUTS/near.raw"'
            for options in ("-n 1024", "-n 210 -i", "-n 240 -R", "-n 6,10,11")
        ],
    ),
    # Debian's patches put libtool and a C++ copy into Lua's makefile.
    "lua": Project(
        "lua5.4",
        "true",
        'make linux CC="$LAUNCH gcc -std=gnu99"',
        [
            'src/lua "$INPUTS/exercise.lua"',
            'src/luac -s -o - "$INPUTS/exercise.lua"',
        ],
        patched=False,
    ),
}


@dataclass
class Build:
    folder: Path
    cpu_seconds: float
    warnings: list[str]
    outputs: list[bytes]


def write_inputs(folder: Path) -> None:
    """Five seconds of a noisy sweep at 8 kHz, and its echo over another tone."""
    noise = random.Random(1)
    far = [9000 * math.sin(t * t / 9e4) + noise.gauss(0, 900) for t in range(40960)]
    near = [far[t - 40] / 2 + 2000 * math.sin(t / 7) for t in range(len(far))]
    for name, samples in ("far.raw", far), ("near.raw", near):
        (folder / name).write_bytes(struct.pack(f"{len(far)}h", *map(int, samples)))
    script = BENCH / "projects" / "exercise.lua"
    (folder / script.name).write_bytes(script.read_bytes())


def build(project: Project, folder: Path, launcher: list[str]) -> Build:
    unpack(download(project.package, WORK / "sources"), folder, project.patched)
    variables = [
        f"LAUNCH={shlex.join(launcher)}",
        f"LIST={';'.join(launcher)}",
        f"INPUTS={WORK / 'inputs'}",
        # With an empty cache, every proof is in the time.
        f"XDG_CACHE_HOME={folder / '.cache'}",
        "LC_ALL=C",
    ]

    def shell(command: str) -> Run:
        return execute(["env", *variables, "sh", "-c", command], folder)

    shell(project.configure)
    for about_a_deleted_probe in folder.rglob(CERTIFICATES):
        about_a_deleted_probe.unlink()
    made = shell(f"{project.build} > build.log 2>&1 || ! tail build.log >&2")
    log = (folder / "build.log").read_text(encoding="utf-8", errors="replace")
    warnings = [line for line in log.splitlines() if "warning:" in line]
    if project.own_tests:
        shell(f"{project.own_tests} >&2")
    outputs = [shell(command).output for command in project.runs]
    warnings = [line.replace(f"{folder}{os.sep}", "") for line in warnings]
    return Build(folder, made.cpu_seconds, warnings, outputs)


def measure(name: str, options: argparse.Namespace) -> list[str]:
    project, folder = PROJECTS[name], empty_folder(WORK / name)
    plain = build(project, folder / "plain", [])
    if not all(plain.outputs):
        raise Failure(f"a run of {name} prints nothing")
    ours = build(project, folder / "launch", [str(options.loopcert), "launch"])

    missed, statuses = [], Counter[str]()
    certificates = sorted(ours.folder.rglob(CERTIFICATES))
    for certificate in certificates:
        for file in json.loads(certificate.read_bytes())["files"]:
            statuses.update(loop["status"] for loop in file["loops"])
        try:
            execute([options.loopcert, "verify", certificate], ours.folder)
        except Failure as failure:
            missed.append(f"{name}'s certificates hold: {failure}")
    verified = len(certificates) - len(missed)
    same = ours.outputs == plain.outputs
    results = ["own tests pass"] if project.own_tests else []
    results += [("same" if same else "DIFFERENT") + " output"] if project.runs else []
    print_row(
        name,
        statuses.total(),
        statuses["rewritten"],
        f"{verified} of {len(certificates)}",
        f"{len(plain.warnings)}, {len(ours.warnings)}",
        f"{plain.cpu_seconds:.1f}, {ours.cpu_seconds:.1f}",
        f"{ours.cpu_seconds / plain.cpu_seconds:.1f}",
        ", ".join(results),
    )
    if not same:
        missed.append(f"{name} gives the same output")
    if not statuses["rewritten"]:
        missed.append(f"{name} has a loop rewritten")
    for warning in Counter(ours.warnings) - Counter(plain.warnings):
        missed.append(f"{name} has no new or repeated warning: {warning}")
    return missed


def main() -> list[str]:
    options = make_parser(__doc__, list(PROJECTS)).parse_args()
    write_inputs(empty_folder(WORK / "inputs"))
    print_heading(
        "Project",
        "Loops",
        "Rewritten",
        "Certificates that hold",
        "Warnings: plain, `launch`",
        "Seconds: plain, `launch`",
        "Ratio",
        "Results",
    )
    return [target for name in options.names for target in measure(name, options)]


if __name__ == "__main__":
    exit_with(main)
