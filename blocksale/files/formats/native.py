"""Loads a workbook or a Parquet file in a process of its own, with capped memory and time.

Their libraries lay out every cell between the outermost ones, and copy a shared text into each
cell that uses it. So a small file can ask for more memory than the machine has, and a library
that cannot get it ends the whole process.
"""

import marshal
import os
import subprocess
import sys
from pathlib import Path
from typing import Literal

from blocksale.files.errors import PriceFileError, PriceFileTooLarge
from blocksale.files.formats.archives import unpacks_too_large
from blocksale.files.formats.sheets import Sheet
from blocksale.files.table import MAX_CELLS, Room, too_many_cells

MAX_UNPACKED = 100_000_000
_MAX_SECONDS = 60
_SCRIPT = Path(__file__).with_name("native_process.py")


def load_natively(
    kind: Literal["workbook", "Parquet file"], content: bytes, room: Room, most_rows: int
) -> list[Sheet]:
    memory = 400_000_000 + 6 * len(content)
    limits = (most_rows, MAX_CELLS, MAX_UNPACKED, memory, _MAX_SECONDS)
    # It finds the libraries where this process would, but runs no start-up files.
    paths = os.pathsep.join(filter(None, sys.path))
    process = subprocess.run(
        [sys.executable, "-S", "-P", _SCRIPT, kind, *map(str, limits)],
        input=content,
        capture_output=True,
        env=os.environ | {"PYTHONPATH": paths, "RUST_BACKTRACE": "0"},
        check=False,
    )
    if process.returncode > 0:
        raise RuntimeError(f"The {kind}'s loader failed: {process.stderr.decode(errors='replace')}")
    match "memory" if process.returncode else marshal.loads(process.stdout):
        case list(sheets):
            return [Sheet(*sheet) for sheet in sheets]
        case "rows":
            raise room.exceeded()
        case "cells":
            raise too_many_cells()
        case "text":
            raise unpacks_too_large(MAX_UNPACKED)
        case "memory":
            raise PriceFileTooLarge(
                f"The {kind} takes more than {memory // 10**6} MB or {_MAX_SECONDS} s to "
                "load: copy the times, prices and volumes into a new file"
            )
    raise PriceFileError(
        f"The {kind} is damaged or incomplete, or has a password: save the prices again, as CSV"
    )
