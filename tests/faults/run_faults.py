#!/usr/bin/env python3
"""Runs small inputs on which loopcert once did wrong."""

import argparse
import contextlib
import io
import sys
import tempfile
from pathlib import Path

from cases import CASES, NEED_FMA
from workspace import HERE, Broken, Workspace, Wrong

SKIPPED = 77


def run_case(name: str, loopcert: Path) -> tuple[str, str]:
    """Returns the verdict and its reason."""
    if name in NEED_FMA and "fma" not in Path("/proc/cpuinfo").read_text().split():
        return "skipped", "this CPU has no FMA"
    with tempfile.TemporaryDirectory() as folder:
        try:
            CASES[name](Workspace(name.split("/")[0], Path(folder), loopcert))
        except Wrong as wrong:
            return "wrong", str(wrong)
        except Broken as broken:
            return "broken", str(broken)
    return "passed", ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="cases or kinds; by default, all")
    parser.add_argument(
        "--loopcert", type=Path, default=HERE / "../../build/bin/loopcert"
    )
    parser.add_argument("--list", action="store_true", help="only name the cases")
    options = parser.parse_args()

    names = [] if options.names else list(CASES)
    for asked in options.names:
        found = [name for name in CASES if asked in (name, name.split("/")[0])]
        if not found:
            parser.error(f"there is no case '{asked}'")
        names += found
    if options.list:
        print("\n".join(names))
        return 0

    verdicts = set()
    for name in names:
        # A case that runs alone shows its commands.
        with contextlib.redirect_stdout(io.StringIO() if names[1:] else sys.stdout):
            verdict, reason = run_case(name, options.loopcert.resolve())
        print(f"{verdict:8}{name}  {reason}".rstrip(), flush=True)
        verdicts.add(verdict)
    if verdicts == {"skipped"}:
        return SKIPPED
    return 0 if verdicts <= {"passed", "skipped"} else 1


if __name__ == "__main__":
    sys.exit(main())
