#!/usr/bin/env python3
"""Runs clang-tidy on all C++ of a build, many files at a time.

Most of clang-tidy's time goes into the libraries' headers, so it pays to read
them once for a group of files. Files whose private names clash go into
different groups.
"""

import argparse
import itertools
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GROUP_SIZE = 32
ERROR = re.compile(r"^(\S+\.cpp):\d+:\d+: (?:fatal )?error:", re.MULTILINE)


def read_database(build: Path) -> tuple[list[Path], list[str]]:
    """The project's sources, and flags under which any of them compiles."""
    sources: set[Path] = set()
    flags: dict[str, None] = dict.fromkeys(["-std=c++20", "-w"])
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if source.suffix != ".cpp" or build in source.parents:
            continue
        sources.add(source)
        command = entry["command"].replace("-isystem ", "-isystem")
        for word in shlex.split(command):
            if word.startswith(("-I", "-D", "-isystem")):
                flags[word] = None
    return sorted(sources), list(flags)


def run(command: list[str]) -> tuple[bool, str]:
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    return done.returncode == 0, done.stdout


@contextmanager
def unit_of(paths: list[Path]) -> Iterator[str]:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        unit.writelines(f'#include "{path}" // NOLINT\n' for path in paths)
        unit.flush()
        yield unit.name


def compile_together(paths: list[Path], flags: list[str]) -> tuple[bool, str]:
    with unit_of(paths) as unit:
        return run(["clang++-19", "-fsyntax-only", "-ferror-limit=0", unit, *flags])


def check_headers(sources: list[Path], flags: list[str]) -> list[str]:
    """Two types of one name link without complaint, and then crash."""
    folders = {source.parent for source in sources}
    headers = sorted(header for folder in folders for header in folder.glob("*.h"))
    compiles, errors = compile_together(headers, flags)
    return [] if compiles else [errors]


def tidy_group(sources: list[Path], flags: list[str]) -> list[str]:
    """The output of each run of clang-tidy that failed."""
    compiles, errors = compile_together(sources, flags)
    if compiles or len(sources) == 1:
        config = f"--config-file={ROOT / '.clang-tidy'}"
        with unit_of(sources) as unit:
            passed, output = run(
                ["clang-tidy-19", "--quiet", config, unit, "--", *flags]
            )
        return [] if passed else [output]

    blamed = set(ERROR.findall(errors))
    clashing = [path for path in sources if str(path) in blamed]
    if len(clashing) in (0, len(sources)):
        clashing = sources[len(sources) // 2 :]
    rest = [path for path in sources if path not in clashing]
    return tidy_group(rest, flags) + tidy_group(clashing, flags)


def make_groups(sources: list[Path]) -> list[list[Path]]:
    """Even groups within each top folder, whose files share their headers."""
    groups = []
    for _, files in itertools.groupby(sources, lambda p: p.relative_to(ROOT).parts[0]):
        folder = list(files)
        count = -(-len(folder) // GROUP_SIZE)
        size = -(-len(folder) // count)
        groups += [folder[i : i + size] for i in range(0, len(folder), size)]
    return groups


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("folders", type=Path, nargs="*", help="only these")
    parser.add_argument("-j", type=int, default=len(os.sched_getaffinity(0)))
    arguments = parser.parse_args()

    sources, flags = read_database(arguments.build.resolve())
    folders = [folder.resolve() for folder in arguments.folders] or [ROOT]
    sources = [s for s in sources if any(s.is_relative_to(f) for f in folders)]
    if not sources:
        parser.error("no sources to check")
    with ThreadPoolExecutor(arguments.j) as pool:
        results = pool.map(lambda group: tidy_group(group, flags), make_groups(sources))
        failures = check_headers(sources, flags)
        failures += [output for outputs in results for output in outputs]
    print(*failures, sep="", end="")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
