"""The embedded server's folder: private to its user, and used by one `serve` at a time."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from worker.settings import StartupError


def try_lock(file: IO[bytes]) -> bool:
    """Lock a file for as long as any process has this opening of it, however that process ends."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def occupy(data_dir: Path) -> Iterator[Path]:
    """Lock the data folder, and give the private folder within it that holds every file."""
    store = data_dir.absolute() / "store"
    try:
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        store.mkdir(mode=0o700, exist_ok=True)
        store.chmod(0o700)
        # A folder that holds other things too, or is another user's, is not ours to close.
        if len(list(data_dir.iterdir())) == 1 and data_dir.stat().st_uid == store.stat().st_uid:
            data_dir.chmod(0o700)
        lock = (store / "serve.lock").open("ab")
    except OSError as error:
        raise StartupError(
            f"Cannot use the data folder {data_dir}: {error.strerror}. "
            "Choose another with --data-dir."
        ) from None
    with lock:
        if not try_lock(lock):
            raise StartupError(
                f"The data folder {data_dir} is in use by another blocksale serve. "
                "Stop that one, or choose another folder with --data-dir."
            )
        yield store
