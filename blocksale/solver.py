"""The library's entry point. The provers load at the first solve, which the gateway never makes."""

from collections.abc import Callable, Mapping
from typing import Any

from blocksale.baskets.request import Basket
from blocksale.baskets.result import BasketResult
from blocksale.model.sizing import DEFAULT_MEMORY_MB
from blocksale.schema.request import Request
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


def solve_basket(
    basket: Basket | Mapping[str, Any],
    *,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    memory_mb: int = DEFAULT_MEMORY_MB,
) -> BasketResult:
    """Split a list of blocks whose risk is charged as a whole. The arguments are as for `solve`."""
    from blocksale.baskets.search import search

    return search(Basket.model_validate(basket), on_progress, should_stop, memory_mb << 20)


def compile_kernels() -> None:
    """Compile every kernel, or load it from Numba's cache, so that no job waits for that."""
    from blocksale.warm_up import warm_up

    warm_up()
