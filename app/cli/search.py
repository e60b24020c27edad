"""Solving with a progress bar, until done or Ctrl-C."""

import signal
import threading
from typing import Any

from tqdm import tqdm

from blocksale import Basket, Progress
from blocksale.kinds import BASKET, ORDER, AnyRequest

_BAR = "{percentage:3.0f}%|{bar}| {elapsed} {desc}"


def search(request: AnyRequest, url: str | None) -> Any:
    """The result of an order, or of a basket."""
    interrupted = _on_first_ctrl_c()
    waiting = "waiting for a worker" if url else "loading the solver; a first run compiles it"
    with tqdm(desc=waiting, total=1, bar_format=_BAR, leave=False, disable=None, miniters=0) as bar:

        def show(progress: Progress) -> None:
            if progress.lower_bound and progress.upper_bound is not None:
                gap = (progress.upper_bound - progress.lower_bound) / abs(progress.lower_bound)
                bar.set_description_str(f"gap {gap:.1e}", refresh=False)
            bar.update(progress.fraction - bar.n)

        if url:
            from app.cli.remote import solve_at

            return solve_at(url, request, show, interrupted.is_set)
        kind = BASKET if isinstance(request, Basket) else ORDER
        return kind.solve(request, on_progress=show, should_stop=interrupted.is_set)


def _on_first_ctrl_c() -> threading.Event:
    """An event that Ctrl-C sets. A second one ends the program at once."""
    interrupted = threading.Event()

    def interrupt(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    signal.signal(signal.SIGINT, interrupt)
    return interrupted
