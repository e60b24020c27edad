"""What the solver's tests share."""

import math
import random
from functools import cache

import pytest

from blocksale import Request
from blocksale.heuristics.naive import uniform
from blocksale.run import Run
from blocksale.schema.order import problem_of
from tests import naive
from tests.random_requests import random_request

NOISE = 1e-13  # between two ways of adding up one schedule's proceeds


@cache
def solved_cases(count, **shape):
    """Seeded requests that some schedule meets, each with the naive twin's optimum."""
    requests = (random_request(seed, **shape) for seed in range(count))
    cases = ((request, naive.optimum(request)) for request in requests)
    return [(request, optimum) for request, optimum in cases if optimum > -math.inf]


@cache
def signed_cases(count, **shape):
    """The same for plain orders on either side, with spreads that can turn a sale to a loss."""
    cases = []
    for seed, (request, _) in enumerate(solved_cases(count, **shape)):
        rng = random.Random(seed)
        spreads = [rng.choice([0, 20, 4000, 9000]) for _ in request["prices"]]
        request = request | {"half_spread_bps": rng.choice([spreads, spreads[0]])}
        if "floor_prices" not in request and rng.random() < 0.5:
            request = {"side": "buy"} | ({} if "impact_bps" in request else {"beta": 0.9}) | request
        cases.append((request, naive.optimum(request)))
    return cases


@cache
def milestone_cases(count=600):
    """The same for orders that are plain but for their milestones."""
    cases = []
    for seed in range(count):
        request = random_request(seed, limited=seed % 2, costs=True)
        for term in ("temporary_impact", "fee_per_trade", "risk_aversion", "min_trade"):
            request.pop(term, None)
        if request.keys() & {"min_done", "max_done"}:
            cases.append((request, naive.optimum(request)))
    return [(request, optimum) for request, optimum in cases if optimum > -math.inf]


@cache
def even_cases(count=300):
    """The same for tiny orders that are worked evenly, with no charge for risk."""
    cases = []
    for seed in range(count):
        request = random_request(seed, steps=3, quantity=30, limited=seed % 2, costs=True)
        request.pop("risk_aversion", None)
        request["execution"] = "even"
        cases.append((request, naive.optimum(request)))
    return [(request, optimum) for request, optimum in cases if optimum > -math.inf]


def run_of(request):
    problem = problem_of(Request.model_validate(request))
    return Run(problem, uniform(problem), memory_bytes=1 << 30)


def noise(request, value):
    """By how much two ways of adding up an objective may differ, also where its terms cancel."""
    return NOISE * max(abs(value), max(request["prices"]) * request["quantity"] / 100)


def assert_honest(request, result, optimum=None):
    assert naive.allowed(request, result.schedule), request
    earned = naive.objective(request, result.schedule)
    slack = noise(request, earned)
    assert result.lower_bound == pytest.approx(earned, abs=10 * slack, rel=0), request
    assert result.lower_bound <= result.upper_bound, request
    if optimum is not None:
        assert result.lower_bound - 10 * slack <= optimum <= result.upper_bound + slack, request
