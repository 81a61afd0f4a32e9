"""Every case, as KIND or KIND/VARIANT. Its inputs are in tests/data/faults/KIND."""

from collections.abc import Callable

import builds
from builds import FromDatabase, QuietlyRewritten, SameRecord
from workspace import Workspace
from wrong_code import Compared, Fixed, Launched, forged

Check = Callable[[Workspace], None]

QEMU_ARM = "qemu-arm -L /usr/arm-linux-gnueabihf"
STRICT = "-fstrict-aliasing"


def pairs(kind: str, *rows: Compared) -> dict[str, Check]:
    return {f"{kind}/{row.folder}": row for row in rows}


def through_ccomp(flags: str, emulator: str = "") -> Launched:
    return Launched("in.c", f"./ccomp {flags}", "main.c", emulator, rewritten=True)


def in_other_build(flags: str) -> Fixed:
    return Fixed("f.c", "gcc -O1", later_flags=flags)


CASES: dict[str, Check] = {
    # Clang's view of the file is not the compiler's.
    "ccomp-enum": Launched("in.c", "./ccomp", "main.c"),
    "ccomp-target/arm": through_ccomp("-conf arm.ini -mthumb", QEMU_ARM),
    "ccomp-target/rv32": through_ccomp("-target rv32-linux"),
    "ccomp-target/x86_32": through_ccomp("-target x86_32-linux"),
    "ccomp-target/branchless": through_ccomp("-Obranchless"),
    "clangs-build-date": Launched("f.c", "gcc -O1"),
    "clangs-constants/atomic_size": Launched("atomic_size.c", "gcc -O0"),
    "clangs-constants/charset": Launched("charset.c", "gcc -fexec-charset=ISO-8859-1"),
    "clangs-constants/fast16": Launched(
        "fast16.c", "gcc -O2 -ffreestanding", rewritten=True
    ),
    "clangs-constants/fp_fast_fma": Launched(
        "fp_fast_fma.c", "gcc -O2 -mfma", rewritten=True
    ),
    "clangs-constants/gnuc": Launched("gnuc.c", "gcc -O0", rewritten=True),
    "clangs-constants/tcc_packed": Launched("tcc_packed.c", "tcc"),
    "clangs-stride": Launched("f.c", "gcc -O1 -DPACKING=1"),
    "fast-types-arm": Fixed(
        "f.c",
        "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -O2",
        database=True,
        link="start.c -nostdlib",
        emulator="qemu-arm",
    ),
    "sizeof-file": Launched("f.c", "gcc -O2", rewritten=True),
    "wide-bitfield": Fixed("f.c", "gcc -O1"),
    # What is not modelled is not harmless.
    "bit-cast/fold": Fixed("fold.c", "clang-19 -O2"),
    "bit-cast/hoist": Launched("hoist.c", "clang-19 -O0"),
    "omp-region-exit/private": Fixed("private.c", "gcc -O2 -fopenmp"),
    "omp-region-exit/reduction": Launched("reduction.c", "gcc -O2 -fopenmp"),
    "omp-region-exit/task": Launched("task.c", "gcc -O2 -fopenmp"),
    "own-builtin-name": Launched("f.c", "gcc -O0 -std=c99", "def.c"),
    "storage-order": Launched("f.c", "gcc -O1"),
    # Objects that overlap are not apart, and an access keeps its union.
    "apart-linker-range": Launched("f.c", "gcc -O0", "def.c"),
    "apart-too-eagerly/asm_alias": Launched("asm_alias.c", "gcc -O0"),
    "apart-too-eagerly/based_on": Launched("based_on.c", "gcc -O0"),
    "tbaa-tags-off/attribute": Fixed("attribute_elsewhere.c", "gcc -O2", "O1"),
    "tbaa-tags-off/clang": Launched("union.c", "clang-19 -O1"),
    "tbaa-tags-off/compcert": Fixed("union.c", "gcc -O2", "compcert"),
    "tbaa-tags-off/pragma": Launched("pragma.c", "gcc -O1"),
    # What the original never does may trap.
    "load-protected-page": Launched("f.c", "gcc -O0"),
    "sanitize-unsigned": Launched(
        "f.c", "clang-19 -O2 -fsanitize=unsigned-integer-overflow -fsanitize-trap=all"
    ),
    "speculated-global/bool": Fixed(
        "bool.c", "gcc -O0 -fsanitize=undefined -fno-sanitize-recover"
    ),
    "speculated-global/race": Fixed("race.c", "gcc -O0 -fsanitize=thread"),
    "trapv-after-wrapv": Launched("f.c", "gcc -O0 -fwrapv -ftrapv"),
    # Floats are fused and rounded as before.
    "fma/const_local": Launched("const_local.c", "clang-19 -O0 -mfma"),
    "fma/target_attribute": Launched("target_attribute.c", "gcc -O2"),
    "fma-inlined-aarch64": Launched(
        "f.c", "aarch64-linux-gnu-gcc -O2", "-static", "qemu-aarch64"
    ),
    "x87-no-sse2": Fixed("f.c", "gcc -O0 -mno-sse2"),
    # A kept edit holds in other builds.
    "other-build-global-becomes-macro": in_other_build("-DOTHER"),
    "other-build-hidden-if": in_other_build("-DOTHER"),
    "other-build-pack": in_other_build("-DOTHER"),
    "other-build-precedence": in_other_build("-DMASK=1<<2"),
    "other-build-retry": in_other_build("-DOTHER"),
    "unroll-drops-macro": Fixed(
        "in.c", "gcc", later_edit=("define SLOTS 3", "define SLOTS 4")
    ),
    # A certificate is not believed.
    "forged-cell-tag": forged,
    "forged-gnuc": forged,
    "forged-line": forged,
    "forged-restrict": forged,
    # compare proves no pair that differs.
    **pairs(
        "compare-access-path",
        Compared("long_double", "gcc -O2"),
        Compared("misaligned_global", "gcc -fsanitize=alignment -fno-sanitize-recover"),
        Compared("pointer_types", "gcc", "-O2"),
        Compared("struct_alignment", "gcc -O2"),
        Compared("struct_copy", "gcc", "-O2"),
        Compared("struct_path", "gcc", "-O2"),
        Compared("subobject", "gcc", "-O2 -D_FORTIFY_SOURCE=2"),
    ),
    **pairs(
        "compare-dialect",
        Compared("effective_type", "gcc", STRICT),
        Compared("pointer_wrap", "gcc -O2", "-fno-strict-overflow"),
        Compared("pragma_wrapv", "gcc -O2"),
        Compared("writable_strings", "clang-19", "-fwritable-strings"),
    ),
    **pairs(
        "compare-dropped-text",
        Compared("asm_label", "gcc -O2"),
        Compared("assume", "clang-19 -O2"),
        Compared("calling_convention", "gcc"),
        Compared("cleanup_unwind", "gcc", "-fexceptions"),
        Compared("constant_p", "gcc -O2"),
        Compared("constructor_order", "gcc"),
        Compared("gnu_source", "gcc -O2"),
        Compared("main_returns_0", "gcc"),
        Compared("object_size", "gcc -O2"),
        Compared("redeclared_const", "gcc -O2"),
        Compared("register_asm", "gcc -O2"),
        Compared("static_pointer", "gcc"),
        Compared("system_header", "gcc"),
        Compared("union_init", "gcc"),
        Compared("va_arg", "gcc"),
    ),
    **pairs(
        "compare-known-cell-tag",
        Compared("invented", "gcc -O0", STRICT),
        Compared("may_alias", "gcc -O0", STRICT),
    ),
    **pairs(
        "compare-local-lifetime",
        Compared("after_scope", "gcc -fsanitize=address"),
        Compared("same_name", "gcc -O2"),
    ),
    # Builds and clients.
    "compare-no-answer": builds.compare_answers,
    "coverage-lines": builds.coverage_counts_stay,
    "cr-line-ends": builds.carriage_returns_stay,
    "deep-nest": builds.deep_nest_is_declined,
    "depfile-temp-path/command_record": SameRecord("clang-19 -O2 -MJ k.json", "k.json"),
    "depfile-temp-path/environment": SameRecord(
        "gcc -O2", "k.d", (("DEPENDENCIES_OUTPUT", "k.d"),)
    ),
    "depfile-temp-path/preprocessor": SameRecord("gcc -O2 -Wp,-MMD,k.d,-MT,k.o", "k.d"),
    "depfile-temp-path/standard_output": SameRecord("gcc -O2 -MMD -MF -"),
    "directive-under-launch": QuietlyRewritten("in.c", "gcc -O0"),
    "env-prefix": QuietlyRewritten("k.c", "env LC_ALL=C gcc -O2", "loop-unswitch"),
    "explain-under-launch": builds.launch_explains,
    "gcc-only-function": FromDatabase("arm-none-eabi-gcc -mcpu=cortex-m3 -mthumb -O2"),
    "inert-omp-pragma": QuietlyRewritten("in.c", "gcc -O3", "loop-jam"),
    "lsp-literals": builds.plain_client_gets_no_literals,
    "new-warning": builds.no_new_warning,
    "omp-header": FromDatabase("gcc -O2 -fopenmp"),
    "vendor-flags": Launched("in.c", "./dcc", "main.c", rewritten=True),
}

NEED_FMA = {"clangs-constants/fp_fast_fma", "fma/const_local", "fma/target_attribute"}
