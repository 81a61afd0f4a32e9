#!/usr/bin/env python3
"""Rewrites copies of real libraries under `eager`, counts their loops by status,
and checks that each library gives the same bytes as before."""

import argparse
import json
import re
import shutil
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from measure import BENCH, BUILD, empty_folder, execute, exit_with, installed
from measure import make_parser, print_heading, print_row

DRIVERS = BENCH / "coverage"
MIN_LOWERED, MAX_UNPROVED = 0.95, 0.02


@dataclass
class Library:
    dialect: str
    files: list[str]
    inputs: list[str] = field(default_factory=list)
    min_rewritten: int = 1


def stb(*names: str) -> list[str]:
    return [f"/usr/include/stb/stb_{name}.h" for name in names]


LIBRARIES = {
    "stb_image": Library("gnu89", stb("image", "image_write"), min_rewritten=30),
    "xxhash": Library("c89", ["/usr/include/xxhash.h"]),
    "stb_truetype": Library(
        "c99",
        stb("truetype", "rect_pack"),
        ["/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"],
    ),
    "stb_resize": Library("c11", stb("image_resize", "dxt")),
    "stb_vorbis": Library(
        "gnu11", stb("vorbis"), ["/usr/share/sounds/freedesktop/stereo/bell.oga"]
    ),
    "qoi": Library("c17", ["/usr/include/qoi.h"]),
    "stb_text": Library("gnu17", stb("sprintf", "c_lexer", "ds")),
    "duktape": Library(
        "gnu2x",
        [
            f"/usr/share/duktape/{name}"
            for name in ("duktape.c", "duktape.h", "duk_config.h")
        ],
    ),
}


@dataclass
class Tally:
    statuses: Counter[str] = field(default_factory=Counter)
    reasons: Counter[str] = field(default_factory=Counter)
    same: bool = True

    def add(self, other: "Tally") -> None:
        self.statuses += other.statuses
        self.reasons += other.reasons
        self.same &= other.same

    def lowered(self) -> float:
        return 1 - self.statuses["unsupported"] / max(self.statuses.total(), 1)

    def unproved(self) -> float:
        tried = self.statuses["rewritten"] + self.statuses["unproved"]
        return self.statuses["unproved"] / max(tried, 1)

    def show(self, name: str, dialect: str) -> None:
        print_row(
            name,
            dialect,
            self.statuses.total(),
            f"{self.lowered():.1%}",
            self.statuses["rewritten"],
            self.statuses["unchanged"],
            f"{self.statuses['unproved']} ({self.unproved():.1%})",
            "same" if self.same else "DIFFERENT",
        )


def count_loops(certificate: Path) -> Tally:
    tally = Tally()
    for file in json.loads(certificate.read_text(encoding="utf-8"))["files"]:
        for loop in [] if file["path"].endswith(".run.c") else file["loops"]:
            tally.statuses[loop["status"]] += 1
            if loop["status"] != "rewritten":
                general = re.sub(r"(?<!\w)'[^']*'|\d+", "_", loop["reason"])
                tally.reasons[f"{loop['status']}: {general}"] += 1
    return tally


def measure(name: str, options: argparse.Namespace) -> Tally:
    library = LIBRARIES[name]
    folder = empty_folder(BUILD / "coverage" / name)
    for file in library.files:
        shutil.copyfile(installed(file), folder / Path(file).name)
    driver = shutil.copy(DRIVERS / f"{name}.run.c", folder)
    flags = [f"-std={library.dialect}", "-O2", "-isystem", str(DRIVERS)]

    def results() -> list[bytes]:
        outputs = []
        for compiler in (["gcc", "-O0"], ["clang-19", "-O1"]):
            build = [compiler[0], *flags, compiler[1], driver, "-lm", "-o", "program"]
            execute(build, folder)
            inputs = [installed(path) for path in library.inputs]
            outputs.append(execute([folder / "program", *inputs], folder).output)
        return outputs

    before = results()
    # The filter leaves the driver's own loops alone.
    only_library = json.dumps([{"name": Path(file).name} for file in library.files])
    execute(
        [options.loopcert, "--profile=eager", "--fix", "--header-filter=.*"]
        + [f"--line-filter={only_library}", "--certificate=certificate.json"]
        + (["--single-config"] if options.single_config else [])
        + [driver, "--", *flags],
        folder,
    )
    execute([options.loopcert, "verify", "certificate.json"], folder)
    tally = count_loops(folder / "certificate.json")
    tally.same = all(before) and results() == before
    return tally


def main() -> list[str]:
    parser = make_parser(__doc__, list(LIBRARIES))
    parser.add_argument("--single-config", action="store_true", help="pass it on")
    parser.add_argument("--reasons", action="store_true", help="count the reasons too")
    options = parser.parse_args()

    total, missed = Tally(), []
    print_heading(
        "Library",
        "Dialect",
        "Loops",
        "Lowered",
        "Rewritten",
        "Unchanged",
        "Unproved",
        "Results",
    )
    for name in options.names:
        tally, library = measure(name, options), LIBRARIES[name]
        tally.show(name, library.dialect)
        total.add(tally)
        if not tally.same:
            missed.append(f"{name} gives the same results")
        if tally.statuses["rewritten"] < library.min_rewritten:
            missed.append(f"{name} has {library.min_rewritten} loops rewritten")
    total.show("All", "")
    if options.reasons:
        print_heading("Loops", "Reason")
        for reason, count in total.reasons.most_common():
            print_row(count, reason)
    if total.lowered() < MIN_LOWERED:
        missed.append(f"{MIN_LOWERED:.0%} of loops are lowered")
    if total.unproved() > MAX_UNPROVED:
        missed.append(f"at most {MAX_UNPROVED:.0%} of rewrites are unproved")
    return missed


if __name__ == "__main__":
    exit_with(main)
