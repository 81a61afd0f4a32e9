"""Profiles a program, and shares its time among the loops of its certificates."""

import base64
import bisect
import json
import os
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import execute
from program_builds import DESCRIPTIONS, Build

PROFILED_SECONDS = 2
# In preprocessed text, a macro's `do ... while (0)` has an entry too.
ONCE = re.compile(rb"while\s*\(\s*0\s*\)\s*;?\Z")


@dataclass(frozen=True)
class Place:
    function: str
    file: Path
    line: int


@dataclass(frozen=True)
class Loop:
    start: Place
    last_line: int
    size: int
    status: str
    passes: str
    reason: str


@dataclass
class Profile:
    """Shares of the whole time. That of a loop leaves out its inner loops, and the
    calls that were not inlined."""

    loops: list[tuple[Loop, float]]
    # The time outside loops.
    functions: list[tuple[str, float]]


class Preprocessed:
    """Tells the file and the line of an offset, by the text's line markers."""

    def __init__(self, packed: str, root: Path) -> None:
        self.text = zlib.decompress(base64.b64decode(packed))
        self.root = root
        self.markers = list(re.finditer(rb'^# (\d+) "(.*)".*\n', self.text, re.M))

    def locate(self, offset: int) -> tuple[Path, int]:
        after = bisect.bisect(self.markers, offset, key=lambda marker: marker.start())
        marker = self.markers[after - 1]
        line = int(marker[1]) + self.text.count(b"\n", marker.end(), offset)
        return (self.root / os.fsdecode(marker[2])).resolve(), line


def loops_of(code: Path, root: Path) -> Iterator[Loop]:
    path = code.with_name(f"{code.name}.loopcert.json")
    if not path.exists():
        return
    certificate = json.loads(path.read_bytes())
    texts = {
        text["sha256"]: Preprocessed(text["zlib"], root)
        for text in certificate.get("preprocessed", [])
    }
    for entry in certificate["files"]:
        for loop in entry["loops"]:
            text = texts[entry["preprocessed"]]
            if ONCE.search(text.text, loop["begin"], loop["end"]):
                continue
            yield Loop(
                Place(loop["function"], *text.locate(loop["begin"])),
                text.locate(loop["end"] - 1)[1],
                loop["end"] - loop["begin"],
                loop["status"],
                ", ".join(loop["passes"]),
                loop.get("reason", ""),
            )


def sample(build: Build) -> Counter[int]:
    """How often perf found the program at each address."""
    runs = str(1 + int(PROFILED_SECONDS / build.run()[1]))
    data = build.folder / "perf.data"
    record = ["perf", "record", "--quiet", "--no-buildid-cache", "--event=cpu-clock:u"]
    execute([*record, "-o", data, build.executable, runs], DESCRIPTIONS)
    listing = execute(["perf", "script", "-i", data, "--fields=ip"], build.folder)
    return Counter(int(address, 16) for address in listing.output.split())


def places_of(build: Build, addresses: list[int]) -> Iterator[list[Place]]:
    """For each address: its place, then each call that was inlined around it."""
    words = [hex(address) for address in addresses]
    listing = execute(["addr2line", "-afie", build.executable, *words], build.folder)
    for answer in re.split(r"^0x\w+\n", os.fsdecode(listing.output), flags=re.M)[1:]:
        # GCC calls the copies of a function f.part.0, f.isra.0 and so on.
        frames = re.findall(r"([^.\n]+).*\n(.*):(\d*).*\n", answer)
        yield [Place(f, Path(file).resolve(), int(n or 0)) for f, file, n in frames]


def profile(debug: Build, launched: Build, root: Path) -> Profile:
    """`debug` is a plain build with -g. Both were compiled from the folder `root`."""
    loops = defaultdict(list)
    for code in launched.objects:
        for loop in loops_of(code, root):
            loops[loop.start.function, loop.start.file].append(loop)

    def loops_around(places: list[Place]) -> Iterator[Loop]:
        """The innermost comes first."""
        for place in places:
            for loop in sorted(loops[place.function, place.file], key=lambda x: x.size):
                if loop.start.line <= place.line <= loop.last_line:
                    yield loop

    samples = sample(debug)
    in_loops, outside = Counter[Loop](), Counter[str]()
    for count, places in zip(samples.values(), places_of(debug, list(samples))):
        if innermost := next(loops_around(places), None):
            in_loops[innermost] += count
        else:
            outside[places[-1].function.replace("??", "the C library")] += count
    return Profile(
        [(loop, count / samples.total()) for loop, count in in_loops.most_common()],
        [(name, count / samples.total()) for name, count in outside.most_common()],
    )
