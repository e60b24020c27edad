"""The library's entry point. Numba loads at the first solve, so the gateway never pays for it."""

from collections.abc import Callable, Mapping
from typing import Any, get_args

from blocksale.model.sizing import DEFAULT_MEMORY_MB
from blocksale.schema.request import Method, Request
from blocksale.schema.result import Progress, Result


def solve(
    request: Request | Mapping[str, Any],
    *,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    memory_mb: int = DEFAULT_MEMORY_MB,
) -> Result:
    """Split a block. `request` has the fields of the HTTP request.

    `on_progress` and `should_stop` are called many times a second, so keep them cheap. Once
    `should_stop` is true, the best schedule so far comes back with valid bounds. `memory_mb` is
    the budget for the solver's tables. A bad request raises `pydantic.ValidationError`.
    """
    from blocksale.stages import search

    return search(Request.model_validate(request), on_progress, should_stop, memory_mb << 20)


def compile_kernels() -> None:
    """Compile every kernel, or load it from Numba's cache, so that no job waits for that."""
    order = {"prices": [3, 5, 4], "quantity": 900, "max_per_step": 500, "volumes": [9e3] * 3}
    for method in get_args(Method):
        solve(order | {"method": method})
    costly = {"quantity": 9001, "max_per_step": 5000, "impact_bps": 50, "fee_per_trade": 1}
    solve(order | costly | {"method": "exact"})
    solve({"prices": [100] * 10, "quantity": 10**7, "impact_bps": 500, "fee_per_trade": 1e5})
    # Only an order on stairs whose grid grows wide reaches the exact recurrence for them.
    points = [[0, 0], *([k * 10**5 + up, (k - 1 + up) / 20] for k in range(1, 11) for up in (0, 1))]
    ladder = {"quantity": 10**6, "penalty": {"kind": "table", "points": points}, "beta": 0.01}
    solve(ladder | {"prices": [100] * 100, "min_per_step": 3001})
