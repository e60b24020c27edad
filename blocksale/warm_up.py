"""Small orders that between them reach every kernel."""

import inspect
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, cast, get_args

from blocksale.baskets import search as baskets
from blocksale.baskets.request import Basket
from blocksale.compiling import Kernel
from blocksale.model.sizing import DEFAULT_MEMORY_MB
from blocksale.provers.paper.dual import separable_dual
from blocksale.schema.request import Method, Request
from blocksale.stages import search

_ORDER = {"prices": [3, 5, 4], "quantity": 900, "max_per_step": 500, "volumes": [9e3] * 3}
_COSTLY = {"quantity": 9001, "max_per_step": 5000, "impact_bps": 50, "fee_per_trade": 1}
_NO_PROOF = {"options": {"bound": "paper"}}
# Only an order on stairs whose grid grows wide reaches the exact recurrence for them.
_STAIRS = [[0, 0], *([k * 10**5 + up, (k - 1 + up) / 20] for k in range(1, 11) for up in (0, 1))]
_LADDER = {"quantity": 10**6, "penalty": {"kind": "table", "points": _STAIRS}, "beta": 0.01}

_ON_THE_GRID = [_ORDER, _LADDER | {"prices": [100] * 100, "min_per_step": 3001}]
_OFF_THE_GRID = [
    _ORDER | _COSTLY | {"method": "exact"},
    {"prices": [100] * 10, "quantity": 10**7, "impact_bps": 500, "fee_per_trade": 1e5},
    _ORDER | _NO_PROOF | {"method": "ils"},
]
_RISKY = {"prices": [3, 5, 4], "quantity": 900, "impact_bps": 50, "volatility_bps": 100}
_PAIR = {
    "orders": [_RISKY | {"security": name} for name in "AB"],
    "factor_loadings": [[0.5], [0.5]],
    "urgency": "medium",
}


def warm_up() -> None:
    """Numba compiles on one core, so on a first start a second process takes a share."""
    first = cast(Kernel, separable_dual)
    if inspect.isfunction(first.dispatcher):  # the compiler is off
        return
    _solve([_ORDER | _NO_PROOF | {"method": "uniform"}])
    with _second_process() if first.is_filling_cache else nullcontext():
        _solve(_ON_THE_GRID)
    _solve(_OFF_THE_GRID)
    _solve(_ORDER | {"method": method} for method in get_args(Method))
    baskets.search(Basket.model_validate(_PAIR), None, None, DEFAULT_MEMORY_MB << 20)


@contextmanager
def _second_process() -> Iterator[None]:
    """It only fills the cache. If it fails, this process compiles what is missing."""
    quiet: Any = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen([sys.executable, "-P", "-m", __name__], **quiet):
        yield


def _solve(orders: Iterable[Any]) -> None:
    for order in orders:
        search(Request.model_validate(order), None, None, DEFAULT_MEMORY_MB << 20)


if __name__ == "__main__":
    Kernel.plain_seconds_left = 0
    _solve(_OFF_THE_GRID)
