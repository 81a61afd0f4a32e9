"""A private copy of one kind's inputs, and the commands that run in it."""

import json
import os
import shlex
import shutil
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
DATA = HERE.parent / "data" / "faults"
STAND_INS = {"ccomp": "ccomp.py", "dcc": "dcc.sh"}
HANG_SECONDS = 300


class Wrong(Exception):
    """loopcert did wrong."""


class Broken(Exception):
    """The test cannot tell, whatever loopcert does."""


def expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise Wrong(otherwise)


@dataclass(frozen=True)
class Result:
    status: int
    out: str
    err: str


class Workspace:
    def __init__(self, kind: str, folder: Path, loopcert: Path) -> None:
        self.folder = folder / "work"
        self.program = loopcert
        self.environment = os.environ | {
            "LC_ALL": "C",
            "XDG_CACHE_HOME": str(folder / "cache"),
        }
        self.folder.mkdir()
        if (DATA / kind).is_dir():
            shutil.copytree(DATA / kind, self.folder, dirs_exist_ok=True)
        for name, script in STAND_INS.items():
            shutil.copy(HERE / script, self.folder / name)

    def run(self, command: str) -> Result:
        print("$", command)
        try:
            done = subprocess.run(
                shlex.split(command),
                cwd=self.folder,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=HANG_SECONDS,
            )
        except OSError as error:
            raise Broken(f"{error}; ./dev test installs what is needed") from error
        except subprocess.TimeoutExpired as error:
            raise Wrong(f"{command} hangs") from error
        out, err = (s.decode(errors="replace") for s in (done.stdout, done.stderr))
        print(out + err, end="")
        return Result(done.returncode, out, err)

    def prepare(self, command: str) -> Result:
        """Runs a step that does not depend on loopcert."""
        result = self.run(command)
        if result.status != 0:
            raise Broken(f"status {result.status} from {command}")
        return result

    def loopcert(
        self,
        arguments: str,
        statuses: tuple[int, ...] = (0,),
        cpu_seconds: int = 0,
    ) -> Result:
        # A limit on work, unlike one on the clock, holds on a busy machine.
        limit = f"prlimit --cpu={cpu_seconds} " if cpu_seconds else ""
        result = self.run(f"{limit}{shlex.quote(str(self.program))} {arguments}")
        killed = result.status == -signal.SIGKILL or "(Killed)" in result.err
        expect(not (limit and killed), "over its CPU limit")
        expect(result.status in statuses, f"status {result.status}, not in {statuses}")
        return result

    def read(self, name: str) -> str:
        expect((self.folder / name).exists(), f"{name} was not written")
        return (self.folder / name).read_bytes().decode()

    def write(self, name: str, text: str) -> None:
        (self.folder / name).write_bytes(text.encode())

    def write_database(self, command: str, file: str) -> None:
        entry = {"directory": str(self.folder), "file": file, "command": command}
        self.write("compile_commands.json", json.dumps([entry]))

    def loops(self, certificate: str) -> list[dict[str, Any]]:
        files = json.loads(self.read(certificate))["files"]
        return [loop for file in files for loop in file["loops"]]

    def expect_rewrite(self, certificate: str, by: str = "") -> None:
        """The certificate must hold, and have a rewritten loop."""
        loops = self.loops(certificate)
        passes = [loop["passes"] for loop in loops if loop["status"] == "rewritten"]
        reasons = [loop.get("reason") for loop in loops]
        expect(passes, f"no loop was rewritten: {reasons}")
        expect(not by or any(by in names for names in passes), f"no {by}: {passes}")
        self.loopcert(f"verify {certificate}")
