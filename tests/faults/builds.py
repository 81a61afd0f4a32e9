"""Ordinary builds, files and clients, which must be neither refused nor misled."""

import json
from dataclasses import dataclass

from lsp_client import Client
from workspace import Workspace, expect


@dataclass
class QuietlyRewritten:
    """`launch` rewrites a loop, and neither it nor the compiler warns."""

    file: str
    command: str
    by: str = ""

    def __call__(self, space: Workspace) -> None:
        result = space.loopcert(f"launch {self.command} -c {self.file} -o x.o")
        expect(not result.err, "the build is not silent")
        space.expect_rewrite("x.o.loopcert.json", self.by)


@dataclass
class FromDatabase:
    """A file that the database's compiler takes has its loop unswitched."""

    command: str

    def __call__(self, space: Workspace) -> None:
        space.prepare(f"{self.command} -c f.c")
        space.write_database(f"{self.command} -c f.c", "f.c")
        space.loopcert("-p . --certificate=c.json")
        space.expect_rewrite("c.json", "loop-unswitch")


@dataclass
class SameRecord:
    """What the compiler records of its input is what it records without `launch`."""

    command: str
    # Standard output, if there is none.
    record: str = ""
    variables: tuple[tuple[str, str], ...] = ()

    def take(self, space: Workspace, output: str) -> str:
        if not self.record:
            return output
        text = space.read(self.record)
        (space.folder / self.record).unlink()
        return text

    def __call__(self, space: Workspace) -> None:
        space.environment.update(self.variables)
        plain = self.take(space, space.prepare(f"{self.command} -c k.c").out)
        ours = self.take(space, space.loopcert(f"launch {self.command} -c k.c").out)
        expect("k.c" in ours and ours == plain, f"{plain!r} became {ours!r}")
        space.expect_rewrite("k.o.loopcert.json")


def compare_answers(space: Workspace) -> None:
    space.loopcert("compare old.c new.c --", (1,), cpu_seconds=10)


def coverage_counts_stay(space: Workspace) -> None:
    def counts() -> str:
        space.prepare("gcc --coverage m.c k.o -o program")
        space.prepare("./program")
        report = space.prepare("gcov -t k.o").out
        for data in space.folder.glob("*.gcda"):
            data.unlink()
        return report

    space.prepare("gcc -O0 --coverage -c k.c")
    plain = counts()
    space.loopcert("launch gcc -O0 --coverage -c k.c")
    expect(counts() == plain, "gcov's report differs")


def carriage_returns_stay(space: Workspace) -> None:
    result = space.loopcert("--explain --fix --certificate=c.json in.c --")
    expect("does not compile" not in result.out + result.err, "a rewrite is broken")
    space.expect_rewrite("c.json", "loop-unswitch")
    expect("\n" not in space.read("in.c"), "the line ends are mixed")
    space.prepare("gcc -c in.c")


def deep_nest_is_declined(space: Workspace) -> None:
    heads = "".join(f"for (int i{d} = 0; i{d} < 3; i{d}++)\n" for d in range(300))
    space.write("f.c", f"void f(int *p) {{\n{heads}*p ^= 1; }}\n")
    space.loopcert("--quiet f.c --", cpu_seconds=5)


def launch_explains(space: Workspace) -> None:
    space.loopcert("launch --explain gcc -O2 -c in.c")
    space.expect_rewrite("in.o.loopcert.json")
    result = space.loopcert("launch --explain gcc -O2 -c stays.c")
    (loop,) = space.loops("stays.o.loopcert.json")
    expect(not result.out, "standard output is the compiler's")
    expect("stays.c:3:" in result.err, "the loop that stays is not named")
    expect(loop["reason"] in result.err, "its reason is not given")


def no_new_warning(space: Workspace) -> None:
    result = space.loopcert("launch gcc -O2 -c f.c")
    expect(not result.err, "the build is not silent")
    space.loopcert("verify f.o.loopcert.json")


def plain_client_gets_no_literals(space: Workspace) -> None:
    document = {"uri": (space.folder / "k.c").as_uri()}
    opened = {"languageId": "c", "version": 1, "text": space.read("k.c")}
    place = {"line": 4, "character": 5}
    where = {"range": {"start": place, "end": place}, "context": {"diagnostics": []}}
    with Client(space) as client:
        offered = client.ask("initialize", processId=None, capabilities={})
        client.tell("initialized")
        client.tell("textDocument/didOpen", textDocument=document | opened)
        hover = client.ask("textDocument/hover", textDocument=document, position=place)
        actions = client.ask("textDocument/codeAction", textDocument=document, **where)
    expect("unswitch" in json.dumps(hover), "the loop has no rewrite to offer")
    for action in actions or []:
        expect(isinstance(action.get("command"), str), f"not a Command: {action}")
        expect("edit" not in action, f"a literal: {action}")
    provider = offered["capabilities"].get("codeActionProvider", False)
    expect(isinstance(provider, bool), f"options for a plain client: {provider}")
