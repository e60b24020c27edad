"""Quick and long jobs wait in separate lanes, so that a long run never delays a quick answer."""

from typing import Literal

from blocksale import Request

Lane = Literal["quick", "long"]
LANES: tuple[Lane, ...] = ("quick", "long")

_QUICK_SECONDS = 0.35


def lane_of(request: Request) -> Lane:
    reading_and_writing = len(request.prices) * 5e-6
    solving = min(_bound_seconds(request) + _method_seconds(request), request.options.time_limit)
    return "quick" if reading_and_writing + solving <= _QUICK_SECONDS else "long"


# These are worst cases: a long job in the quick lane hurts others, the reverse only itself.


def _bound_seconds(request: Request) -> float:
    if request.method != "certified" and request.options.bound == "paper":
        return 0
    limits = (request.min_per_step, request.max_per_step, request.max_participation)
    return len(request.prices) ** 2 * (2e-6 if any(limits) else 3e-7)


def _method_seconds(request: Request) -> float:
    steps = len(request.prices)
    full_table = steps * (request.quantity / request.lot_size) * 1e-8
    two_stages = 2 * full_table if request.options.grain else min(2 * full_table, steps * 1e-2)
    match request.method:
        case "certified" | "uniform" | "twap" | "vwap" | "fire_sale":
            return 0
        case "exact":
            return full_table
        case "ts1" | "funnel":
            return two_stages
        case "ts2":
            return two_stages + steps * 1e-3
        case "ils":
            return steps**2 * 5e-5
