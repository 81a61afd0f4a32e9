"""What all the benchmarks share: running commands, and reporting."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
BUILD = BENCH.parent / "build"


class Failure(Exception):
    pass


@dataclass
class Run:
    output: bytes
    # Both count the program's children too.
    cpu_seconds: float
    peak_megabytes: float
    errors: str = ""


def execute(command: Sequence[str | Path], folder: Path) -> Run:
    words = [str(word) for word in command]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        try:
            process = subprocess.Popen(
                words,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
            )
        except OSError as error:
            raise Failure(f"cannot run {words[0]}: {error.strerror}") from error
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        said = errors.read().decode(errors="replace")
        if process.returncode != 0:
            raise Failure(f"{' '.join(words)}: status {process.returncode}\n{said}")
        seconds = usage.ru_utime + usage.ru_stime
        return Run(output.read(), seconds, usage.ru_maxrss / 1024, said)


def installed(path: str) -> Path:
    if not Path(path).exists():
        raise Failure(f"{path} is missing; ./dev test installs its package")
    return Path(path)


def empty_folder(path: Path) -> Path:
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir(parents=True)
    return path


def print_row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def print_heading(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


@contextmanager
def one_core() -> Iterator[None]:
    """The programs that start inside inherit the one core."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def add_pass_on(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--pass-on",
        action="append",
        default=[],
        metavar="OPTION",
        help="an option for loopcert, as in --pass-on=--checks=-loop-jam",
    )


def make_parser(description: str | None, known: list[str]) -> argparse.ArgumentParser:
    def name(word: str) -> str:
        if word not in known:
            raise argparse.ArgumentTypeError(f"'{word}' is none of {', '.join(known)}")
        return word

    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "names", nargs="*", type=name, default=known, help=", ".join(known)
    )
    parser.add_argument(
        "--loopcert",
        type=lambda path: Path(path).resolve(),
        default=BUILD / "bin" / "loopcert",
    )
    return parser


def exit_with(main: Callable[[], list[str]]) -> None:
    """`main` returns the targets that were missed."""
    try:
        missed = main()
    except Failure as failure:
        sys.exit(f"{Path(sys.argv[0]).name}: {failure}")
    for target in missed:
        print(f"missed: {target}", file=sys.stderr)
    sys.exit(1 if missed else 0)
