"""Cutting the damaged end off the embedded store, as a power cut can leave it."""

import shutil
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from worker.embedded.data_folder import occupy
from worker.embedded.valkey_program import FILES, valkey_program
from worker.embedded.valkey_server import sole_writer
from worker.settings import StartupError

_BEYOND_REPAIR = "This store cannot be repaired: restore a backup."


def repair_store(data_dir: Path) -> Iterator[str]:
    """Repair the store after copying it, and tell what was done."""
    if not (data_dir / "store" / FILES).is_dir():
        raise StartupError(f"There is no store in {data_dir}. Name its folder with --data-dir.")
    with occupy(data_dir) as store, sole_writer(store):
        file = _latest_file(store / FILES)
        if _check(store, file).returncode == 0:
            yield "The store's latest file is sound, so nothing was changed."
            return
        copy = store / time.strftime("before-repair-%Y%m%d-%H%M%S")
        try:
            shutil.copytree(store / FILES, copy)
        except OSError as error:
            raise StartupError(f"Nothing was changed, since the copy failed: {error}") from None
        yield f"A copy of the damaged files is in {copy}"
        if (fix := _check(store, file, "--fix")).returncode != 0:
            raise StartupError(f"{_BEYOND_REPAIR} {fix.stdout.strip()}")
        yield _loss(copy / file.name, file.stat().st_size)


def _latest_file(folder: Path) -> Path:
    """The one that is appended to. The checker cannot read the snapshot that comes before it."""
    try:
        *_, line = (folder / "appendonly.aof.manifest").read_text().splitlines()
        return (folder / line.split()[1]).resolve(strict=True)
    except (OSError, ValueError, IndexError):
        raise StartupError(f"{_BEYOND_REPAIR} Its manifest names no file that is there.") from None


def _check(store: Path, file: Path, *options: str) -> subprocess.CompletedProcess[str]:
    """The server's binary is its own checker, when it is run under that name."""
    program = valkey_program(store)
    return subprocess.run(
        [f"{program.brand.lower()}-check-aof", *options, file],
        executable=program.path,
        input="y\n",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    )


def _loss(before: Path, kept: int) -> str:
    with before.open("rb") as file:
        file.seek(kept)
        data = sum(len(part) - part.count(0) for part in iter(lambda: file.read(1 << 20), b""))
    return f"Repaired: {before.stat().st_size - kept:,} bytes were cut from its end. " + (
        f"{data:,} of them held data, so the latest changes to jobs may be lost."
        if data
        else "All were zeros."
    )
