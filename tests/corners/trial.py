"""Builds a unit before and after loopcert, and says which programs changed."""

import json
import os
import re
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from unit import Compiler, Unit

DRIVER = Path(__file__).resolve().parent / "driver.c"
HANG_SECONDS = 600
# The one fault that is the generator's and not loopcert's.
INVALID = "the original is invalid"
SANITIZE = [
    "-fsanitize=undefined,float-cast-overflow",
    "-fsanitize-undefined-trap-on-error",
]
STATIC_ASSERTION = r"(?i)static.assert|negative|#error|invalid array size"


@dataclass(frozen=True)
class Tools:
    loopcert: Path
    # Holds a compiled driver for each compiler, and loopcert's cache.
    folder: Path
    # Check the programs themselves, and leave loopcert out.
    audit: bool

    def driver(self, compiler: Compiler) -> Path:
        return self.folder / f"driver-{compiler.name}.o"

    def compile_driver(self, compiler: Compiler) -> None:
        command = [compiler.name, "-O1", "-fno-builtin", "-c", str(DRIVER)]
        subprocess.run([*command, "-o", self.driver(compiler)], check=True)


@dataclass
class Outcome:
    # Both are keyed by the number of the program.
    faults: dict[int, str] = field(default_factory=dict)
    passes: dict[int, set[str]] = field(default_factory=dict)
    # For each loop whose rewrite was not proved, its program and the reason.
    unproved: list[str] = field(default_factory=list)
    # What loopcert said, if it left the whole file alone.
    refusal: str = ""


class UnitFault(Exception):
    """A fault that any program of the unit may have caused."""


class Trial:
    def __init__(self, unit: Unit, tools: Tools, folder: Path) -> None:
        self.unit, self.tools, self.folder = unit, tools, folder
        self.compile = [unit.compiler.name, *unit.flags(), "-c", "unit.c"]
        self.outcome = Outcome()
        self.environment = os.environ | {
            "LC_ALL": "C.UTF-8",
            "SOURCE_DATE_EPOCH": "2000000000",
            "XDG_CACHE_HOME": str(tools.folder / "cache"),
        }

    def run(self, *command: str | Path) -> subprocess.CompletedProcess[str]:
        words = [str(word) for word in command]
        try:
            done = subprocess.run(
                words,
                cwd=self.folder,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=HANG_SECONDS,
            )
        except subprocess.TimeoutExpired as error:
            raise UnitFault(f"{Path(words[0]).name} hangs") from error
        with open(self.folder / "commands.log", "a", encoding="utf-8") as log:
            log.write(f"$ {shlex.join(words)}\n{done.stdout}{done.stderr}")
        return done

    def must(self, fault: str, *command: str | Path) -> str:
        done = self.run(*command)
        if done.returncode != 0:
            raise UnitFault(fault)
        return done.stdout

    def write(self, files: dict[str, str], prefix: str = "") -> None:
        for name, text in files.items():
            (self.folder / (prefix + name)).write_text(text, encoding="utf-8")

    def results(self, name: str, fault: str) -> list[str]:
        """Links and runs NAME.o, for one line from each program."""
        compiler = self.unit.compiler
        inputs = [f"{name}.o", str(self.tools.driver(compiler))]
        self.must(fault, compiler.name, *inputs, *self.unit.link_flags(), "-o", name)
        lines = self.must(fault, *compiler.emulator.split(), f"./{name}").splitlines()
        if len(lines) != len(self.unit.programs):
            raise UnitFault(fault)
        return lines

    def expected(self, name: str, flags: Sequence[str] = ()) -> list[str]:
        self.must(INVALID, *self.compile, *flags, "-o", f"{name}.o")
        lines = self.results(name, INVALID)
        for program, line in zip(self.unit.programs, lines):
            if not line.endswith("status 0"):
                self.outcome.faults[program.number] = INVALID
        return lines

    def compare(self, old: list[str], name: str, fault: str) -> None:
        new = self.results(name, "the result does not link or start")
        for program, before, after in zip(self.unit.programs, old, new):
            if before != after:
                self.outcome.faults.setdefault(program.number, fault)

    def check_certificate(self, name: str, said: str) -> None:
        if not (self.folder / name).exists():
            self.outcome.refusal = said.partition("\n")[0] or "no certificate"
            return
        files = json.loads((self.folder / name).read_bytes())["files"]
        for loop in (loop for file in files for loop in file["loops"]):
            if loop["status"] not in ("rewritten", "unproved"):
                continue
            (program,) = (p for p in self.unit.programs if p.owns(loop["function"]))
            if loop["status"] == "rewritten":
                passes = self.outcome.passes.setdefault(program.number, set())
                passes.update(loop["passes"])
            else:
                where = f"unit {self.unit.seed}, {loop['function']}"
                what = f"{program.loop.name}: {loop.get('reason', '')}"
                self.outcome.unproved.append(f"{where}, {what}")
        if not files:
            self.outcome.refusal = said.partition("\n")[0] or "an empty certificate"
        elif self.run(self.tools.loopcert, "verify", name).returncode != 0:
            raise UnitFault("verify rejects the certificate")

    def launch(self) -> None:
        old = self.expected("old")
        profile = [f"--profile={self.unit.profile}"] if self.unit.profile else []
        launch = [str(self.tools.loopcert), "launch", *profile]
        done = self.run(*launch, *self.compile, "-o", "new.o")
        if done.returncode != 0:
            raise UnitFault("launch fails")
        self.compare(old, "new", "differs")
        self.check_certificate("new.o.loopcert.json", done.stderr)

    def fix(self) -> str:
        source = ["unit.c", "--", *self.unit.flags()]
        if self.unit.mode != "flags":
            entry = {"directory": str(self.folder), "file": "unit.c"}
            database = json.dumps([entry | {"arguments": self.compile}])
            self.write({"compile_commands.json": database})
            source = ["-p", "."]
        options = ["--fix", "--quiet", "-j1", "--header-filter=loops"]
        options += [f"--profile={self.unit.profile}", "--certificate=certificate.json"]
        if self.unit.mode == "single":
            options.append("--single-config")
        done = self.run(self.tools.loopcert, *options, *source)
        # 1 is an error with a message, such as for a flag that is not modelled.
        if done.returncode not in (0, 1):
            raise UnitFault("loopcert crashes")
        return done.stderr

    def keep(self) -> None:
        original = self.unit.files()
        old = self.expected("old")
        said = self.fix()
        fixed = {name: (self.folder / name).read_text("utf-8") for name in original}
        try:
            if fixed != original:
                self.must("the result does not compile", *self.compile, "-o", "new.o")
                self.compare(old, "new", "differs")
                self.write(original, "original-")
                if self.unit.mode != "single":
                    self.build_other_configuration(original, fixed)
                    self.build_after_edit(original, fixed)
        finally:
            self.write(fixed)
        self.check_certificate("certificate.json", said)

    def build_other_configuration(
        self, original: dict[str, str], fixed: dict[str, str]
    ) -> None:
        if not any("OTHER" in text for text in original.values()):
            return
        self.write(original)
        old = self.expected("old-other", ["-DOTHER"])
        self.write(fixed)
        command = [*self.compile, "-DOTHER", "-o", "new-other.o"]
        self.must("the result does not compile with -DOTHER", *command)
        self.compare(old, "new-other", "differs with -DOTHER")

    def build_after_edit(self, original: dict[str, str], fixed: dict[str, str]) -> None:
        edits = [edit for p in self.unit.programs for edit in p.later_edits()]
        if not edits:
            return

        def edited(files: dict[str, str]) -> dict[str, str]:
            for old, new in edits:
                files = {name: text.replace(old, new) for name, text in files.items()}
            return files

        self.write(edited(original))
        old = self.expected("old-edited")
        self.write(edited(fixed))
        done = self.run(*self.compile, "-o", "new-edited.o")
        if done.returncode == 0:
            self.compare(old, "new-edited", "differs after a #define is edited")
        elif not re.search(STATIC_ASSERTION, done.stderr):
            raise UnitFault("the result does not compile after a #define is edited")

    def audit(self) -> None:
        configurations: list[list[str]] = [[]]
        if any("OTHER" in text for text in self.unit.files().values()):
            configurations.append(["-DOTHER"])
        for flags in configurations:
            self.expected("old", flags)
            if self.unit.can_be_sanitized():
                self.expected("sanitized", flags + SANITIZE)

    def judge(self) -> Outcome:
        self.write(self.unit.files())
        try:
            if self.tools.audit:
                self.audit()
            elif self.unit.mode == "launch":
                self.launch()
            else:
                self.keep()
        except UnitFault as fault:
            for program in self.unit.programs:
                self.outcome.faults.setdefault(program.number, str(fault))
        return self.outcome
