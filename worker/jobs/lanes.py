"""Quick and long jobs wait in separate lanes, so that a long run never delays a quick answer."""

from typing import Literal

from blocksale import Basket, Request
from blocksale.model.curve import POWER, TABLE
from blocksale.model.problem import Problem
from blocksale.schema.order import problem_of

Lane = Literal["quick", "long"]
LANES: tuple[Lane, ...] = ("quick", "long")

_QUICK_SECONDS = 0.35
_SOLVES_PER_POINT = 3  # of a frontier
_SOLVES_FOR_CONFIDENCE = 17
_MANY_LOTS = 300  # for each step


def lane_of(request: Request | Basket) -> Lane:
    options = request.options
    solves = 1 + _SOLVES_PER_POINT * (options.frontier or 0)
    solves += _SOLVES_FOR_CONFIDENCE if request.confidence else 0
    if isinstance(request, Basket):
        reading_and_writing = sum(3e-3 + len(order.prices) * 1e-5 for order in request.orders)
        solving = solves * sum(_seconds_in_basket(problem_of(order)) for order in request.orders)
    else:
        reading_and_writing = len(request.prices) * 5e-6
        solves += len(request.options.horizons or ())
        solving = solves * (3e-3 + _bound_seconds(request) + _method_seconds(request))
    seconds = reading_and_writing + min(solving, options.time_limit)
    return "quick" if seconds <= _QUICK_SECONDS else "long"


# These are worst cases: a long job in the quick lane hurts others, the reverse only itself.


def _bound_seconds(request: Request) -> float:
    problem = problem_of(request)
    if request.options.frontier or request.confidence or not problem.is_plain:
        return _seconds_with_costs(problem)
    if request.method != "certified" and request.options.bound == "paper":
        return 0
    limits: list[object] = [request.min_per_step, request.max_per_step, request.max_participation]
    limits += [request.window, request.blackouts]
    return problem.steps**2 * (2e-6 if any(limits) else 3e-7)


def _seconds_with_costs(problem: Problem) -> float:
    needs_tangents = problem.transient or problem.is_even
    has_near_ties = problem.has_gaps or problem.curve.kind == TABLE
    if has_near_ties or (needs_tangents and not _is_fine_grained(problem)):
        return problem.steps**2 * 2e-5
    has_many_lots = problem.limits.whole_lots >= _MANY_LOTS * problem.steps
    if problem.temporary.applies and _is_concave(problem) and has_many_lots:  # so no recurrence
        return problem.steps * 4e-5
    return problem.steps**2 * 2e-6


def _seconds_in_basket(problem: Problem) -> float:
    if problem.has_gaps or not _is_concave(problem):
        return 2e-2 + problem.steps * 5e-4 + _seconds_with_costs(problem)
    return (
        4e-3 + problem.steps * 6e-5 + (0 if _is_fine_grained(problem) else problem.steps**2 * 2e-6)
    )


def _is_concave(problem: Problem) -> bool:
    return problem.curve.kind == POWER and problem.curve.exponent <= 1


def _is_fine_grained(problem: Problem) -> bool:
    """Whether rounding to lots costs less than the gap, so that tangents need not be redrawn."""
    return problem.limits.whole_lots == problem.quantity >= _MANY_LOTS * problem.steps


def _method_seconds(request: Request) -> float:
    steps = len(request.prices)
    full_table = steps * (request.quantity / request.lot_size) * 1e-8
    two_stages = 2 * full_table if request.options.grain else min(2 * full_table, steps * 1e-2)
    match request.method:
        case "certified" | "uniform" | "twap" | "vwap" | "fire_sale":
            return 0
        case "exact":
            return full_table * (1.5 if problem_of(request).is_plain else 6)
        case "ts1" | "funnel":
            return two_stages
        case "ts2":
            return two_stages + steps * 1e-3
        case "ils":
            return steps**2 * 5e-5
