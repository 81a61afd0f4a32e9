"""Reads the description of a real program, and builds it with gcc."""

import hashlib
import json
import re
import shutil
import sys
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from debian_source import download, unpack
from measure import BENCH, BUILD, Run, empty_folder, execute
from workloads import COMPILERS, in_parallel

DESCRIPTIONS = BENCH / "programs"
NAMES = sorted(path.stem for path in DESCRIPTIONS.glob("*.toml"))
# With fixed addresses, a profile's samples can be looked up in the file.
LINK = ["gcc", "-no-pie", "-Wl,--build-id=none"]


@dataclass
class Description:
    """The keys of programs/NAME.toml. Paths start from the package's root."""

    package: str
    # The C files in `folder`, without their suffix, with spaces between them.
    sources: str
    folder: str = "."
    includes: list[str] = field(default_factory=list)
    defines: list[str] = field(default_factory=list)
    # The text of each header that the package's build would generate.
    headers: dict[str, str] = field(default_factory=dict)
    # Folders of headers that its build would collect, each with a glob.
    gathered: dict[str, str] = field(default_factory=dict)
    # The sources call other files, on paths that the workload never takes. If a
    # driver does take one, it crashes at address 0.
    partial: bool = False
    patched: bool = True


@dataclass
class Build:
    folder: Path
    objects: list[Path]
    cpu_seconds: float

    @property
    def executable(self) -> Path:
        return self.folder / "program"

    def run(self) -> tuple[bytes, float]:
        """The checksum of the outputs, and the CPU seconds that they took."""
        checksum, seconds = execute([self.executable], DESCRIPTIONS).output.split()
        return checksum, float(seconds)

    def code_bytes(self) -> int:
        """Without the padding, since only the benchmark aligns code so widely."""
        command: list[str | Path] = ["objdump", "-d", "--insn-width=16", *self.objects]
        listing = execute(command, self.folder).output
        instructions = re.findall(rb"^ *\w+:\t(.*?)\t(.*)", listing, re.M)
        padding = re.compile(rb"\bnop[wl]?\b|xchg +%ax,%ax")
        return sum(
            len(b.split()) for b, text in instructions if not padding.search(text)
        )


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def identity_of(program: str) -> tuple[int, int] | None:
    found = shutil.which(program)
    return (
        (Path(found).stat().st_mtime_ns, Path(found).stat().st_size) if found else None
    )


class Program:
    """An unpacked package, its driver and its builds, in a folder of their own.
    Each is kept for as long as what it was made from stays the same."""

    def __init__(self, name: str, work: Path) -> None:
        self.name = name
        self.folder = work / name
        self.root = self.folder / "source"
        text = (DESCRIPTIONS / f"{name}.toml").read_text(encoding="utf-8")
        self.description = about = Description(**tomllib.loads(text))
        self.sources = [Path(about.folder, f"{s}.c") for s in about.sources.split()]
        self.flags = [f"-I{folder}" for folder in ["../generated", *about.includes]]
        self.flags += [f"-D{define}" for define in about.defines]
        self.set_up()
        self.driver = self.compile_driver()

    def set_up(self) -> None:
        about, stamp = self.description, self.folder / "description"
        if stamp.exists() and stamp.read_text() == fingerprint(about):
            return
        empty_folder(self.folder)
        package = download(about.package, BUILD / "programs" / "downloads")
        unpack(package, self.root, about.patched)
        generated = empty_folder(self.folder / "generated")
        for name, text in about.headers.items():
            (generated / name).write_text(text + "\n", encoding="utf-8")
        for name, pattern in about.gathered.items():
            folder = empty_folder(generated / name)
            for header in self.root.glob(pattern):
                shutil.copy(header, folder)
        stamp.write_text(fingerprint(about))

    def compile_driver(self) -> list[Path]:
        """Always at -O2, and never through loopcert."""
        objects = []
        for name in "main", "inputs", self.name:
            source, code = DESCRIPTIONS / f"{name}.c", self.folder / f"{name}.o"
            changed = max(
                p.stat().st_mtime for p in (source, DESCRIPTIONS / "program.h")
            )
            if not code.exists() or code.stat().st_mtime < changed:
                command = [*COMPILERS["gcc-O2"], *self.flags]
                execute([*command, "-c", source, "-o", code], self.root)
            objects.append(code)
        return objects

    def compile(self, command: Sequence[str], source: Path, code: Path) -> Run:
        run = execute([*command, *self.flags, "-c", source, "-o", code], self.root)
        for line in run.errors.splitlines():
            if line.startswith("loopcert:"):
                print(f"{self.name}, {code.parent.name}: {line}", file=sys.stderr)
        return run

    def build(self, label: str, command: Sequence[str], afresh: bool = False) -> Build:
        """Compiles into the folder `label` unless that is up to date, and links."""
        folder = self.folder / label
        # GSL has files of the same name in several folders.
        names = [s.replace("/", "-") for s in self.description.sources.split()]
        objects = [folder / f"{name}.o" for name in names]
        stamp, key = folder / "build.json", fingerprint(
            command, identity_of(command[0])
        )
        kept = json.loads(stamp.read_bytes()) if stamp.exists() else {}
        if afresh or kept.get("key") != key:
            empty_folder(folder)
            pairs = zip(self.sources, objects)
            runs = in_parallel(partial(self.compile, command, *p) for p in pairs)
            seconds = {name: run.cpu_seconds for name, run in zip(names, runs)}
            kept = {"key": key, "command": [*command, *self.flags], "seconds": seconds}
            stamp.write_text(json.dumps(kept, indent=1))
        build = Build(folder, objects, sum(kept["seconds"].values()))
        lenient = ["-Wl,--unresolved-symbols=ignore-all"] * self.description.partial
        # The driver comes first, so that it lies at the same place in each build.
        parts = [*self.driver, *objects]
        execute([*LINK, *lenient, *parts, "-lm", "-o", build.executable], folder)
        return build

    def plain(self, level: str) -> Build:
        return self.build(f"{level}-plain", COMPILERS[f"gcc-{level}"])

    def launched(self, level: str, launch: Sequence[str], afresh: bool) -> Build:
        if afresh:
            empty_folder(self.folder / f"{level}-cache")
        return self.cached(level, launch, afresh)

    def cached(self, level: str, launch: Sequence[str], afresh: bool = True) -> Build:
        """Repeats the commands of `launched`, with what that left in the cache."""
        cache = self.folder / f"{level}-cache"
        command = [*launch, f"--cache-dir={cache}", *COMPILERS[f"gcc-{level}"]]
        return self.build(f"{level}-launch", command, afresh)
