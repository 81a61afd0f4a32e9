#!/usr/bin/env python3
"""Stands in for CompCert, over GCC. It has CompCert's options and macros, its
signed enums, and the type sizes of the target that -conf or -target names."""

import itertools
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

BACK_ENDS = {
    "x86_64": "gcc",
    "x86_32": "gcc -m32",
    "arm": "arm-linux-gnueabihf-gcc",
    # RISC-V's layouts in x86 code, which runs here.
    "rv32": "gcc -m32 -malign-double -funsigned-char -U__i386__ -U__i386"
    " -D__riscv -D__riscv_xlen=32",
}
MACROS = """-U__GNUC__ -U__SIZEOF_INT128__ -D__COMPCERT__ -D__COMPCERT_MAJOR__=3
    -D__COMPCERT_MINOR__=15 -D__COMPCERT_VERSION__=315 -D__STDC_NO_ATOMICS__
    -D__STDC_NO_COMPLEX__ -D__STDC_NO_THREADS__ -D__STDC_NO_VLA__""".split()
PREPROCESSOR = r"-[DUI].+|-M[MGP]?|-P|-CC?|-nostdinc|-Wp,.*|-std=c(99|11|18)"
PREPROCESSOR_WITH_VALUE = r"-[DUI]|-M[FTQ]|-i(nclude|macros|dirafter|system|quote)"
IGNORED = (
    r"-O[0-3s]?|-Obranchless|-g[0-3]?|-w|-W[a-z=0-9-]+|-mthumb|-marm|-fall|-fnone"
    r"|-f(no-)?(longdouble|struct-passing|packed-structs|inline(-asm)?|common)"
)


@dataclass
class Command:
    target: str = "x86_64"
    stage: list[str] = field(default_factory=list)
    output: list[str] = field(default_factory=list)
    preprocessor: list[str] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)


def fail(message: str) -> None:
    print(f"ccomp: error: {message}", file=sys.stderr)
    sys.exit(2)


def configured_target(path: str) -> str:
    keys = dict(re.findall(r"(?m)^(\w+)=(.*)$", Path(path).read_text()))
    prefix = {"x86": "x86_", "riscV": "rv"}.get(keys["arch"])
    return str(prefix + keys["model"] if prefix else keys["arch"])


def parse(arguments: list[str]) -> Command:
    command, words = Command(), iter(arguments)
    for word in words:
        if word in ("-version", "--version"):
            print("The CompCert C verified compiler, version 3.15")
            sys.exit(0)
        elif word == "-conf":
            command.target = configured_target(next(words))
        elif word == "-target":
            command.target = next(words).split("-")[0]
        elif word in ("-c", "-S", "-E"):
            command.stage.append(word)
        elif word.startswith("-o"):
            command.output = ["-o", word[2:] or next(words)]
        elif re.fullmatch(PREPROCESSOR_WITH_VALUE, word):
            command.preprocessor += [word, next(words)]
        elif re.fullmatch(PREPROCESSOR, word):
            command.preprocessor.append(word)
        elif re.fullmatch(r"-[lL].+|[^-].*\.[cipsoa]", word):
            command.inputs.append(word)
        elif not re.fullmatch(IGNORED, word):
            fail(f"Unknown option `{word}'")
    if command.target not in BACK_ENDS:
        fail(f"no configuration for {command.target}")
    return command


def for_gcc(text: bytes) -> bytes:
    """Makes preprocessed text mean to GCC what it means to CompCert."""
    numbers = itertools.count()
    text = re.sub(
        rb"\benum\b\s*\w*\s*\{",
        lambda head: head[0] + b" __signed_%d = -1," % next(numbers),
        text,
    )
    # Without __GNUC__, the C library defines these keywords of GCC's.
    return re.sub(rb"\b_Float\d+x?\b", rb"_\g<0>", text)


def main() -> int:
    command = parse(sys.argv[1:])
    gcc = BACK_ENDS[command.target].split()
    preprocess = [*gcc, "-std=c11", *MACROS, *command.preprocessor, "-E"]
    if "-E" in command.stage or {"-M", "-MM"} & set(command.preprocessor):
        return 2 if subprocess.call(preprocess + command.inputs + command.output) else 0
    with tempfile.TemporaryDirectory() as folder:
        inputs = []
        for name in command.inputs:
            if name.endswith(".c"):
                text = subprocess.check_output([*preprocess, name])
            elif name.endswith((".i", ".p")):
                text = Path(name).read_bytes()
            else:
                inputs.append(name)
                continue
            inputs.append(f"{folder}/{Path(name).stem}.i")
            Path(inputs[-1]).write_bytes(for_gcc(text))
        back_end = [*gcc, "-std=gnu11", "-fwrapv", "-w", *command.stage]
        return 2 if subprocess.call(back_end + inputs + command.output) else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except subprocess.CalledProcessError:
        fail("preprocessor command failed")
