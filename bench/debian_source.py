"""Fetches Debian's source packages, without root and without touching apt's state."""

import shutil
from pathlib import Path

from measure import empty_folder, execute

SOURCES = (
    "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]"
    " http://deb.debian.org/debian bookworm main\n"
)


def download(package: str, folder: Path) -> Path:
    """Returns the package's .dsc file, which stays in `folder` for later runs."""
    done = folder / package
    if not done.exists():
        state = folder / "apt"
        (state / "lists" / "partial").mkdir(parents=True, exist_ok=True)
        (state / "sources.list").write_text(SOURCES, encoding="utf-8")
        apt = ["apt-get", "-qq", f"-oDir::Etc::SourceList={state}/sources.list"]
        apt += ["-oDir::Etc::SourceParts=-", f"-oDir::State::Lists={state}/lists"]
        apt += [f"-oDir::Cache={state}"]
        partial = empty_folder(folder / "partial")
        execute([*apt, "update"], partial)
        execute([*apt, "source", "--download-only", package], partial)
        partial.rename(done)
    return next(done.glob("*.dsc"))


def unpack(description: Path, folder: Path, patched: bool) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    options = ["--no-copy"] + ([] if patched else ["--skip-patches"])
    execute(["dpkg-source", *options, "-x", description, folder], description.parent)
