"""The ways to show that a rewrite, a proof or a certificate is false."""

import hashlib
import json
from dataclasses import dataclass

from workspace import Broken, Result, Workspace, expect

REFUTED, UNKNOWN = 1, 3


def behaviour(result: Result) -> tuple[int, str]:
    return result.status, result.out


def expect_same(space: Workspace, emulator: str = "") -> None:
    old = behaviour(space.prepare(f"{emulator} ./old"))
    new = behaviour(space.run(f"{emulator} ./new"))
    expect(new == old, f"{old} became {new}")


def require_difference(space: Workspace, command: str, old: str, new: str) -> None:
    seen = []
    for file in old, new:
        space.prepare(f"{command} -w {file} -o program")
        seen.append(behaviour(space.run("./program")))
    if seen[0] == seen[1]:
        raise Broken(f"a run does not tell {new} from {old}")


@dataclass
class Launched:
    """The program behaves the same if it is compiled through `launch`."""

    file: str
    command: str
    link: str = "-lm"
    emulator: str = ""
    rewritten: bool = False

    def __call__(self, space: Workspace) -> None:
        space.prepare(f"{self.command} -w {self.file} {self.link} -o old")
        launch = space.loopcert(f"launch {self.command} -w -c {self.file} -o new.o")
        space.prepare(f"{self.command} -w new.o {self.link} -o new")
        expect_same(space, self.emulator)
        if self.rewritten:
            expect(not launch.err, "launch has something to say")
            space.expect_rewrite("new.o.loopcert.json")
        elif (space.folder / "new.o.loopcert.json").exists():
            space.loopcert("verify new.o.loopcert.json")
        # A command that also links takes another path through `launch`.
        space.loopcert(f"launch {self.command} -w {self.file} {self.link} -o new")
        expect_same(space, self.emulator)


@dataclass
class Fixed:
    """The program behaves the same after `--fix`, also in a later build that has
    further flags or an edit."""

    file: str
    command: str
    profile: str = "portable"
    database: bool = False
    later_flags: str = ""
    later_edit: tuple[str, str] | None = None
    link: str = "-lm"
    emulator: str = ""

    def build(self, space: Workspace, program: str) -> Result:
        text = space.read(self.file)
        if self.later_edit:
            expect(self.later_edit[0] in text, f"'{self.later_edit[0]}' is gone")
            space.write(self.file, text.replace(*self.later_edit))
        result = space.run(
            f"{self.command} {self.later_flags} -w {self.file} {self.link} -o {program}"
        )
        space.write(self.file, text)
        return result

    def __call__(self, space: Workspace) -> None:
        if self.build(space, "old").status != 0:
            raise Broken("the original does not build")
        if self.database:
            space.write_database(f"{self.command} -c {self.file}", self.file)
            source = "-p ."
        else:
            source = f"{self.file} -- {self.command.partition(' ')[2]}"
        space.loopcert(f"--fix --profile={self.profile} --certificate=c.json {source}")
        expect(self.build(space, "new").status == 0, "the file no longer builds")
        expect_same(space, self.emulator)
        space.loopcert("verify c.json")


@dataclass
class Compared:
    """`compare` does not prove a pair that a run tells apart."""

    folder: str
    compiler: str
    flags: str = ""

    def __call__(self, space: Workspace) -> None:
        old, new, main = (f"{self.folder}/{name}.c" for name in ("old", "new", "main"))
        require_difference(space, f"{self.compiler} {self.flags} {main}", old, new)
        space.loopcert(f"compare {old} {new} -- {self.flags}", (REFUTED, UNKNOWN))


def forged(space: Workspace) -> None:
    """`verify` rejects the claim of forged.json that new.c refines f.c."""
    (entry,) = json.loads(space.read("forged.json"))["files"]
    for key, file in ("sha256_before", "f.c"), ("sha256_after", "new.c"):
        if entry[key] != hashlib.sha256(space.read(file).encode()).hexdigest():
            raise Broken(f"forged.json is not about {file}")
    require_difference(space, "gcc main.c", "f.c", "new.c")
    result = space.loopcert("verify forged.json", (1,))
    for words in "changed after it was written", "does not mean what it did":
        caught_by_hash = words in result.out + result.err
        expect(not caught_by_hash, "caught by a hash, which a forger can recompute")
