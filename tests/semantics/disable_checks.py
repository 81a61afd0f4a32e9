#!/usr/bin/env python3
"""Turns off each check of the validator in turn; some test must then fail.

Builds one copy of the tree in which a variable of the environment names the
check to skip. Exits 1, listing them, if any check can go unnoticed.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SUITES = {
    "semantics/proof": ["test_semantics_proof"],
    "semantics/nests": ["test_semantics_nests"],
}
# A conditional refusal, a condition on an expression, or a goal of a proof.
CHECK = re.compile(
    r"(?<=\)\n) +(?=return (?:Verdict::rejected|misfit|refusal|fail"
    r"|llvm::createStringError)\()"
    r"|^ +(?=require\(When|require\(T\.|(?:Seg\.)?Goals\.push_back\("
    r"|llvm::append_range\((?:Seg\.)?Goals)",
    re.MULTILINE,
)
SWITCH = """#include <cstdlib>
static bool isOff(int Check) {
  static const char *Off = std::getenv("LOOPCERT_CHECK_OFF");
  return Off && std::atoi(Off) == Check;
}
"""


def instrument(tree: Path, folders: list[str]) -> list[tuple[str, str]]:
    """Guards every check, and returns the folder and place of each."""
    checks: list[tuple[str, str]] = []
    for folder in folders:
        for source in sorted((tree / folder).glob("*.cpp")):
            text = source.read_text()

            def guard(found: re.Match[str]) -> str:
                line = text.count("\n", 0, found.start()) + 1
                checks.append((folder, f"{folder}/{source.name}:{line}"))
                return f"for (bool On = !isOff({len(checks) - 1}); On; On = false) "

            guarded, count = CHECK.subn(guard, text)
            if count:
                source.write_text(SWITCH + guarded)
    return checks


def passes(program: Path, check: int) -> bool:
    try:
        run = subprocess.run(
            [program, "--gtest_fail_fast"],
            env={**os.environ, "LOOPCERT_CHECK_OFF": str(check)},
            capture_output=True,
            timeout=300,
        )
    except subprocess.TimeoutExpired:
        return False
    return run.returncode == 0


def build(tree: Path, targets: list[str]) -> None:
    options = ["-DCMAKE_C_COMPILER=clang-19", "-DCMAKE_CXX_COMPILER=clang++-19"]
    if shutil.which("ccache"):
        options.append("-DCMAKE_CXX_COMPILER_LAUNCHER=ccache")
    environment = {**os.environ, "CCACHE_BASEDIR": str(tree), "CCACHE_NOHASHDIR": "1"}
    for command in (
        ["cmake", "-B", "build", "-G", "Ninja", "-DLOOPCERT_WERROR=ON", *options],
        ["cmake", "--build", "build", "--parallel", "2", "--target", *targets],
    ):
        run = subprocess.run(
            command, cwd=tree, env=environment, capture_output=True, text=True
        )
        if run.returncode != 0:
            sys.exit(run.stdout + run.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", default=list(SUITES), metavar="FOLDER")
    folders: list[str] = parser.parse_args().folders
    if unknown := set(folders) - set(SUITES):
        parser.error(f"{unknown.pop()} is not one of {', '.join(SUITES)}")

    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(scratch) / "tree"
        shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns("build", ".git"))
        checks = instrument(tree, folders)
        programs = [name for folder in folders for name in SUITES[folder]]
        build(tree, programs)
        if not all(passes(tree / "build/bin" / name, -1) for name in programs):
            sys.exit("the tests fail with every check on")
        unnoticed = [
            place
            for number, (folder, place) in enumerate(checks)
            if all(passes(tree / "build/bin" / name, number) for name in SUITES[folder])
        ]
    for place in unnoticed:
        print(f"{place}: no test fails without this check")
    print(f"{len(checks) - len(unnoticed)} of {len(checks)} checks are tested")
    return 1 if unnoticed else 0


if __name__ == "__main__":
    sys.exit(main())
