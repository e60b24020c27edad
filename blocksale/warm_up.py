"""Small orders that between them reach every kernel."""

import inspect
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, cast, get_args

from blocksale.baskets import search as baskets
from blocksale.baskets.request import Basket
from blocksale.compiling import Kernel
from blocksale.model.sizing import DEFAULT_MEMORY_MB
from blocksale.provers.graded.bounds import level_bounds
from blocksale.provers.lattice.sweep import best_whole_schedule
from blocksale.provers.paper.dual import separable_dual
from blocksale.run import Run
from blocksale.schema.order import problem_of
from blocksale.schema.request import Method, Request
from blocksale.stages import search

_MEMORY = DEFAULT_MEMORY_MB << 20
_ORDER = {"prices": [3, 5, 4], "quantity": 900, "max_per_step": 500, "volumes": [9e3] * 3}
_COSTLY = {"quantity": 9001, "max_per_step": 5000, "impact_bps": 50, "fee_per_trade": 1}
_NO_PROOF = {"options": {"bound": "paper"}}
# Only an order on stairs whose grid grows wide reaches the exact recurrence for them.
_STAIRS = [[0, 0], *([k * 10**5 + up, (k - 1 + up) / 20] for k in range(1, 11) for up in (0, 1))]
_LADDER = {"quantity": 10**6, "penalty": {"kind": "table", "points": _STAIRS}, "beta": 0.01}

_ON_STAIRS = _LADDER | {"prices": [100] * 100, "min_per_step": 3001}
_ON_LATTICES = {"prices": [100] * 10, "quantity": 10**7, "impact_bps": 500, "fee_per_trade": 1e5}
_RISKY = {"prices": [3, 5, 4], "quantity": 900, "impact_bps": 50, "volatility_bps": 100}
_RISKY |= {"penalty": {"kind": "power"}, "temporary_impact": {"bps": 10, "shares": 300}}
_PAIR = {
    "orders": [_RISKY | {"security": name} for name in "AB"],
    "factor_loadings": [[0.5], [0.5]],
    "urgency": "medium",
    "options": {"gap": 1e-4},  # which needs no recurrence
}


def warm_up() -> None:
    """Numba compiles on one core, so on a first start a second process takes a share."""
    first = cast(Kernel, separable_dual)
    if inspect.isfunction(first.dispatcher):  # the compiler is off
        return
    _solve([_ORDER | _NO_PROOF | {"method": "uniform"}])
    if first.is_filling_cache:
        with _second_process():
            _compile_recurrences()
    _solve([_ON_STAIRS, _ON_LATTICES, _ORDER | _COSTLY | {"method": "exact"}])
    _solve(_ORDER | {"method": method} for method in get_args(Method))
    _solve_pair()


def _compile_recurrences() -> None:
    """These need no interior point, which is the second process's share."""
    run = _run_of(_ON_STAIRS)
    for bound in level_bounds(run, 1e-9):
        if bound <= (1 + 1e-9) * run.lower_bound:
            break
    best_whole_schedule(_run_of(_ORDER | _COSTLY))
    _solve([_ORDER | _NO_PROOF | {"method": "ils"}])


@contextmanager
def _second_process() -> Iterator[None]:
    """It only fills the cache. If it fails, this process compiles what is missing."""
    quiet: Any = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen([sys.executable, "-P", "-m", __name__], **quiet):
        yield


def _solve(orders: Iterable[Any]) -> None:
    for order in orders:
        search(Request.model_validate(order), None, None, _MEMORY)


def _solve_pair() -> None:
    baskets.search(Basket.model_validate(_PAIR), None, None, _MEMORY)


def _run_of(order: Any) -> Run:
    problem = problem_of(Request.model_validate(order))
    return Run(problem, problem.limits.even_schedule, _MEMORY)


if __name__ == "__main__":
    Kernel.plain_seconds_left = 0
    _solve_pair()
