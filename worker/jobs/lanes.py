"""Quick and long jobs wait in separate lanes, so that a long run never delays a quick answer."""

from typing import Literal

from blocksale import Basket, Request
from blocksale.model.curve import POWER, TABLE
from blocksale.model.problem import Problem
from blocksale.schema.order import problem_of

Lane = Literal["quick", "long"]
LANES: tuple[Lane, ...] = ("quick", "long")

_QUICK_SECONDS = 0.35
_SOLVES_PER_POINT = 3
_MANY_LOTS = 300  # for each step


def lane_of(request: Request | Basket) -> Lane:
    if isinstance(request, Basket):
        reading_and_writing = sum(2e-3 + len(order.prices) * 1e-5 for order in request.orders)
        solving = sum(4 * _seconds_with_costs(problem_of(order)) for order in request.orders)
    else:
        reading_and_writing = len(request.prices) * 5e-6
        solving = _bound_seconds(request) + _method_seconds(request)
    seconds = reading_and_writing + min(solving, request.options.time_limit)
    return "quick" if seconds <= _QUICK_SECONDS else "long"


# These are worst cases: a long job in the quick lane hurts others, the reverse only itself.


def _bound_seconds(request: Request) -> float:
    problem, frontier = problem_of(request), request.options.frontier
    if frontier or not problem.is_plain:
        return _seconds_with_costs(problem) * (1 + _SOLVES_PER_POINT * (frontier or 0))
    if request.method != "certified" and request.options.bound == "paper":
        return 0
    limits: list[object] = [request.min_per_step, request.max_per_step, request.max_participation]
    limits += [request.window, request.blackouts]
    return problem.steps**2 * (2e-6 if any(limits) else 3e-7)


def _seconds_with_costs(problem: Problem) -> float:
    limits, curve, steps = problem.limits, problem.curve, problem.steps
    if problem.fee or limits.min_trade_binds or curve.kind == TABLE:  # many near ties
        return steps**2 * 2e-5
    is_concave = problem.speed.applies and curve.kind == POWER and curve.exponent <= 1
    if is_concave and limits.whole_lots >= _MANY_LOTS * steps:  # no recurrence is needed
        return steps * 4e-5
    return steps**2 * 2e-6


def _method_seconds(request: Request) -> float:
    steps = len(request.prices)
    full_table = steps * (request.quantity / request.lot_size) * 1e-8
    two_stages = 2 * full_table if request.options.grain else min(2 * full_table, steps * 1e-2)
    match request.method:
        case "certified" | "uniform" | "twap" | "vwap" | "fire_sale":
            return 0
        case "exact":
            return full_table * (1 if problem_of(request).is_plain else 6)
        case "ts1" | "funnel":
            return two_stages
        case "ts2":
            return two_stages + steps * 1e-3
        case "ils":
            return steps**2 * 5e-5
